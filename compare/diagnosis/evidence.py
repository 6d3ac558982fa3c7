"""How probable the clues make an explanation: Laplace's approximation of its marginal likelihood, times its prior odds.

A score is −2 ln of that, so it is on the scale of χ², and lower is likelier. Unlike a misfit, it charges an explanation
for each value that it is free to choose.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.optimize import lsq_linear

from ...physics.constants import Array
from .fitting import Problem, refit
from .suspect import Explanation, Suspect

# Against any one of the usual mistakes, before the clues are seen; and against the last cause that is still listed.
LONG_ODDS = 33.0
LONG_ODDS_SCORE = 2 * math.log(LONG_ODDS)
# Errors far below the tolerances go together, so odds that rest on those are cut a thousandfold before they decide.
SHARP_DOUBT = 2 * math.log(1000)

# The tolerances are for the roughest model that is sound, and theirs may err by only these shares of them.
_FINENESSES = (1.0, 1 / 3, 1 / 9)
_CERTAIN = math.log(1e9)
_SAME_LAW = 0.15  # of an allowance, which is left where their correlation is ours


class Weighed(NamedTuple):
    explanation: Explanation  # fitted as the likeliest kind of model would have it
    cautious: float  # the score if theirs is the roughest model that is sound
    independent: float  # if it may be finer, with correlations of its own
    sharp: float  # and if it may also have ours


def odds_of(score: float, against: float) -> float:
    return math.exp(min((against - score) / 2, _CERTAIN))


def effect_of(problem: Problem, suspect: Suspect, value: float) -> Array:
    """Of that mistake alone, on each clue."""
    return np.nan_to_num(problem.glance({suspect: value}) - problem.glance({}))


def is_imitable(problem: Problem, effect: Array) -> bool:
    """Whether one kind of correlation, within its range, can have that effect to a standard deviation."""
    leeway = problem.leeway
    wanted = effect / problem.sigma
    for kind in ("", *leeway.kinds):
        free = np.isin(leeway.laws, ["", kind])
        changes = problem.allowances[:, free] / problem.sigma[:, None]
        left = lsq_linear(changes, wanted, (leeway.lowest[free], 1), method="bvls").fun if free.any() else wanted
        if np.abs(left).max() <= 1:
            return True
    return False


def prior_score(explanation: Explanation) -> float:
    """Before the clues are seen, beside a sound model's."""
    return explanation.rarity + LONG_ODDS_SCORE * len(explanation.mistakes)


def _score(problem: Problem, fitted: Explanation, effects: Array) -> float:
    """A free value is expected to be about as far off as it turns out, so its scale and range favour no mistake."""
    covariance = problem.covariance + effects.T @ effects
    return fitted.misfit + float(np.linalg.slogdet(covariance)[1]) + prior_score(fitted)


def _with_our_laws(problem: Problem, but: str = "") -> Problem:
    leeway = problem.leeway
    is_ours = (leeway.laws != "") & (leeway.laws != but)
    return replace(problem, leeway=leeway._replace(spread=leeway.spread * np.where(is_ours, _SAME_LAW, 1.0)))


def _kinds_of_model(problem: Problem) -> Iterator[tuple[Problem, float]]:
    """Each with its prior weight: correlations of its own, all ours, and all ours but one kind."""
    kinds = problem.leeway.kinds
    laws = [(problem, 1.0), (_with_our_laws(problem), 1.0)]
    laws += [(_with_our_laws(problem, but=kind), 1 / len(kinds)) for kind in kinds]
    for own, weight in laws:
        for fineness in _FINENESSES:
            yield replace(own, tolerance=own.tolerance * fineness), weight


def _together(scores: list[float]) -> float:
    return -2 * float(np.logaddexp.reduce(np.divide(scores, -2)))


def weighed(problem: Problem, fitted: Explanation) -> Weighed:
    free = [effect_of(problem, suspect, value) for suspect, value in fitted.mistakes.items() if suspect.scale]
    effects = np.reshape(free, (len(free), len(problem.observed)))
    refitted = []
    scores = []
    for supposed, weight in _kinds_of_model(problem):
        refitted.append(refit(supposed, fitted))
        scores.append(_score(supposed, refitted[-1], effects) - 2 * math.log(weight))
    likeliest = refitted[int(np.argmin(scores))]
    likeliest = problem.explanation(likeliest.mistakes, likeliest.shares, likeliest.predicted)
    # The finest kind is left out of the list's score, as one clue that a mesh misses can upset it.
    independent = _together(scores[: len(_FINENESSES) - 1])
    # A rough model's errors go together, so a further mistake mops them up more easily than the scores suppose.
    doubt = LONG_ODDS_SCORE * max(len(fitted.mistakes) - 1, 0)
    return Weighed(likeliest if likeliest.fits else fitted, scores[0], independent + doubt, _together(scores) + doubt)
