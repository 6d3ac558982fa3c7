"""How probable the clues make an explanation: Laplace's approximation of its marginal likelihood, times its prior odds.

A score is −2 ln of that, so it is on the scale of χ², and lower is likelier. Unlike a misfit, it charges an explanation
for each value that it is free to choose.
"""

import math
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.special import logsumexp

from ...physics.constants import Array
from .fitting import Problem, refit
from .suspect import Explanation, Suspect

# Against any one of the usual mistakes, before the clues are seen; and against the last cause that is still listed.
LONG_ODDS = 33.0
LONG_ODDS_SCORE = 2 * math.log(LONG_ODDS)

# The tolerances are for the roughest model that is sound. Theirs may be finer, and may have our own correlations.
_ERROR_SHARES = (1.0, 1 / 3, 1 / 9)
_LAW_SHARES = (1.0, 0.15)


class Weighed(NamedTuple):
    explanation: Explanation  # fitted as the likeliest kind of model would have it
    cautious: float  # the score if theirs is the roughest model that is sound
    sharp: float  # and if the clues are left to show how fine it is


def effect_of(problem: Problem, suspect: Suspect, value: float) -> Array:
    """Of that mistake alone, on each clue."""
    return np.nan_to_num(problem.glance({suspect: value}) - problem.glance({}))


def _score(problem: Problem, fitted: Explanation, effects: Array) -> float:
    """A free value is expected to be about as far off as it turns out, so its scale and range favour no mistake."""
    covariance = problem.covariance + effects.T @ effects
    prior = fitted.rarity + LONG_ODDS_SCORE * len(fitted.mistakes)
    return fitted.misfit + float(np.linalg.slogdet(covariance)[1]) + prior


def _finer(problem: Problem, error_share: float, law_share: float) -> Problem:
    leeway = problem.leeway
    spread = leeway.spread * np.where(leeway.is_a_law, law_share, 1.0)
    return replace(problem, tolerance=problem.tolerance * error_share, leeway=leeway._replace(spread=spread))


def weighed(problem: Problem, fitted: Explanation) -> Weighed:
    problems = [_finer(problem, *shares) for shares in product(_ERROR_SHARES, _LAW_SHARES)]
    refitted = [refit(own, fitted) for own in problems]
    free = [effect_of(problem, suspect, value) for suspect, value in fitted.mistakes.items() if suspect.scale]
    effects = np.reshape(free, (len(free), len(problem.observed)))
    scores = np.array([_score(finer, own, effects) for finer, own in zip(problems, refitted, strict=True)])
    likeliest = refitted[int(scores.argmin())]
    likeliest = problem.explanation(likeliest.mistakes, likeliest.shares, likeliest.predicted)
    sharp = -2 * float(np.asarray(logsumexp(-scores / 2)))
    return Weighed(likeliest if likeliest.fits else fitted, float(scores[0]), sharp)
