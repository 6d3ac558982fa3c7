"""`crosscheck` as a user runs it. The truth is what was planted, or what the solver that made the result reports."""

import json
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import heliocheck
import numpy as np
import pytest
from heliocheck.case.load import EXAMPLES
from planting import HARP, WARMING, case_with, cloud, fitted, solved, written
from support import needs, settings_for

slow = pytest.mark.slow


def test_a_sound_result_passes_with_its_plate_and_its_ledger(cli):
    truth = solved().scalars
    outcome = cli(
        "crosscheck",
        "harp-linear",
        written(solved()),
        *settings_for({k: v for k, v in HARP.items() if v}),
        "--set",
        "fixed={}",
        "--json",
    )
    data = outcome.json
    assert outcome.code == 0
    assert data["causes"] == []
    assert (data["placement"]["length_unit"], data["placement"]["temperature_unit"]) == ("mm", "K")
    assert data["placement"]["axes"] == "x,-z,y"
    assert data["placement"]["origin"] == pytest.approx([-0.24, 0.08, 0.5], abs=1e-5)
    assert data["observed"]["absorber_mean_temperature"] == pytest.approx(truth["absorber_mean_temperature"], abs=0.02)
    assert data["models"]["balance"]["absorber_mean_temperature"] == data["observed"]["absorber_mean_temperature"]
    for term, key in {
        "top_loss": "top_loss_energy",
        "back_loss": "back_loss_energy",
        "useful_heat": "useful_heat",
    }.items():
        assert data["ledger"][term]["value"] == pytest.approx(truth[key], abs=data["ledger"][term]["uncertainty"])
    assert data["ledger"]["top_loss"]["value"] == pytest.approx(truth["top_loss_energy"], rel=0.05)


def test_other_sound_correlations_are_not_accused():
    others = {"physics.wind_correlation": "test-lessmann-johary", "fixed.gap_coefficients": [3.5]}
    report = heliocheck.crosscheck(case_with(), cloud(others | {"fixed.film_coefficient": 290}))
    assert report.passed
    assert "agrees only by the allowance for a higher outside film" in report.document.warnings[-1]


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("collector.absorber.emissivity", 0.6),
        pytest.param("fluid.mass_flow", 0.0045, marks=slow),
        pytest.param("weather.ambient_temperature", 20, marks=slow),
        pytest.param("weather.wind_speed", 9, marks=slow),
        pytest.param("collector.absorber.conductivity", 50, marks=slow),
        pytest.param("collector.insulation.conductivity", 0.2, marks=slow),
        pytest.param("collector.tubes.bond_conductance", 6, marks=slow),
        pytest.param("collector.tubes.unbonded_length", 0.12, marks=slow),
    ],
)
def test_a_wrong_value_is_named_and_fitted(key, value):
    report = heliocheck.crosscheck(case_with(), cloud({key: value}))
    best = report.data["causes"][0]
    assert not report.passed
    assert best["cause"] == key
    assert best["fitted"] == pytest.approx(value, rel=0.1)
    moved = solved({key: value}).scalars["temperature_rise"] - solved().scalars["temperature_rise"]
    assert best["kelvin"] == pytest.approx(moved, abs=0.3)


@slow
@pytest.mark.parametrize(
    ("cause", "changes"),
    [
        ("still-air-gaps", {"fixed.gap_coefficients": [1.1]}),
        ("no-cover-optics", {"fixed.absorbed_fraction": 0.95}),
        ("no-edge-loss", {"collector.edges": "adiabatic"}),
        ("not-settled", {"time": {"duration": 200}}),
    ],
)
def test_a_modelling_fault_is_named(cause, changes):
    assert next(iter(fitted(heliocheck.crosscheck(case_with(), cloud(changes))))) == cause


@slow
def test_two_mistakes_are_both_named():
    planted = {"fluid.inlet_temperature": 55, "collector.absorber.emissivity": 0.8}
    causes = heliocheck.crosscheck(case_with(), cloud(planted)).data["causes"][:2]
    assert {cause["cause"]: cause["fitted"] for cause in causes} == pytest.approx(planted, rel=0.1)
    assert causes[0]["with"] == [causes[1]["cause"]]


