"""A mistake that may have been made, and a set of them fitted to the clues."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...physics.constants import Array

# How often a mistake is made, against the usual ones. They order what the clues cannot tell apart.
USUAL, LESS_USUAL, RARE = 1.0, 0.3, 0.02


class Scale(NamedTuple):
    """One on which the response to a value is nearly straight."""

    of: Callable[[float], float]
    back: Callable[[float], float]


LINEAR = Scale(float, float)
LOGARITHMIC = Scale(math.log, math.exp)
RECIPROCAL = Scale(lambda value: 1 / value, lambda position: 1 / position)


@dataclass(frozen=True, eq=False)
class Suspect:
    """A value that may lie anywhere among `trials` and `stated`; or, with no `scale`, the one value in `trials`."""

    name: str
    stated: float
    trials: tuple[float, ...]
    scale: Scale | None = None
    odds: float = USUAL
    touches: frozenset[str] = frozenset()  # two suspects that touch the same thing do not act together

    @property
    def positions(self) -> Array:
        """Of the trials and the stated value, in order along its scale."""
        assert self.scale
        return np.unique([self.scale.of(value) for value in (*self.trials, self.stated)])


Mistakes = Mapping[Suspect, float]
# The clues under those mistakes, with each allowance used to that share of its limit. NaN where there is no answer.
Predict = Callable[[Mistakes, Array], Array]


def rarity_of(mistakes: Mistakes) -> float:
    """On the scale of χ², beside as many of the usual ones."""
    return sum(-2 * math.log(suspect.odds) for suspect in mistakes)


@dataclass(frozen=True, eq=False)
class Explanation:
    mistakes: Mistakes
    shares: Array  # of each allowance
    predicted: Array
    misfit: float  # χ², of the clues and the allowances together
    fits: bool  # whether every clue is within its tolerance
    slopes: Array | None = None  # (clue, unknown), if it was fitted

    @property
    def rarity(self) -> float:
        return rarity_of(self.mistakes)
