"""Mistakes in how the collector is run: supply, weather and time."""

from collections.abc import Iterator

import numpy as np

from ...compare.diagnosis.suspect import LESS_USUAL, LINEAR, LOGARITHMIC, RARE
from ...physics.closures import coolant_of
from ...tables.units import CELSIUS, ZERO_CELSIUS
from . import variant as keys
from .mistake import Mistake, fault, times, wrong_value
from .variant import Variants

NOT_SETTLED = "not-settled"
_LONGEST_WARMING = 20_000.0  # s


def _temperature_slips(stated: float) -> dict[str, float]:
    return {
        "kelvin entered as °C": stated + ZERO_CELSIUS,
        "°C entered as kelvin": stated - ZERO_CELSIUS,
        "°F entered as °C": stated * 1.8 + 32,
        "°C entered as °F": (stated - 32) / 1.8,
    }


def _flow(variants: Variants) -> Iterator[Mistake]:
    collector = variants.case.collector
    flow = float(variants.means.mass_flow)
    if not flow:
        yield from wrong_value(keys.FLOW, "the mass flow", "kg/s", 0, times(collector.area, 1e-4, 1e-3, 5e-3, 0.05))
        return
    factors = {
        "kg/min entered as kg/s": 60,
        "kg/h entered as kg/s": 3600,
        "kg/s entered as kg/min": 1 / 60,
        "kg/s entered as kg/h": 1 / 3600,
        "m³/s entered as kg/s": 1e-3,
        "nothing flows": 0,
    }
    if collector.tubes.layout == "harp" and collector.tubes.count > 1:
        count = collector.tubes.count
        factors |= {"the whole flow in each riser": count, "one riser's flow shared among all": 1 / count}
    slips = {words: flow * factor for words, factor in factors.items()}
    trials = times(flow, 1 / 80, 1 / 8, 1 / 2.5, 2.5, 8, 80)
    yield from wrong_value(keys.FLOW, "the mass flow", "kg/s", flow, trials, LOGARITHMIC, slips=slips)
    heat = float(coolant_of(variants.case).specific_heat(variants.means.inlet_temperature))
    trials = [1000, (1000 * heat) ** 0.5, max(4400, 1.3 * heat)]
    words = "the coolant's specific heat"
    slips = {"kJ entered as J": heat / 1000}
    yield from wrong_value("fluid.specific_heat", words, "J/(kg K)", heat, trials, LOGARITHMIC, LESS_USUAL, slips=slips)


def _temperatures(variants: Variants) -> Iterator[Mistake]:
    means = variants.means
    inlet = float(means.inlet_temperature)
    air = float(means.ambient_temperature)
    trials = [inlet - 90, inlet - 25, inlet + 30, inlet + 130]
    yield from wrong_value(keys.INLET, "the inlet", CELSIUS, inlet, trials, slips=_temperature_slips(inlet))
    trials = [air - 60, air + 70]
    yield from wrong_value(keys.AIR, "the air", CELSIUS, air, trials, slips=_temperature_slips(air))
    if variants.sky_follows_air:
        yield from wrong_value(
            keys.AIR, "the air", CELSIUS, air, trials, LINEAR, LESS_USUAL, lambda value: {keys.AIR_ALONE: value}
        )
    if abs(inlet - air) < 0.5:
        # Where a case has one number for both, one wrong number or one default moves both.
        yield from wrong_value(
            keys.INLET,
            "the inlet and the air",
            CELSIUS,
            inlet,
            trials,
            odds=LESS_USUAL,
            settings=lambda value: {keys.INLET: value, keys.AIR: value},
            also=(keys.AIR,),
        )
    if variants.case.fixed.radiation:
        sky = float(means.sky_temperature)
        slips = {"the air's temperature": air, "°C entered as kelvin": -ZERO_CELSIUS + max(sky, 0)}
        yield from wrong_value(keys.SKY, "the sky", CELSIUS, sky, [sky - 70, air + 30], LINEAR, LESS_USUAL, slips=slips)


def _weather(variants: Variants) -> Iterator[Mistake]:
    case = variants.case
    means = variants.means
    sun = float(means.irradiance)
    area = case.collector.area
    slips = {"W for the whole area entered as W/m²": sun * area, "W/m² entered as W": sun / area} if sun else {}
    yield from wrong_value(keys.SUN, "the irradiance", "W/m²", sun, [0, max(2.2 * sun, 1400)], slips=slips)
    if case.fixed.outside_coefficient is None:
        wind = float(means.wind_speed)
        slips = {"km/h entered as m/s": 3.6 * wind} if wind else {}
        trials = [0, wind + 2, wind + 7, wind + 25]
        yield from wrong_value(keys.WIND, "the wind", "m/s", wind, trials, slips=slips)
    if sun and case.fixed.absorbed_fraction is None and not variants.drive.varies:
        angle = case.weather.incidence_angle
        yield from wrong_value(keys.ANGLE, "the sun's incidence", "°", angle, [0, 35, 55, 68, 80], odds=LESS_USUAL)
        diffuse = case.weather.diffuse_fraction
        odds = LESS_USUAL if diffuse else RARE
        yield from wrong_value(keys.DIFFUSE, "the diffuse share of the light", "", diffuse, [0, 1], odds=odds)


def _time(variants: Variants, has_clock: bool) -> Iterator[Mistake]:
    drive = variants.drive
    if drive.steady:
        trials = tuple(np.geomspace(20, _LONGEST_WARMING, 7)[:-1])
        yield Unsettled(NOT_SETTLED, _LONGEST_WARMING, trials, LOGARITHMIC, settings=_until, unit="s")
        return
    if not has_clock:
        trials = tuple(times(drive.duration, 1 / 200, 1 / 40, 1 / 12, 1 / 4, 1 / 2))
        touches = frozenset({keys.STEADY})
        yield Unsettled(NOT_SETTLED, drive.duration, trials, LOGARITHMIC, touches=touches, settings=_until, unit="s")
    if not drive.varies:
        yield fault(keys.STEADY, "the result is the steady state", {keys.STEADY: True}, shown=(False, True))
    start = drive.initial_temperature
    trials = [start - 60, start + 100]
    yield from wrong_value(keys.INITIAL, "the initial temperature", CELSIUS, start, trials, odds=LESS_USUAL)


def _until(seconds: float) -> dict[str, float]:
    return {keys.DURATION: seconds}


class Unsettled(Mistake):
    """Its value is how long the collector has warmed."""

    def values(self, value: float) -> tuple[float | None, float]:
        return None if self.stated == _LONGEST_WARMING else self.stated, value

    def statement(self, value: float) -> str:
        return f"the run has not settled, and is as the collector would be after {value:.0f} s"


def operating_mistakes(variants: Variants, has_clock: bool) -> list[Mistake]:
    """`has_clock` if the result says how long it has run."""
    return [*_flow(variants), *_temperatures(variants), *_weather(variants), *_time(variants, has_clock)]