@slow
def test_a_slip_of_unit_is_recognised():
    report = heliocheck.crosscheck(case_with(), cloud({"fluid.mass_flow": 0.18}))
    assert report.data["causes"][0]["slip"] == "kg/min entered as kg/s"


@slow
def test_what_cannot_be_told_apart_is_listed_with_the_export_that_would():
    report = heliocheck.crosscheck(case_with(), cloud({"fluid.mass_flow": 0.002}))
    assert list(fitted(report)) == ["fluid.mass_flow", "fluid.specific_heat"]
    assert "mass flow" in report.data["separating_export"]


@slow
def test_an_effect_that_their_model_lacks_is_named():
    case = case_with({"collector.frame_height": 0.12, "weather.incidence_angle": 50})
    best = heliocheck.crosscheck(case, cloud({"weather.incidence_angle": 50})).data["causes"][0]
    assert (best["cause"], best["stated"], best["fitted"]) == ("collector.frame_height", 0.12, 0)


@slow
@pytest.mark.parametrize(
    ("stated", "planted", "cause", "value"),
    [
        ({}, {"collector.insulation.thickness": 0.03}, "collector.insulation.thickness", 0.03),
        ({}, {"collector.tubes.count": 6}, "collector.tubes.count", 6),
        ({"collector.insulation.air_space": 0.02}, {}, "collector.insulation.air_space", None),
        ({"collector.edges": "adiabatic"}, {}, "collector.edges", "insulated"),
    ],
)
def test_another_shape_is_named(stated, planted, cause, value):
    report = heliocheck.crosscheck(case_with(stated), cloud(planted))
    assert not report.passed
    assert fitted(report) == {cause: value}


def test_the_bundled_calculix_result_lacks_radiation_and_fails_the_gate(cli):
    sample = EXAMPLES / "calculix-sample.csv"
    outcome = cli("crosscheck", "harp-double-glazed", sample, "-o", "out", "--junit-xml", "j.xml", "--markdown", "s.md")
    data = json.loads(Path("out/crosscheck.json").read_text())
    assert outcome.code == 1
    assert "FAIL Radiation is missing" in outcome.out
    assert [cause["cause"] for cause in data["causes"]] == ["no-radiation", "radiation-in-celsius"]
    # CalculiX's own outlet was 9.017 K above the inlet.
    assert data["models"]["field"]["temperature_rise"] + data["causes"][0]["kelvin"] == pytest.approx(9.017, abs=0.05)
    assert "Radiation is missing" in ElementTree.parse("j.xml").find(".//failure").get("message")
    assert "Radiation is missing" in Path("s.md").read_text()
    assert Path("out/crosscheck.html").read_text().count("<figure>") == 5


@slow
def test_milyukovs_run_had_its_inlet_and_air_near_freezing():
    report = heliocheck.crosscheck("khabarovsk", "milyukov-solidworks")
    assert fitted(report) == pytest.approx({"fluid.inlet_temperature": 0, "weather.ambient_temperature": 0}, abs=1.5)
    assert report.data["models"]["balance"]["temperature_rise"] == pytest.approx(49.05, abs=0.01)
    assert not report.data["explained"]


def test_slight_noise_passes():
    noisy = cloud(alter=lambda _, own: own + np.random.default_rng(0).normal(0, 0.2, len(own)))
    assert heliocheck.crosscheck(case_with(), noisy).passed


