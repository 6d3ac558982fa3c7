"""One number that the other solver's result shows, and how to predict it."""

from collections.abc import Callable
from typing import NamedTuple

from .sketch import Sketch, Solved


class Clue(NamedTuple):
    """`tolerance` is for what no allowance describes: rounding, interpolation and small differences of shape."""

    label: str
    unit: str
    observed: float
    tolerance: float
    of_field: Callable[[Solved], float]
    of_sketch: Callable[[Sketch], float]
    key: str = ""  # what it shows, if the ledger can use it: a quantity, or a part whose mean it is
    while_warming: float = 0.0  # a further tolerance, for a collector that has not settled
