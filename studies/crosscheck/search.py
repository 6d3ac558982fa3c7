"""Search the mistakes for those that explain a result."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...compare.diagnosis.evidence import LONG_ODDS_SCORE, Weighed
from ...compare.diagnosis.fitting import Problem, fit
from ...compare.diagnosis.ranking import Ranking, explanations, fitting, nearest, ranked
from ...compare.diagnosis.screening import Curve, curve_of
from ...compare.diagnosis.suspect import Explanation, Suspect
from .predictor import Anchor, Predictor

_NEAR = 9.0  # of χ² for each clue: as if every one were at its tolerance
FREE_VALUE = 3.0  # about the least that a score charges for one
_ALWAYS_AGAIN, _IN_REACH = 4, 12.0  # how many are fitted again from a new field, and others within what χ²
_TELLS_APART = 0.1  # standard deviations


@dataclass(frozen=True)
class Finding:
    """`best` has no mistakes if the result agrees, or if none comes near."""

    best: Explanation
    anchor: Anchor
    problem: Problem
    ranking: Ranking = field(default_factory=lambda: Ranking([], []))


class Candidate(NamedTuple):
    weighed: Weighed
    anchor: Anchor
    problem: Problem


def could_be_beaten(explanation: Explanation, count: int) -> bool:
    """By one with `count` mistakes, which can gain no more than the misfit."""
    more = count - len(explanation.mistakes)
    return not explanation.fits or explanation.misfit > more * LONG_ODDS_SCORE + (count - 1) * FREE_VALUE


def _least_cautious(candidates: Sequence[Candidate]) -> float:
    return min((own.weighed.cautious for own in candidates), default=np.inf)


class Search:
    def __init__(self, predictor: Predictor, suspects: Sequence[Suspect], as_stated: Finding) -> None:
        self._predictor = predictor
        self._suspects = suspects
        self.as_stated = as_stated
        self._progress = predictor.reference.progress

    def _report(self, doing: str, done: int = 0, total: int = 1) -> None:
        if self._progress:
            self._progress(doing, done, total)

    @cached_property
    def problem(self) -> Problem:
        return self._predictor.problem(self._predictor.stated)

    @cached_property
    def _curves(self) -> list[Curve]:
        curves = []
        for done, suspect in enumerate(self._suspects):
            self._report("Trying the usual mistakes", done, len(self._suspects))
            curves.append(curve_of(suspect, self.problem))
        return [curve for curve in curves if curve]

    def explanations(self, problem: Problem, in_pairs: bool) -> list[Explanation]:
        curves = self._curves
        self._report("Trying them in pairs" if in_pairs else "Fitting the likeliest")
        return explanations(problem, curves, in_pairs)

    @cached_property
    def singles(self) -> list[Explanation]:
        return self.explanations(self.problem, in_pairs=False)

    @cached_property
    def weighed_singles(self) -> list[Weighed]:
        return fitting(self.problem, self.singles)

    def anchored(self, at: Explanation, found: Sequence[Explanation]) -> list[Candidate]:
        """Those that fit when the field is solved for `at`, and they are fitted again from there."""
        anchor = self._predictor.anchored(at.mistakes)
        problem = self._predictor.problem(anchor)
        refitted = [fit(problem, own.mistakes) for own in found]
        return [Candidate(own, anchor, problem) for own in fitting(problem, refitted)]

    def _with_the_rivals_own_field(self, candidates: list[Candidate]) -> list[Candidate]:
        """The first two are not to be parted by the network's error in going from one to the other."""
        listed = ranked([own.weighed for own in candidates]).listed
        if len(listed) < 2 or not self._predictor.reference.is_quick:
            return candidates
        _, anchor, problem = candidates[0]
        first, second = (problem.predict(own.mistakes, problem.unused) for own in listed[:2])
        if np.abs((first - second) / problem.sigma).max() < _TELLS_APART:
            return candidates
        rival = listed[1] if listed[0].mistakes.keys() == anchor.mistakes.keys() else listed[0]
        again = self.anchored(rival, [rival])
        return again + [own for own in candidates if own.weighed.explanation is not rival] if again else candidates

    def _confirmed(self, found: Sequence[Explanation], weighed: Sequence[Weighed]) -> list[Candidate]:
        """Each from the field of the likeliest, and its nearest rival from its own. `weighed` are those that fit."""
        if weighed:
            likeliest = weighed[0].explanation
        elif found and found[0].misfit < _NEAR * len(self.problem.observed):
            likeliest = found[0]
        else:
            return []
        near = [own for own in found if own.misfit < 4 * likeliest.misfit + 40]
        near = near[:_ALWAYS_AGAIN] + [own for own in near[_ALWAYS_AGAIN:] if own.misfit < near[0].misfit + _IN_REACH]
        candidates = self.anchored(likeliest, near)
        return sorted(self._with_the_rivals_own_field(candidates), key=lambda own: own.weighed.sharp)

    @cached_property
    def finding(self) -> Finding:
        """The likeliest mistakes, given that the result is not sound."""
        candidates = self._confirmed(self.singles, self.weighed_singles)
        first = next(iter(candidates), None)
        if first is None or could_be_beaten(first.weighed.explanation, 2):
            problem = first.problem if first else self.problem
            found = self.explanations(problem, in_pairs=True)
            pairs = self._confirmed(found, fitting(problem, found))
            if _least_cautious(pairs) < _least_cautious(candidates):
                candidates += pairs
        if candidates:
            first = min(candidates, key=lambda own: own.weighed.sharp)
            ranking = ranked([own.weighed for own in candidates])
            return Finding(first.weighed.explanation, first.anchor, first.problem, ranking)
        return self.partial

    @cached_property
    def partial(self) -> Finding:
        """What accounts for most of the discrepancy, if anything does."""
        if partial := nearest(self.problem, self._curves):
            return replace(self.as_stated, best=partial, problem=self.problem, ranking=Ranking([partial], []))
        return self.as_stated
