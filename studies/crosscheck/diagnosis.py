"""Hold one result to one case."""

from functools import cached_property

import numpy as np

from ...compare.checks import Check, failures
from ...compare.diagnosis import pattern
from ...compare.diagnosis.evidence import prior_score
from ...compare.diagnosis.field_clues import FieldClues
from ...compare.diagnosis.fitting import fit
from ...compare.diagnosis.monitor_clues import monitor_clues
from ...compare.diagnosis.sketch import spreading
from ...compare.diagnosis.suspect import Explanation
from ...compare.placement.parts import Placed
from ...compare.placement.stack import ABSORBER
from ...physics.constants import Array
from ...results.result import Result
from ...tables.errors import InputError
from .allowances import allowances_of
from .material_mistakes import material_mistakes
from .modelling_mistakes import modelling_mistakes
from .operating_mistakes import operating_mistakes
from .predictor import Predictor
from .reference import Reference
from .search import Finding, Search
from .suspicion import MOST_ODDS, Suspicion, look_alikes_of, suspicions_of

_INPUTS = ("inlet_temperature", "mass_flow", "incident_energy", "absorbed_power", "absorbed_energy")
_CLOSE = 2.0  # χ²
_ODDS = "Odds on a mistake, against other sound correlations"


class Diagnosis:
    def __init__(self, reference: Reference, theirs: Result, placed: Placed | None) -> None:
        self.reference = reference
        self.theirs = theirs
        self.placed = placed
        collector = reference.case.collector
        points = placed.snapped if placed else np.empty((0, 3))
        sketch = reference.sketch
        solved = reference.solved({}, sketch, points)
        self._spreading = spreading(points, collector, sketch)
        clues, self.unused_monitors = monitor_clues(theirs, collector, solved, sketch)
        if placed:
            clues += FieldClues(placed, self._spreading, solved, sketch)
        self.clues = [clue for clue in clues if np.isfinite(clue.observed)]
        # Agreeing on an input alone shows nothing.
        if all(clue.key in _INPUTS for clue in self.clues):
            held = ", ".join(list(theirs.scalars)[:12]) or "no quantity"
            raise InputError(
                f"{theirs.model}: has no finite temperature or heat flow that crosscheck knows; it holds {held}. "
                "Say which column is which with --map, as in --map outlet_temperature=NAME."
            )
        allowances = list(allowances_of(reference.variants, reference.grid, placed))
        self.predictor = Predictor(reference, solved, points, self.clues, allowances)
        problem = self.predictor.problem(self.predictor.stated, is_search=False)
        self.as_stated = Finding(fit(problem, {}), self.predictor.stated, problem)
        variants = reference.variants
        suspects = operating_mistakes(variants, has_clock=bool(theirs.series))
        has_the_plate = any(clue.key.startswith(ABSORBER) for clue in self.clues)
        suspects += modelling_mistakes(variants, reference.network, has_the_plate)
        suspects += material_mistakes(variants, placed)
        self._search = Search(self.predictor, suspects, self.as_stated)

    @cached_property
    def suspicions(self) -> list[Suspicion]:
        return suspicions_of(self._search)

    @property
    def look_alikes(self) -> list[Explanation]:
        return look_alikes_of(self._search)

    @cached_property
    def finding(self) -> Finding:
        if self.as_stated.best.fits and all(own.odds <= MOST_ODDS for own in self.suspicions):
            return self.as_stated
        found = self._search.finding
        # Where the points do not bear a pair out, its second mistake may only stand in for what none describes.
        if len(found.best.mistakes) > 1 and failures(self._point_checks(found)):
            partial = self._search.partial
            if partial.best.mistakes and partial.best.mistakes.keys() < found.best.mistakes.keys():
                return partial
        return found

    def expected(self, finding: Finding) -> Array:
        """At their points."""
        return self.predictor.at_points(finding.anchor, finding.best, self._spreading)

    def _point_checks(self, finding: Finding) -> list[Check]:
        best = finding.best
        anchor = finding.anchor
        fitted = self.predictor.sketch(best.mistakes, best.shares)
        checks = list(pattern.series_checks(self.theirs, anchor.solved, anchor.sketch, fitted))
        if self.placed:
            scalars = self.predictor.scalars(anchor, best.mistakes, best.shares)
            checks += pattern.field_checks(self.placed, self.expected(finding), scalars)
        return checks

    def _checks(self, finding: Finding) -> list[Check]:
        rows = zip(self.clues, finding.best.predicted.tolist(), finding.problem.tolerance.tolist(), strict=True)
        checks = [
            Check(clue.label, clue.unit, pattern.THEIRS, pattern.OURS, clue.observed, predicted, tolerance)
            for clue, predicted, tolerance in rows
        ]
        return [*checks, *self._point_checks(finding), pattern.finite_check(self.theirs, self.placed)]

    @cached_property
    def checks(self) -> list[Check]:
        """Against the case as stated, with the allowances."""
        checks = self._checks(self.as_stated)
        if self.suspicions:
            checks.append(Check(_ODDS, "", pattern.THEIRS, pattern.OURS, self.suspicions[0].odds, 0.0, MOST_ODDS))
        return checks

    @property
    def agrees(self) -> bool:
        return not failures(self.checks)

    @property
    def is_plain(self) -> bool:
        """It agrees, or one mistake matches it closely."""
        best = self.finding.best
        return not self.left_over and len(best.mistakes) <= 1 and best.misfit < _CLOSE

    @property
    def implausibility(self) -> tuple[bool, bool, float]:
        """To choose between two placements."""
        best = self.finding.best
        return not best.fits, bool(self.left_over), best.misfit + prior_score(best)

    @cached_property
    def left_over(self) -> list[Check]:
        """Those that still fail with the best cause."""
        return failures(self._checks(self.finding) if self.finding.best.mistakes else self.checks)
