"""Their energy ledger and their layers' coefficients, recovered from their temperatures."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...compare.checks import Check
from ...compare.diagnosis.field_clues import BACK_FACE
from ...compare.diagnosis.monitors import COVER_FLUX, INSULATION_FLUX, POWERS
from ...compare.diagnosis.pattern import THEIRS
from ...compare.placement.stack import ABSORBER, BACK, part_label
from ...physics.closures import coolant_of
from ...report.crosscheck_findings import Coefficient, Term
from ...results.result import Result
from .diagnosis import Diagnosis
from .predictor import settings_of
from .sketching import OUTSIDE_FILM, TO_COOLANT, sketch_of
from .variant import AIR, DURATION, FLOW, INLET, SUN

OBSERVED, FLUX, TEMPERATURES, ASSUMED = "observed", "flux", "temperatures", "assumed"
_FLUXES = {"top_loss": COVER_FLUX, "back_loss": INSULATION_FLUX}
_LEAST_SHARE = {"absorbed_power": 0.005, "useful_heat": 0.005, "edge_loss": 0.2}
_USUAL_SHARE = 0.03
_LEAST_FALL = 0.3  # K, below which a coefficient is a ratio of two errors
_CLOSURE = 0.01  # of the largest term
_ENERGIES = (
    "absorbed_energy",
    "useful_energy",
    "top_loss_energy",
    "back_loss_energy",
    "edge_loss_energy",
    "stored_energy",
)
_SAME_AS = {"absorber_mean_temperature": ABSORBER, "temperature_rise": "outlet_temperature"}


class _Reading(NamedTuple):
    """How much a term changes for a kelvin of one temperature."""

    key: str
    slope: float


class Ledger:
    """Each term is that of the model that fits best, moved by what that leaves of the temperatures that drive it."""

    def __init__(self, diagnosis: Diagnosis) -> None:
        self._diagnosis = diagnosis
        self._finding = finding = diagnosis.finding
        predictor = diagnosis.predictor
        best = finding.best
        self.scalars = predictor.scalars(finding.anchor, best.mistakes, best.shares)
        self._layers = predictor.sketch(best.mistakes, best.shares).layers
        self._area = diagnosis.reference.case.collector.area
        rows = zip(diagnosis.clues, best.predicted.tolist(), strict=True)
        self._left = {
            _SAME_AS.get(clue.key, clue.key): clue.observed - predicted for clue, predicted in rows if clue.key
        }
        self._outermost = "cover_1" if diagnosis.reference.case.collector.covers else ABSORBER

    def _coefficient(self, layer: str) -> float:
        flux, fall = self._layers[layer]
        return flux / fall if abs(fall) > 1e-6 else 0.0

    def _readings(self, term: str) -> list[_Reading]:
        if term == "useful_heat":
            fluid = coolant_of(self._diagnosis.reference.case)
            rate = self.scalars["mass_flow"] * float(fluid.specific_heat(self.scalars["outlet_temperature"]))
            readings = [_Reading("outlet_temperature", rate), _Reading("inlet_temperature", -rate)]
        elif term == "top_loss":
            readings = [_Reading(self._outermost, self._area * self._coefficient(OUTSIDE_FILM))]
        elif term == "back_loss":
            conductance = self._area * abs(self._coefficient(BACK))
            readings = [_Reading(ABSORBER, conductance), _Reading(BACK_FACE, -conductance)]
        else:
            return []
        return [own for own in readings if own.key in self._left] if readings[0].key in self._left else []

    def _open_spread(self, term: str) -> float:
        """Two standard deviations of what the allowances could still do to it, given the clues."""
        predictor = self._diagnosis.predictor
        problem = self._finding.problem
        mistakes = self._finding.anchor.mistakes
        centre = predictor.sketch(mistakes).scalars[term]
        count = len(predictor.allowances)
        changes = np.array([predictor.sketch(mistakes, shares).scalars[term] - centre for shares in np.eye(count)])
        seen = problem.allowances / problem.sigma[:, None]
        information = seen.T @ seen + np.diag(problem.leeway.spread**-2)
        return 2 * float(np.sqrt(changes @ np.linalg.solve(information, changes)))

    def _among_causes(self, term: str) -> float:
        predictor = self._diagnosis.predictor
        anchor = self._finding.anchor
        others = [predictor.scalars(anchor, own.mistakes, own.shares)[term] for own in self._finding.ranking.listed]
        return max((abs(other - self.scalars[term]) for other in others), default=0.0)

    def _beyond_its_tolerance(self, key: str) -> float:
        """What is left of a flux and cannot be put down to where in the layer it was taken."""
        tolerance = next(clue.tolerance for clue in self._diagnosis.clues if clue.key == key)
        return self._left[key] - float(np.clip(self._left[key], -tolerance, tolerance))

    def term(self, name: str) -> Term:
        if name in self._left:
            value = self.scalars[name] + self._left[name]
            return Term(value, 0.001 * abs(value), OBSERVED)
        readings = self._readings(name)
        moved = sum(own.slope * self._left[own.key] for own in readings)
        has_flux = _FLUXES.get(name) in self._left
        if has_flux:
            moved = self._area * self._beyond_its_tolerance(_FLUXES[name])
        value = self.scalars[name] + moved
        parts = [self._open_spread(name), self._among_causes(name), _LEAST_SHARE.get(name, _USUAL_SHARE) * value, moved]
        if name == "storing":
            parts.append(0.002 * self.scalars["absorbed_power"])
        if not self._finding.best.fits and name.endswith("loss"):
            # Their model is then not ours, and a loss may be off by as much as its temperatures are.
            drive = abs(self.scalars["absorber_mean_temperature"] - self.scalars["ambient_temperature"])
            parts.append(value * min(max(map(abs, self._left.values()), default=0.0) / (drive + 1), 1))
        basis = TEMPERATURES if readings else ASSUMED
        if name == "useful_heat" and len(readings) == 2 and "mass_flow" in self._left:
            basis = OBSERVED
        if has_flux:
            basis = FLUX
        return Term(value, float(np.linalg.norm(parts)), basis)

    @property
    def terms(self) -> dict[str, Term]:
        """Nothing is stored in a steady state."""
        is_steady = self._diagnosis.reference.drive.steady and not self.scalars["storing"]
        return {name: self.term(name) for name in POWERS if not (name == "storing" and is_steady)}

    @property
    def rise(self) -> float:
        """Theirs. If they give no outlet, the fitted model's."""
        left = self._left
        return self.scalars["temperature_rise"] + left.get("outlet_temperature", 0) - left.get("inlet_temperature", 0)

    @cached_property
    def _by_the_cases_laws(self) -> dict[str, tuple[float, float]]:
        """The layers under their supply, sun and air, on which the coefficients depend."""
        settings = settings_of(self._finding.best.mistakes)
        operating = {key: value for key, value in settings.items() if key in (FLOW, INLET, AIR, SUN, DURATION)}
        return sketch_of(self._diagnosis.reference.variants, operating).layers

    def _implied(self, layer: str, hot: str | None, cold: str | None, more: float) -> Coefficient | None:
        """`more` is the heat through it beyond the fitted model's, in W."""
        if not all(side in self._left for side in (hot, cold) if side):
            return None
        flux, fall = self._layers[layer]
        fall += self._left.get(hot or "", 0.0) - self._left.get(cold or "", 0.0)
        stated_flux, stated_fall = self._by_the_cases_laws[layer]
        if min(abs(fall), abs(stated_fall)) < _LEAST_FALL:
            return None
        words = {OUTSIDE_FILM: "Aperture to air and sky", TO_COOLANT: "Plate to coolant"}.get(layer, part_label(layer))
        return Coefficient(words, fall, (flux + more / self._area) / fall, stated_flux / stated_fall)

    @property
    def coefficients(self) -> list[Coefficient]:
        covers = len(self._diagnosis.reference.case.collector.covers)
        sheets = [*(f"cover_{number}" for number in range(1, covers + 1)), ABSORBER]
        more = {name: term.value - self.scalars[name] for name, term in self.terms.items()}
        found = [self._implied(OUTSIDE_FILM, sheets[0], None, more["top_loss"])]
        found += [self._implied(f"gap_{i + 1}", sheets[i + 1], sheets[i], more["top_loss"]) for i in range(covers)]
        found.append(self._implied(TO_COOLANT, ABSORBER, None, more["useful_heat"]))
        found.append(self._implied(BACK, ABSORBER, BACK_FACE, more["back_loss"]))
        return [own for own in found if own]


def closure_checks(theirs: Result, terms: dict[str, Term]) -> list[Check]:
    """Gated only on figures of their own: a recovered ledger fails to close only where a temperature has failed."""
    absorbed, *sinks = terms.values()
    is_theirs = all(term.basis == OBSERVED for term in sinks if term.value)
    tolerance = float(np.linalg.norm([term.uncertainty for term in terms.values()]))
    tolerance = max(tolerance, _CLOSURE * max(abs(term.value) for term in terms.values()))
    total = sum(term.value for term in sinks)
    checks = [
        Check("Useful, lost and stored heat", "W", THEIRS, "absorbed", total, absorbed.value, tolerance, is_theirs)
    ]
    if all(key in theirs.scalars for key in _ENERGIES):
        taken, *given = (theirs.scalars[key] for key in _ENERGIES)
        tolerance = _CLOSURE * max(map(abs, (taken, *given)))
        checks.append(Check("Useful, lost and stored energy", "J", THEIRS, "absorbed", sum(given), taken, tolerance))
    return checks
