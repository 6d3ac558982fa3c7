"""A result that a sound model fits may still be likelier to have a mistake, which the allowances together imitate."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...compare.diagnosis.evidence import LONG_ODDS, SHARP_DOUBT, Weighed, effect_of, is_imitable, odds_of, weighed
from ...compare.diagnosis.fitting import Problem, fit
from ...compare.diagnosis.ranking import fitting
from ...compare.diagnosis.suspect import Explanation
from ...physics.constants import Array
from .search import FREE_VALUE, Search, could_be_beaten

_LEAST_EFFECT = 2.0  # tolerances; a smaller mistake is within what a sound model may do, whatever the odds
_LOOKS_ALIKE = 0.01  # odds
MOST_ODDS = 1.0  # on a mistake, for the result to pass


class Suspicion(NamedTuple):
    explanation: Explanation
    odds: float  # on it, against a sound model


def _sound(problem: Problem) -> Weighed:
    return weighed(problem, fit(problem, {}))


def _effects(search: Search, explanation: Explanation) -> list[Array]:
    return [effect_of(search.problem, suspect, value) for suspect, value in explanation.mistakes.items()]


def _cautious(search: Search, rivals: Sequence[Weighed]) -> list[Suspicion]:
    """In the order of their sharp scores. Neither they nor the sound model have a field of their own yet."""
    least = _LEAST_EFFECT * search.as_stated.problem.tolerance
    sound = _sound(search.problem)
    return [
        Suspicion(rival.explanation, odds_of(rival.cautious, sound.cautious))
        for rival in rivals
        if all(np.any(np.abs(effect) > least) for effect in _effects(search, rival.explanation))
    ]


def _sharp(search: Search, rival: Explanation) -> list[Suspicion]:
    """Its own field may match far more closely than the tolerances ask. So might one other correlation's."""
    if any(is_imitable(search.as_stated.problem, effect) for effect in _effects(search, rival)):
        return []
    return [
        Suspicion(own.explanation, odds_of(own.sharp + SHARP_DOUBT, _sound(problem).sharp))
        for own, _, problem in search.anchored(rival, [rival])
    ]


def _greatest_odds(suspicions: Sequence[Suspicion]) -> float:
    return max((own.odds for own in suspicions), default=0.0)


def suspicions_of(search: Search) -> list[Suspicion]:
    """Likeliest first. None if no sound model fits, or one fits so easily that no mistake could beat it."""
    stated = search.as_stated.best
    if not stated.fits or stated.misfit < FREE_VALUE:
        return []
    suspicions = _cautious(search, search.weighed_singles)
    if 1 / LONG_ODDS < _greatest_odds(suspicions) <= MOST_ODDS:
        suspicions += _sharp(search, suspicions[0].explanation)
    if _greatest_odds(suspicions) <= MOST_ODDS and could_be_beaten(stated, 2):
        pairs = search.explanations(search.problem, in_pairs=True)
        suspicions += _cautious(search, fitting(search.problem, pairs))
    return sorted(suspicions, key=lambda own: own.odds, reverse=True)


def look_alikes_of(search: Search) -> list[Explanation]:
    """The single mistakes that would give much the same result as the sound model that fits, likeliest first."""
    suspicions = sorted(_cautious(search, search.weighed_singles), key=lambda own: own.odds, reverse=True)
    return [own.explanation for own in suspicions if own.odds > _LOOKS_ALIKE]
