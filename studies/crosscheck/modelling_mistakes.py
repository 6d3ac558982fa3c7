"""Mechanisms that a model leaves out or gets wrong, and coefficients that no sound correlation gives."""

from collections.abc import Iterator

import numpy as np

from ...compare.diagnosis.suspect import LESS_USUAL, LINEAR, LOGARITHMIC, RARE, USUAL
from ...physics import air
from ...physics.closures import Closures
from ...report.crosscheck_findings import ENERGY_IMBALANCE
from ...results.result import Result
from .mistake import Mistake, fault, times, wrong_value
from .sketching import OUTLET_ERROR
from .tweaks import GAP_RADIATION, IN_CELSIUS, OUTER_RADIATION, SEALED_SHELL
from .variant import Settings, Variants

_COEFFICIENT = "W/(m² K)"
_OPAQUE = 20.0  # optical thickness
_GAPS = "fixed.gap_coefficients"


def _radiation(variants: Variants) -> Iterator[Mistake]:
    case = variants.case
    if not case.fixed.radiation:
        words = "the model radiates, and the case does not"
        yield fault("fixed.radiation", words, {"fixed.radiation": True}, shown=(False, True))
        return
    missing = "radiation is missing"
    celsius = "radiation is evaluated with temperatures in °C, which all but omits it"
    everywhere = {GAP_RADIATION: IN_CELSIUS, OUTER_RADIATION: IN_CELSIUS}
    if not case.collector.covers:
        yield fault("no-radiation", missing, {"fixed.radiation": False})
        yield fault("radiation-in-celsius", celsius, everywhere, LESS_USUAL)
        return
    # The ways of making one mistake share its odds.
    words = f"{missing}: the gaps pass only conduction and convection, and the outer faces only convection"
    yield fault("no-radiation", words, {"fixed.radiation": False}, USUAL / 2)
    words = f"{missing} in the gaps, which pass only conduction and convection"
    yield fault("no-radiation", words, {GAP_RADIATION: 0}, USUAL / 4)
    yield fault("no-radiation", f"{missing} on the outer faces", {OUTER_RADIATION: 0}, USUAL / 4)
    yield fault("radiation-in-celsius", celsius, everywhere, LESS_USUAL / 2)
    yield fault("radiation-in-celsius", f"{celsius} in the gaps", {GAP_RADIATION: IN_CELSIUS}, LESS_USUAL / 4)
    yield fault("radiation-in-celsius", f"{celsius} on the outer faces", {OUTER_RADIATION: IN_CELSIUS}, LESS_USUAL / 4)


def _optics(variants: Variants) -> Iterator[Mistake]:
    case = variants.case
    key = "fixed.absorbed_fraction"
    sun = float(variants.means.irradiance)
    if not sun:
        return
    fixed = case.fixed.absorbed_fraction
    if fixed is not None:
        yield from wrong_value(key, "the share of the light that is absorbed", "", fixed, [0, 1], odds=LESS_USUAL)
    if not case.collector.covers:
        return
    words = "the covers' optics are missing, so the plate takes the sunlight undimmed"
    yield fault("no-cover-optics", words, {key: case.collector.absorber.absorptance})
    yield fault("no-cover-optics", f"{words}, and absorbs all of it", {key: 1.0}, LESS_USUAL)
    if fixed is None:
        words = "the outer cover is opaque, so the sunlight heats it and not the plate"
        opaque = {"collector.covers[0].extinction": _OPAQUE / case.collector.covers[0].thickness}
        yield fault("opaque-cover", words, opaque, LESS_USUAL)
        unreflecting = {"collector.covers[0].refractive_index": 1.0}
        yield fault("opaque-cover", f"{words}, and none is reflected", opaque | unreflecting, LESS_USUAL)
        own = float(Closures(case).absorbed(variants.means)[-1]) / sun
        yield fault("no-cover-absorption", "the covers are not warmed by the light that they absorb", {key: own})
        words = "the share of the light that the plate absorbs, with none in the covers,"
        yield from wrong_value(key, words, "", own, [0.2, 1], odds=RARE)


def _coefficients(variants: Variants, network: Result) -> Iterator[Mistake]:
    """Where the case has a correlation, its value at the network's temperatures stands as stated."""
    case = variants.case
    closures = Closures(case)
    fixed = case.fixed
    *layers, coolant = network.details["node_time_mean_temperatures"]
    faces = [(layers[index + 1], layers[index]) for index in range(len(case.collector.covers))]
    gaps = tuple(float(closures.gap_convection(index, *own)) for index, own in enumerate(faces))
    if gaps:
        covers = zip(faces, case.collector.covers, strict=True)
        still = tuple(float(air.conductivity(np.mean(own))) / cover.gap for own, cover in covers)
        words = "the air in the gaps stands still, so they do not convect"
        yield fault("still-air-gaps", words, {_GAPS: still})
    for index, own in enumerate(gaps):

        def one_gap(value: float, index: int = index) -> Settings:
            return {_GAPS: gaps, f"{_GAPS}[{index}]": value}

        words = f"the convection in gap {index + 1}"
        odds = USUAL if fixed.gap_coefficients else LESS_USUAL / 2
        trials = times(own, 1 / 20, 1 / 2.5, 2.5, 8, 60)
        key = f"{_GAPS}[{index}]"
        yield from wrong_value(key, words, _COEFFICIENT, own, trials, LOGARITHMIC, odds, one_gap)
    outside = float(closures.outside_convection(variants.means, layers[0]))
    film = float(closures.film(coolant, variants.means.mass_flow / len(closures.paths)))
    for name, words, own in (("outside", "the outside film", outside), ("film", "the film in the coolant", film)):
        odds = USUAL if getattr(fixed, f"{name}_coefficient") else LESS_USUAL
        trials = times(own, 1 / 30, 1 / 3, 3, 100)
        key = f"fixed.{name}_coefficient"
        yield from wrong_value(key, words, _COEFFICIENT, own, trials, LOGARITHMIC, odds)


class Imbalance(Mistake):
    """Its value is how far the outlet is from what the rest of the result gives it, K."""

    def statement(self, value: float) -> str:
        side = "warmer" if value > 0 else "colder"
        return (
            f"the outlet is {abs(value):.1f} K {side} than the heat that the coolant takes can make it: the model does "
            "not conserve energy, or its outlet is not averaged by mass flow"
        )


def _imbalance(network: Result) -> Mistake:
    reach = 2 * abs(network.scalars["temperature_rise"]) + 10
    trials = (-reach, reach)
    return Imbalance(
        ENERGY_IMBALANCE, 0.0, trials, LINEAR, LESS_USUAL, settings=lambda error: {OUTLET_ERROR: error}, unit="K"
    )


def modelling_mistakes(variants: Variants, network: Result, has_the_plate: bool) -> list[Mistake]:
    """`has_the_plate` if the result shows its temperature, against which the outlet can be held."""
    found = [*_radiation(variants), *_optics(variants), *_coefficients(variants, network)]
    words = "the back and the sides lose no heat, as if they had no boundary condition"
    found.append(fault("no-back-loss", words, {SEALED_SHELL: True}))
    if has_the_plate:
        found.append(_imbalance(network))
    if variants.case.collector.has_rim:
        found.append(fault("no-edge-loss", "the edges lose no heat", {"collector.edges": "adiabatic"}))
    return found
