"""A heat flux beside a field's temperatures. The truth is the solver's own ledger, or Fourier's law."""

import subprocess
from pathlib import Path

import heliocheck
import numpy as np
import pytest
from heliocheck.compare.diagnosis.sketch import field_at
from heliocheck.compare.placement.stack import span_of, stack_of
from planting import case_with, fitted, solved
from support import needs

COLLECTOR = case_with().collector
CONDUCTIVITY, THICKNESS = COLLECTOR.insulation.conductivity, COLLECTOR.insulation.thickness


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def fluxes():
    """Through the aperture and through the back."""
    truth = solved().scalars
    return truth["top_loss_energy"] / COLLECTOR.area, truth["back_loss_energy"] / COLLECTOR.area


def checked(points, temperature, flux, labels):
    """In millimetres, with the file's −y up."""
    x, y, z = points.T * 1000
    rows = np.column_stack([x, -z, y, temperature, flux])
    np.savetxt("theirs.csv", rows, "%.7g", ",", header=f"x,y,z,T,{labels}", comments="")
    return heliocheck.crosscheck(case_with(), "theirs.csv")


def with_a_vector(labels, factor=1.0):
    field = solved().field
    top, back = fluxes()
    upward = np.where(field.points[:, 2] > 0, top, -back) * factor
    return checked(field.points, field.temperature, np.outer(upward, [0.3, -1, 0.2]), labels)


def bases(report):
    return [report.data["ledger"][term]["basis"] for term in ("top_loss", "back_loss")]


@pytest.mark.parametrize(
    ("labels", "factor"),
    [
        ("HeatFlux:0 [W/m^2],HeatFlux:1 [W/m^2],HeatFlux:2 [W/m^2]", 1),
        ("HFL1 [W/mm^2],HFL2 [W/mm^2],HFL3 [W/mm^2]", 1e-6),
        ("ht.tfluxx (kW/m^2),ht.tfluxy (kW/m^2),ht.tfluxz (kW/m^2)", 1e-3),
    ],
)
def test_a_vector_is_turned_with_the_points_and_converted(labels, factor):
    report = with_a_vector(labels, factor)
    observed = report.data["observed"]
    assert report.passed
    assert (observed["cover_flux"], observed["insulation_flux"]) == pytest.approx(fluxes(), rel=1e-4)
    assert bases(report) == ["flux", "flux"]
    assert not any("Not used" in warning for warning in report.document.warnings)


@pytest.mark.parametrize("labels", ["qx,qy,qz", "radiative heat flux x [W/m2],radiative heat flux y [W/m2],other"])
def test_a_flux_that_is_ambiguous_or_only_a_part_is_named_and_not_used(labels):
    report = with_a_vector(labels, 5)
    assert report.passed
    assert bases(report) == ["temperatures", "temperatures"]
    assert any("Not used" in warning for warning in report.document.warnings)


def test_a_flux_that_the_temperatures_cannot_carry_fails_and_goes_into_the_ledger():
    report = with_a_vector("qx [W/m2],qy [W/m2],qz [W/m2]", 1.6)
    assert not report.passed
    assert report.data["ledger"]["top_loss"]["value"] == pytest.approx(1.6 * fluxes()[0] * COLLECTOR.area, rel=0.1)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_flux_on_the_outer_faces_gives_the_losses_whichever_way_it_counts(sign):
    field = solved().field
    bottom, top = span_of(stack_of(COLLECTOR))
    plan = np.unique(field.points[:, :2], axis=0)
    faces = np.vstack([np.column_stack([plan, np.full(len(plan), height)]) for height in (top, bottom)])
    flux = np.append(np.zeros(len(field.points)), np.repeat(fluxes(), len(plan))) * sign
    temperature = np.append(field.temperature, field_at(field, faces))
    report = checked(np.vstack([field.points, faces]), temperature, flux, "Wall Heat Flux [W m^-2]")
    assert report.passed
    assert bases(report) == ["observed", "observed"]
    assert report.data["ledger"]["top_loss"]["value"] == pytest.approx(solved().scalars["top_loss_energy"], rel=1e-4)


@needs("ccx")
def test_calculixs_own_flux_follows_fouriers_law_and_shows_a_wrong_insulation(cli):
    case = case_with({"mesh.cells": 2000, "collector.edges": "adiabatic"})
    heliocheck.export(case.changed({"collector.insulation.conductivity": 3 * CONDUCTIVITY}), "calculix", Path("deck"))
    deck = Path("deck/collector.inp")
    deck.write_text(deck.read_text().replace("*END STEP", "*EL FILE\nHFL\n*END STEP"))
    subprocess.run(["ccx", "-i", "collector"], cwd="deck", check=True, capture_output=True)
    report = heliocheck.crosscheck(case, "deck/collector.frd")
    fall = next(layer["fall"] for layer in report.data["layers"] if layer["layer"] == "Back insulation")
    assert report.data["observed"]["insulation_flux"] == pytest.approx(3 * CONDUCTIVITY * fall / THICKNESS, rel=0.02)
    assert fitted(report) == {"collector.insulation.conductivity": pytest.approx(3 * CONDUCTIVITY, rel=0.03)}
