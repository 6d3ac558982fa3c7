"""What the clues would be under given mistakes: a field, plus the network's change from that field's own case."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ...compare.diagnosis.clue import Clue
from ...compare.diagnosis.fitting import Problem, allowance_changes
from ...compare.diagnosis.sketch import Sketch, Solved
from ...compare.diagnosis.suspect import Explanation, Mistakes
from ...physics.constants import Array
from ...tables.errors import HeliocheckError
from ...tables.units import CELSIUS
from .allowances import Allowance, leeway_of
from .mistake import Mistake
from .reference import Reference
from .sketching import OUTLET_ERROR, sketch_of
from .variant import Settings

# The network's change is this far off the field's: as a share of each clue's own, and of the largest temperature's.
_OWN_ERROR, _SHARED_ERROR = 0.05, 0.01
_ANCHORED_ERROR = 0.005  # of the whole discrepancy, which remains when the field has been solved nearby
_ROUGH = {"solver.tolerance": 0.25}


class Anchor(NamedTuple):
    """The two models on one and the same case."""

    solved: Solved
    sketch: Sketch
    mistakes: Mistakes


def settings_of(mistakes: Mistakes) -> Settings:
    settings = {}
    for mistake, value in mistakes.items():
        assert isinstance(mistake, Mistake)
        settings |= mistake.settings(value)
    return settings


class Predictor:
    def __init__(
        self,
        reference: Reference,
        solved: Solved,
        points: Array,
        clues: Sequence[Clue],
        allowances: Sequence[Allowance],
    ) -> None:
        self.reference = reference
        self.clues = clues
        self.allowances = allowances
        self.observed = np.array([clue.observed for clue in clues])
        self.unused = np.zeros(len(allowances))
        self.stated = Anchor(solved, reference.sketch, {})
        self._points = points
        self._sketches: dict[tuple, tuple[Sketch | None, Array]] = {}
        self._anchors: dict[frozenset, Anchor] = {}

    def _sketched(self, mistakes: Mistakes, shares: Array, is_rough: bool = False) -> tuple[Sketch | None, Array]:
        key = (frozenset(mistakes.items()), is_rough, *shares.tolist())
        if key not in self._sketches:
            used = {own.key: own.value(share) for own, share in zip(self.allowances, shares, strict=True) if share}
            used |= _ROUGH if is_rough else {}
            try:
                sketch = sketch_of(self.reference.variants, {**settings_of(mistakes), **used})
                self._sketches[key] = sketch, self._of_sketch(sketch)
            except (HeliocheckError, ArithmeticError, ValueError):  # a wild mistake may have no answer
                self._sketches[key] = None, np.full(len(self.clues), np.nan)
        return self._sketches[key]

    def sketch(self, mistakes: Mistakes, shares: Array | None = None) -> Sketch:
        """The stated case's, where the models have no answer."""
        return self._sketched(mistakes, self.unused if shares is None else shares)[0] or self.stated.sketch

    def _of_sketch(self, sketch: Sketch) -> Array:
        return np.array([clue.of_sketch(sketch) for clue in self.clues])

    def of_field(self, anchor: Anchor) -> Array:
        return np.array([clue.of_field(anchor.solved) for clue in self.clues])

    def anchored(self, mistakes: Mistakes) -> Anchor:
        """With the field solved for those mistakes, if it has an answer."""
        key = frozenset(mistakes.items())
        if key not in self._anchors:
            self._anchors[key] = self._solved_for(mistakes)
        return self._anchors[key]

    def _solved_for(self, mistakes: Mistakes) -> Anchor:
        settings = {key: value for key, value in settings_of(mistakes).items() if key != OUTLET_ERROR}
        try:
            sketch = sketch_of(self.reference.variants, settings)
            return Anchor(self.reference.solved(settings, sketch, self._points), sketch, mistakes)
        except HeliocheckError:
            return self.stated._replace(mistakes=mistakes)

    def problem(self, anchor: Anchor, is_search: bool = True) -> Problem:
        """A search goes far from the anchor, so its tolerances allow for the network's error on the way."""
        ours = self.of_field(anchor)
        offset = ours - self._of_sketch(anchor.sketch)

        def predict(mistakes: Mistakes, shares: Array) -> Array:
            return offset + self._sketched(mistakes, shares)[1]

        def glance(mistakes: Mistakes) -> Array:
            return self._sketched(mistakes, self.unused, is_rough=True)[1]

        tolerance = np.array([clue.tolerance for clue in self.clues])
        if anchor.sketch.series:
            tolerance += [clue.while_warming for clue in self.clues]
        if is_search:
            away = np.abs(self.observed - ours)
            is_temperature = np.array([clue.unit in (CELSIUS, "K") for clue in self.clues])
            tolerance += _OWN_ERROR * away + _SHARED_ERROR * is_temperature * away[is_temperature].max(initial=0)
            tolerance += _ANCHORED_ERROR * np.abs(self.observed - self.of_field(self.stated))
        columns = allowance_changes(predict, anchor.mistakes, len(self.allowances))
        return Problem(self.observed, tolerance, predict, glance, columns, leeway_of(self.allowances))

    def scalars(self, anchor: Anchor, mistakes: Mistakes, shares: Array | None = None) -> dict[str, float]:
        moved = self.sketch(mistakes, shares).scalars
        base = anchor.sketch.scalars
        return {
            key: value + moved[key] - base[key] if key in moved and key in base else value
            for key, value in anchor.solved.scalars.items()
        }

    def at_points(self, anchor: Anchor, explanation: Explanation, spreading: sparse.csr_array) -> Array:
        moved = self.sketch(explanation.mistakes, explanation.shares)
        return anchor.solved.at_points + spreading @ (moved.profile - anchor.sketch.profile).ravel()
