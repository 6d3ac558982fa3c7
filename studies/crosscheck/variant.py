"""The case with some things set otherwise, which may be past what a case file would accept."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from pydantic import BaseModel

from ...case.drive import Conditions, Drive, step_times, swinbank_sky_temperature
from ...case.operation import Time
from ...case.schema import Case
from ...physics.ledger import mean_conditions

# Dotted keys of the case, and those below.
Settings = Mapping[str, Any]

FLOW, INLET = "fluid.mass_flow", "fluid.inlet_temperature"
AIR, SKY, WIND = "weather.ambient_temperature", "weather.sky_temperature", "weather.wind_speed"
SUN, ANGLE, DIFFUSE = "weather.irradiance", "weather.incidence_angle", "weather.diffuse_fraction"
DURATION, STEADY, INITIAL = "time.duration", "time.steady", "time.initial_temperature"
AIR_ALONE = "weather.air_alone"  # the air's temperature, without the sky following it
_OF_THE_DRIVE = (FLOW, INLET, AIR, AIR_ALONE, SKY, WIND, SUN, ANGLE, DIFFUSE, DURATION, STEADY, INITIAL)
# Keys that start so say what no case can.
TWEAK = "tweak."


def _with_value(holder: Any, steps: list[str], value: Any) -> Any:
    if not steps:
        return value
    step, *rest = steps
    if isinstance(holder, BaseModel):
        return holder.model_copy(update={step: _with_value(getattr(holder, step), rest, value)})
    return tuple(_with_value(own, rest, value) if index == int(step) else own for index, own in enumerate(holder))


def _scaled(values: Any, mean: Any, wanted: float) -> Any:
    return values * wanted / mean if mean else values * 0 + wanted


class Variants:
    """An operating condition stands for its mean over the run: setting it shifts or scales the whole record."""

    def __init__(self, case: Case, drive: Drive) -> None:
        self.case = case
        self.drive = drive
        self.means = mean_conditions(case, drive)
        conditions = drive.at(drive.times)
        self.sky_follows_air = case.weather.sky_temperature is None and bool(
            np.allclose(conditions.sky_temperature, swinbank_sky_temperature(conditions.ambient_temperature))
        )

    def case_with(self, settings: Settings) -> Case:
        case = self.case
        for key in sorted(settings, key=len):  # a table before its keys
            if key not in _OF_THE_DRIVE and not key.startswith(TWEAK):
                case = _with_value(case, re.findall(r"\w+", key), settings[key])
        return case

    def _weather(self, now: Conditions, settings: Settings) -> Conditions:
        means = self.means
        if AIR in settings or AIR_ALONE in settings:
            air = now.ambient_temperature + settings.get(AIR, settings.get(AIR_ALONE)) - means.ambient_temperature
            now = replace(now, ambient_temperature=air)
            if AIR in settings and self.sky_follows_air:
                now = replace(now, sky_temperature=swinbank_sky_temperature(air))
        if SKY in settings:
            now = replace(now, sky_temperature=now.sky_temperature - np.mean(now.sky_temperature) + settings[SKY])
        if WIND in settings:
            now = replace(now, wind_speed=np.maximum(now.wind_speed + settings[WIND] - means.wind_speed, 0))
        return now

    def _light(self, now: Conditions, settings: Settings) -> Conditions:
        if SUN in settings and self.means.irradiance:
            factor = settings[SUN] / self.means.irradiance
            now = replace(now, beam=now.beam * factor, diffuse=now.diffuse * factor, ground=now.ground * factor)
        elif SUN in settings:
            now = replace(now, beam=now.beam + settings[SUN])
        if ANGLE in settings:
            now = replace(now, incidence_angle=np.full_like(now.beam, settings[ANGLE]))
        if DIFFUSE in settings:
            diffuse = np.minimum(settings[DIFFUSE] * now.irradiance, now.beam + now.diffuse)
            now = replace(now, beam=now.beam + now.diffuse - diffuse, diffuse=diffuse)
        return now

    def _conditions(self, now: Conditions, settings: Settings) -> Conditions:
        if FLOW in settings:
            now = replace(now, mass_flow=_scaled(now.mass_flow, self.means.mass_flow, settings[FLOW]))
        if INLET in settings:
            now = replace(now, inlet_temperature=now.inlet_temperature + settings[INLET] - self.means.inlet_temperature)
        return self._light(self._weather(now, settings), settings)

    def _times(self, settings: Settings) -> Any:
        if STEADY in settings:
            return np.zeros(1)
        if DURATION not in settings:
            return self.drive.times
        if self.drive.steady:
            duration = settings[DURATION]
            return step_times(Time(duration=duration, step=duration / 12, start_division=3), duration)
        return self.drive.times * settings[DURATION] / self.drive.duration

    def drive_with(self, settings: Settings) -> Drive:
        drive = self.drive
        initial = drive.initial_temperature
        if self.case.time.initial_temperature is None:
            air = self.means.ambient_temperature
            initial += float(settings.get(AIR, air) - air)
        return replace(
            drive,
            times=self._times(settings),
            at=lambda times: self._conditions(drive.at(times), settings),
            initial_temperature=settings.get(INITIAL, initial),
        )
