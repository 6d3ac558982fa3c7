"""Search the mistakes for those that explain a result better than a sound model does."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...compare.diagnosis.evidence import LONG_ODDS, LONG_ODDS_SCORE, Weighed, effect_of, odds_of, weighed
from ...compare.diagnosis.fitting import Problem, fit
from ...compare.diagnosis.ranking import Ranking, explanations, fitting, nearest, ranked
from ...compare.diagnosis.screening import Curve, curve_of
from ...compare.diagnosis.suspect import Explanation, Suspect
from .predictor import Anchor, Predictor

_NEAR = 9.0  # of χ² for each clue: as if every one were at its tolerance
_LEAST_EFFECT = 2.0  # tolerances; a smaller mistake is within what a sound model may do, whatever the odds
_FREE_VALUE = 3.0  # about the least that a score charges for one
_TELLS_APART = 0.1  # standard deviations
_SHARP_MARGIN = 1000.0  # by which odds are cut that rest on less than the tolerances, as errors there go together


@dataclass(frozen=True)
class Finding:
    """`best` has no mistakes if the result agrees, or if none comes near."""

    best: Explanation
    anchor: Anchor
    problem: Problem
    ranking: Ranking = field(default_factory=lambda: Ranking([], []))


class Suspicion(NamedTuple):
    """Of a result that a sound model fits: the mistake that does best, and its odds against that model."""

    explanation: Explanation
    odds: float


class _Candidate(NamedTuple):
    weighed: Weighed
    anchor: Anchor
    problem: Problem


def _could_be_beaten(explanation: Explanation, count: int) -> bool:
    """By one with `count` mistakes, which can gain no more than the misfit."""
    more = count - len(explanation.mistakes)
    return not explanation.fits or explanation.misfit > more * LONG_ODDS_SCORE + (count - 1) * _FREE_VALUE


def _least_cautious(candidates: Sequence[_Candidate]) -> float:
    return min((own.weighed.cautious for own in candidates), default=np.inf)


class Search:
    def __init__(self, predictor: Predictor, suspects: Sequence[Suspect], as_stated: Finding) -> None:
        self._predictor = predictor
        self._suspects = suspects
        self._as_stated = as_stated
        self._progress = predictor.reference.progress

    def _report(self, doing: str, done: int = 0, total: int = 1) -> None:
        if self._progress:
            self._progress(doing, done, total)

    @cached_property
    def _problem(self) -> Problem:
        return self._predictor.problem(self._predictor.stated)

    @cached_property
    def _curves(self) -> list[Curve]:
        curves = []
        for done, suspect in enumerate(self._suspects):
            self._report("Trying the usual mistakes", done, len(self._suspects))
            curves.append(curve_of(suspect, self._problem))
        return [curve for curve in curves if curve]

    def _explanations(self, problem: Problem, in_pairs: bool) -> list[Explanation]:
        curves = self._curves
        self._report("Trying them in pairs" if in_pairs else "Fitting the likeliest")
        return explanations(problem, curves, in_pairs)

    @cached_property
    def _singles(self) -> list[Explanation]:
        return self._explanations(self._problem, in_pairs=False)

    def _matters(self, explanation: Explanation) -> bool:
        least = _LEAST_EFFECT * self._as_stated.problem.tolerance
        effects = (effect_of(self._problem, *mistake) for mistake in explanation.mistakes.items())
        return all(np.any(np.abs(effect) > least) for effect in effects)

    def _rivals(self) -> list[Weighed]:
        """Of a sound model that fits, likeliest first. Neither side has a field of its own yet."""
        found = list(self._singles)
        if _could_be_beaten(self._as_stated.best, 2):
            found += self._explanations(self._problem, in_pairs=True)
        return [own for own in fitting(self._problem, found) if self._matters(own.explanation)]

    def _sharp_suspicion(self, rival: Explanation) -> Suspicion:
        """Its own field may match far more closely than the tolerances ask."""
        confirmed = self._anchored(rival, [rival])
        if not confirmed:
            return Suspicion(rival, 0.0)
        own, _, problem = confirmed[0]
        sound = weighed(problem, fit(problem, {}))
        return Suspicion(own.explanation, odds_of(own.sharp, sound.sharp) / _SHARP_MARGIN)

    @cached_property
    def suspicion(self) -> Suspicion | None:
        stated = self._as_stated.best
        if not stated.fits or stated.misfit < _FREE_VALUE or not (rivals := self._rivals()):
            return None
        sound = weighed(self._problem, fit(self._problem, {}))
        suspicions = [Suspicion(own.explanation, odds_of(own.cautious, sound.cautious)) for own in rivals]
        cautious = max(suspicions, key=lambda own: own.odds)
        no_films = [own.explanation for own in rivals if not any(one.is_a_film for one in own.explanation.mistakes)]
        if no_films and 1 / LONG_ODDS < cautious.odds <= 1:
            return max(cautious, self._sharp_suspicion(no_films[0]), key=lambda own: own.odds)
        return cautious

    def _anchored(self, at: Explanation, found: Sequence[Explanation]) -> list[_Candidate]:
        """Those that fit when the field is solved for `at`, and they are fitted again from there."""
        anchor = self._predictor.anchored(at.mistakes)
        problem = self._predictor.problem(anchor)
        refitted = [fit(problem, own.mistakes) for own in found]
        return [_Candidate(own, anchor, problem) for own in fitting(problem, refitted)]

    def _with_the_rivals_own_field(self, candidates: list[_Candidate]) -> list[_Candidate]:
        """The first two are not to be parted by the network's error in going from one to the other."""
        listed = ranked([own.weighed for own in candidates]).listed
        if len(listed) < 2 or not self._predictor.reference.is_quick:
            return candidates
        _, anchor, problem = candidates[0]
        first, second = (problem.predict(own.mistakes, problem.unused) for own in listed[:2])
        if np.abs((first - second) / problem.sigma).max() < _TELLS_APART:
            return candidates
        rival = listed[1] if listed[0].mistakes.keys() == anchor.mistakes.keys() else listed[0]
        again = self._anchored(rival, [rival])
        return again + [own for own in candidates if own.weighed.explanation is not rival] if again else candidates

    def _confirmed(self, problem: Problem, found: Sequence[Explanation]) -> list[_Candidate]:
        """Each from the field of the likeliest, and its nearest rival from its own."""
        promising = [own.explanation for own in fitting(problem, found)]
        promising = promising or [own for own in found if own.misfit < _NEAR * len(problem.observed)]
        if not promising:
            return []
        worst = 4 * promising[0].misfit + 40
        candidates = self._anchored(promising[0], [own for own in found if own.misfit < worst])
        return sorted(self._with_the_rivals_own_field(candidates), key=lambda own: own.weighed.sharp)

    @cached_property
    def finding(self) -> Finding:
        if self._as_stated.best.fits and not (self.suspicion and self.suspicion.odds > 1):
            return self._as_stated
        candidates = self._confirmed(self._problem, self._singles)
        first = next(iter(candidates), None)
        if first is None or _could_be_beaten(first.weighed.explanation, 2):
            problem = first.problem if first else self._problem
            pairs = self._confirmed(problem, self._explanations(problem, in_pairs=True))
            if _least_cautious(pairs) < _least_cautious(candidates):
                candidates += pairs
        if candidates:
            first = min(candidates, key=lambda own: own.weighed.sharp)
            ranking = ranked([own.weighed for own in candidates])
            return Finding(first.weighed.explanation, first.anchor, first.problem, ranking)
        if partial := nearest(self._problem, self._curves):
            return replace(self._as_stated, best=partial, problem=self._problem, ranking=Ranking([partial], []))
        return self._as_stated