@pytest.mark.parametrize(
    ("alter", "words"),
    [
        (lambda _, own: np.where(np.arange(len(own)) == len(own) // 2, np.nan, own), "not finite"),
        (lambda _, own: np.where(own == own.max(), own + 15, own), "worst point"),
    ],
)
def test_one_bad_point_fails_with_no_cause(alter, words):
    report = heliocheck.crosscheck(case_with(), cloud(alter=alter))
    assert not report.passed
    assert report.data["causes"] == []
    assert "no listed cause explains it" in report.document.summary
    assert words in report.document.summary


def test_another_collector_is_refused(cli):
    outcome = cli("crosscheck", "khabarovsk", written(solved()))
    assert outcome.code == 2
    assert "does not fit the case" in outcome.err


@pytest.mark.parametrize("text", ["inlet_temperature [degC]\n40\n", "pressure [Pa]\n3\n"])
def test_monitors_that_show_nothing_do_not_pass(cli, text):
    Path("monitors.csv").write_text(text)
    outcome = cli("crosscheck", "harp-linear", "monitors.csv", "--set", "mesh.cells=1500")
    assert outcome.code == 2
    assert "--map" in outcome.err


def test_their_own_heat_flows_are_observed_and_must_add_up():
    truth = solved().scalars
    flows = {f"{name}_loss": truth[f"{name}_loss_energy"] for name in ("top", "back", "edge")}
    flows |= {"absorbed_power": truth["absorbed_energy"], "useful_heat": truth["useful_heat"]}
    assert heliocheck.crosscheck(case_with(), heliocheck.Result("theirs", flows)).passed
    # The edge loss alone is within its tolerance, but the sum is not.
    leaky = heliocheck.Result("theirs", flows | {"edge_loss": 1.8 * flows["edge_loss"]})
    report = heliocheck.crosscheck(case_with(), leaky)
    assert [check["against"] for check in report.data["checks"] if not check["passed"]] == ["absorbed"]
    assert {term["basis"] for term in report.data["ledger"].values()} == {"observed"}


def series_of(changes, until=np.inf):
    series = solved(WARMING | changes).series
    kept = {key: series[key][series["time"] <= until] for key in ("time", "outlet_temperature")}
    return heliocheck.Result("theirs", {"outlet_temperature": kept["outlet_temperature"][-1]}, kept)


def test_a_transient_with_first_order_steps_passes():
    report = heliocheck.crosscheck(case_with(WARMING), series_of({"time.step": 30, "time.scheme": "euler"}))
    assert report.passed
    assert "storing" in report.data["ledger"]


def test_a_series_finer_than_the_cases_steps_passes():
    assert heliocheck.crosscheck(case_with(WARMING | {"time.step": 300}), series_of({"time.step": 15})).passed


@pytest.mark.parametrize(
    ("key", "value", "operation"),
    [
        ("weather.wind_speed", 9, {"weather.wind_speed": 3, "fluid.mass_flow": 0.03, "fluid.inlet_temperature": 3}),
        pytest.param("collector.absorber.absorptance", 0.82, {}, marks=slow),
    ],
)
def test_a_mistake_cannot_hide_behind_all_the_allowances_at_once(key, value, operation):
    built = {"length": 1.3, "width": 0.9, "edges": "adiabatic", "absorber.emissivity": 0.05, "covers[0].gap": 0.028}
    built["tubes"] = {"layout": "slot", "channel_depth": 0.02, "material": "steel"}
    case = case_with(
        {f"collector.{key}": value for key, value in built.items()}
        | {"fluid": {"name": "air", "mass_flow": 0.015, "inlet_temperature": 30}}
        | {"weather": {"irradiance": 640, "ambient_temperature": 1, "wind_speed": 2}}
    ).changed(operation)
    theirs = heliocheck.run(case, models="field", overrides={key: value}).models["field"]
    report = heliocheck.crosscheck(case, heliocheck.Result("theirs", field=theirs.field))
    assert [check["quantity"] for check in report.rows if not check["passed"]] == [
        "Odds on a mistake, against other sound correlations"
    ]
    assert report.data["causes"][0]["cause"] == key
    assert fitted(report)[key] == pytest.approx(value, rel=0.03)


@slow
def test_a_small_mistake_that_matches_exactly_fails():
    """It moves the rise by 1.1 K, which several allowances together can do too."""
    theirs = heliocheck.run("khabarovsk", models="field", overrides={"collector.absorber.absorptance": 0.92})
    report = heliocheck.crosscheck("khabarovsk", heliocheck.Result("theirs", field=theirs.models["field"].field))
    assert not report.passed
    assert next(iter(fitted(report).items())) == ("collector.absorber.absorptance", pytest.approx(0.92, abs=0.003))


@pytest.mark.parametrize(
    "other",
    [{"fixed.gap_coefficients": [2.7]}, pytest.param({"fixed.film_coefficient": 250}, marks=slow)],
)
def test_one_other_correlation_passes_though_a_mistake_would_match_it_too(other):
    report = heliocheck.crosscheck(case_with(), cloud(other))
    assert report.passed
    assert report.data["causes"] == []
    assert report.data["look_alikes"][0]["statement"] in report.document.warnings[-1]


@slow
def test_a_large_mistake_is_found_under_another_wind_correlation():
    """At a trickle the outside film matters far more than at the case's flow."""
    bare = {"collector.covers": [], "collector.absorber.emissivity": 0.1, "weather.wind_speed": 2}
    planted = {"fluid.mass_flow": 0.003 / 60, "physics.wind_correlation": "test-lessmann-johary"}
    best = heliocheck.crosscheck(case_with(bare), cloud(bare | planted)).data["causes"][0]
    assert (best["cause"], best["fitted"]) == ("fluid.mass_flow", pytest.approx(0.003 / 60, rel=0.15))


@slow
def test_the_other_preset_is_named():
    report = heliocheck.crosscheck(case_with(), cloud({"physics.preset": "as-built"}))
    assert next(iter(fitted(report).items())) == ("physics.preset", "as-built")


@slow
def test_under_a_moving_sun_another_wind_correlation_passes_and_a_wrong_flow_is_named():
    def checked(changes):
        case = heliocheck.load_case("khabarovsk-day", {"mesh.cells": 4000})
        theirs = heliocheck.run(case, models="field", overrides={"mesh.cells": 6000} | changes).models["field"]
        outlet = {key: theirs.series[key] for key in ("time", "outlet_temperature")}
        last = {"outlet_temperature": outlet["outlet_temperature"][-1]}
        return heliocheck.crosscheck(case, heliocheck.Result("theirs", last, outlet, field=theirs.field))

    assert checked({"physics.wind_correlation": "test-lessmann-johary"}).passed
    assert next(iter(fitted(checked({"fluid.mass_flow": 0.004})).items())) == (
        "fluid.mass_flow",
        pytest.approx(0.004, rel=0.02),
    )


@slow
def test_a_mistake_that_a_wind_correlation_imitates_is_named_beside_the_pass():
    bare = {"collector.covers": [], "collector.absorber.emissivity": 0.05, "weather.wind_speed": 3}
    report = heliocheck.crosscheck(case_with(bare), cloud(bare | {"collector.absorber.emissivity": 0.4}))
    named = {cause["cause"]: cause["fitted"] for cause in report.data["causes"] + report.data["look_alikes"]}
    assert named["collector.absorber.emissivity"] == pytest.approx(0.4, rel=0.15)


def test_a_run_that_stops_early_fails_unless_that_instant_is_asked_for():
    early = series_of({}, until=200)
    assert fitted(heliocheck.crosscheck(case_with(WARMING), early)) == {"not-settled": 200}
    assert heliocheck.crosscheck(case_with(WARMING), early, reading={"time": 200}).passed


@slow
def test_a_wrong_heat_capacity_shows_in_the_warming():
    report = heliocheck.crosscheck(case_with(WARMING), series_of({"collector.absorber.specific_heat": 2500}))
    assert fitted(report)["collector.absorber.specific_heat"] == pytest.approx(2500, rel=0.15)


@needs("ccx")
def test_calculixs_own_files_pass_with_their_coolant_nodes(cli):
    case = case_with({"mesh.cells": 2000})
    heliocheck.export(case, "calculix", Path("deck"))
    subprocess.run(["ccx", "-i", "collector"], cwd="deck", check=True, capture_output=True)
    report = heliocheck.crosscheck(case, ["deck/collector.frd", "deck/collector.dat"])
    assert report.passed
    assert report.data["placement"]["points"]["coolant"] > 0
    assert "outlet_temperature" in report.data["observed"]


@slow
@needs("chtMultiRegionSimpleFoam")
def test_openfoam_passes_until_its_inlet_is_changed_in_a_dictionary(cli):
    case = case_with()
    heliocheck.export(case, "openfoam", Path("foam"))
    subprocess.run(["foam/Allrun"], check=True, capture_output=True)
    assert heliocheck.crosscheck(case, "foam").passed
    inlet = Path("foam/0/coolant/T")
    inlet.write_text(inlet.read_text().replace("313.15", "303.15"))
    subprocess.run(["foam/Allrun"], check=True, capture_output=True)
    report = heliocheck.crosscheck(case, "foam")
    assert fitted(report) == pytest.approx({"fluid.inlet_temperature": 30}, abs=0.2)
    assert report.data["ledger"]["top_loss"]["basis"] == "observed"


def test_compare_gives_the_balance_their_plate_and_does_not_gate_on_it():
    truth = heliocheck.run("harp-linear", models="field", overrides={"mesh.cells": 2000}).models["field"]
    theirs = heliocheck.Result(
        "theirs", field=heliocheck.Field(truth.field.temperature, None, truth.field.points * 1000)
    )
    checks = {row["quantity"]: row for row in heliocheck.compare_results(theirs, "harp-linear:balance").rows}
    plate = truth.scalars["absorber_mean_temperature"]
    paper = heliocheck.run("harp-linear", models="balance", overrides={"balance.plate_temperature": plate})
    assert checks["absorber_mean_temperature"]["value"] == pytest.approx(plate, abs=0.01)
    assert not checks["absorber_mean_temperature"]["gated"]
    assert checks["temperature_rise"]["value"] == pytest.approx(truth.scalars["temperature_rise"], abs=0.05)
    assert checks["temperature_rise"]["reference"] == pytest.approx(paper.models["balance"].scalars["temperature_rise"])


@pytest.mark.parametrize("error", [1.5, pytest.param(-4, marks=slow)])
def test_an_outlet_that_its_own_field_cannot_feed_does_not_conserve_energy(error):
    truth = solved().scalars
    theirs = heliocheck.Result(
        "theirs", {"outlet_temperature": truth["outlet_temperature"] + error}, field=solved().field
    )
    report = heliocheck.crosscheck(case_with(), theirs)
    ledger = {name: term["value"] for name, term in report.data["ledger"].items()}
    assert next(iter(fitted(report).items())) == ("energy-imbalance", pytest.approx(error, abs=0.05))
    assert sum(ledger.values()) - 2 * ledger["absorbed_power"] == pytest.approx(0.003 * 4180 * error, abs=1.5)
    assert any("It does not conserve energy" in section.text for section in report.document.sections)


@slow
@needs("ccx")
@pytest.mark.parametrize("housing", [{}, {"collector.casing": {"thickness": 0.001}}, {"collector.edges": "adiabatic"}])
def test_a_back_without_its_boundary_condition_is_named(cli, housing):
    case = case_with(housing | {"mesh.cells": 2500})
    heliocheck.export(case, "calculix", Path("deck"))
    deck = Path("deck/collector.inp")
    cards = deck.read_text().split("\n*")
    films = [card for card in cards if card.startswith("FILM") and "FC," not in card]
    radiating = [card for card in cards if card.startswith("RADIATE")]
    outer = films[1:] + radiating[1:]  # the first of each is the aperture's
    deck.write_text("\n*".join(card for card in cards if card not in outer))
    subprocess.run(["ccx", "-i", "collector"], cwd="deck", check=True, capture_output=True)
    report = heliocheck.crosscheck(case, "deck/collector.frd")
    assert list(fitted(report)) == ["no-back-loss"]
    assert report.data["explained"]


@slow
@needs("ccx")
def test_sunlight_that_is_put_on_the_glass_is_named(cli):
    case = case_with({"mesh.cells": 2500})
    heliocheck.export(case, "calculix", Path("deck"))
    deck = Path("deck/collector.inp")
    cards = deck.read_text().split("\n*")
    aperture = next(card for card in cards if card.startswith("FILM")).splitlines()[1:]
    lit = "\n".join(["DFLUX", *(f"{line.split(',')[0]},S2,{case.weather.irradiance}" for line in aperture)])
    on_the_plate, in_the_cover = (card for card in cards if card.startswith("DFLUX"))
    deck.write_text("\n*".join(lit if card == on_the_plate else card for card in cards if card != in_the_cover))
    subprocess.run(["ccx", "-i", "collector"], cwd="deck", check=True, capture_output=True)
    assert next(iter(fitted(heliocheck.crosscheck(case, "deck/collector.frd")))) == "opaque-cover"
