"""Correlations moved within their spread, and radiation got wrong in ways that no key of a case can say."""

from dataclasses import replace

import numpy as np

from ...case.drive import Conditions
from ...case.schema import Case
from ...physics import convection
from ...physics.closures import Closures
from ...physics.constants import ZERO_CELSIUS, Array, Floats
from ...physics.duct import LAMINAR_REYNOLDS, gnielinski_nusselt
from .variant import TWEAK, Settings

# Factors.
GAP, SHELL, OPTICS = f"{TWEAK}gap_", f"{TWEAK}shell", f"{TWEAK}optics"
GAP_RADIATION, OUTER_RADIATION = f"{TWEAK}gap_radiation", f"{TWEAK}outer_radiation"
# Shares of the way to the highest or the lowest sound correlation.
WINDIER, CALMER = f"{TWEAK}windier", f"{TWEAK}calmer"
BETTER_FILM, WORSE_FILM = f"{TWEAK}better_film", f"{TWEAK}worse_film"
# And to one value for the whole collector and the whole run.
UNIFORM_GAPS, UNIFORM_FILM = f"{TWEAK}uniform_gaps", f"{TWEAK}uniform_film"
COLDER_SKY = f"{TWEAK}colder_sky"  # K
SEALED_SHELL = f"{TWEAK}sealed_shell"  # true if the back and the rim lose nothing
IN_CELSIUS = "celsius"  # in place of a radiation's factor

LOWEST_WIND = 0.8  # of the lowest correlation; Sparrow's laminar plate lies there
FILM_FACTOR = 4 / 3  # a wall at one temperature has Nu = 3.66, and ours at one flux 4.36 and its entrance
_TRICKLE = 1e-5  # of a film, in place of none, which has no finite resistance


def _towards(own: Floats, other: Floats, share: float) -> Floats:
    """In resistance, to which temperatures respond in proportion."""
    return 1 / ((1 - share) / own + share / other)


class TweakedClosures(Closures):
    def __init__(self, case: Case, settings: Settings) -> None:
        super().__init__(case)
        self._settings = settings
        self._radiating = GAP_RADIATION

    def absorbed(self, conditions: Conditions) -> Array:
        return super().absorbed(conditions) * self._settings.get(OPTICS, 1.0)

    def _radiation(self, emissivity: Floats, first: Floats, second: Floats) -> Floats:
        factor = self._settings.get(self._radiating, 1.0)
        if factor == IN_CELSIUS:
            return np.abs(super()._radiation(emissivity, first - ZERO_CELSIUS, second - ZERO_CELSIUS))
        return super()._radiation(emissivity, first, second) * factor

    def _evened(self, local: Floats, key: str) -> Floats:
        share = self._settings.get(key)
        return _towards(local, float(np.mean(local)), share) if share else local

    def gap_convection(self, index: int, lower: Floats, upper: Floats) -> Floats:
        local = super().gap_convection(index, lower, upper)
        return self._evened(local, UNIFORM_GAPS) * self._settings.get(f"{GAP}{index}", 1.0)

    def outside_convection(self, conditions: Conditions, surface: Floats) -> Floats:
        own = super().outside_convection(conditions, surface)
        windier = self._settings.get(WINDIER, 0.0)
        calmer = self._settings.get(CALMER, 0.0)
        if not windier and not calmer:
            return own
        excess = surface - conditions.ambient_temperature
        others = [convection.outside_coefficient(conditions.wind_speed, excess, w) for w in convection.WINDS.values()]
        highest = np.maximum(np.max(others, axis=0), own / LOWEST_WIND)
        return _towards(_towards(own, highest, windier), LOWEST_WIND * np.min(others, axis=0), calmer)

    def top(self, conditions: Conditions, surface: Floats) -> tuple[Floats, Floats]:
        if colder := self._settings.get(COLDER_SKY):
            conditions = replace(conditions, sky_temperature=conditions.sky_temperature - colder)
        self._radiating = OUTER_RADIATION
        answer = super().top(conditions, surface)
        self._radiating = GAP_RADIATION
        return answer

    def shell(self, conditions: Conditions, surface: Floats) -> tuple[Floats, Floats]:
        self._radiating = OUTER_RADIATION
        film, air = super().shell(conditions, surface)
        self._radiating = GAP_RADIATION
        return film * (_TRICKLE if self._settings.get(SEALED_SHELL) else self._settings.get(SHELL, 1.0)), air

    def _highest_film(self, own: Floats, temperature: Floats, stream_flow: Floats) -> Floats:
        """Ours blends through the transition. Others take the flow as turbulent from where that begins."""
        fluid = self.fluid
        reynolds = self.reynolds(temperature, stream_flow)
        conductivity = fluid.conductivity(temperature)
        prandtl = fluid.viscosity(temperature) * fluid.specific_heat(temperature) / conductivity
        turbulent = gnielinski_nusselt(np.maximum(reynolds, LAMINAR_REYNOLDS), prandtl)
        onset = np.clip((reynolds / LAMINAR_REYNOLDS - 0.9) * 10, 0, 1)  # a step would keep the iteration from settling
        return np.maximum(own * FILM_FACTOR, onset * turbulent * conductivity / self.duct.hydraulic_diameter)

    def film(self, temperature: Floats, stream_flow: Floats) -> Floats:
        film = super().film(temperature, stream_flow)
        if better := self._settings.get(BETTER_FILM):
            film = _towards(film, self._highest_film(film, temperature, stream_flow), better)
        if worse := self._settings.get(WORSE_FILM):
            film = _towards(film, film / FILM_FACTOR, worse)
        return self._evened(film, UNIFORM_FILM)
