"""Clues from a field: weighted means of its layers, and contrasts within them.

Our field is read at the same points with the same weights, so that the error of the averaging cancels.
"""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from ...physics.constants import Array
from ...tables.units import CELSIUS
from ..placement.parts import Placed, end_distance
from ..placement.stack import ABSORBER, BACK, CASING, CHANNEL, RIM, Layer, part_label
from .clue import Clue
from .sketch import Sketch, Solved, along_the_flow, fin_shape

BACK_FACE = "back_face"
_SHEET = 0.25  # K, for the mean of a plate or a pane
_LEAST_DRIVE = 3.0  # K from plate to air, below which the edges leave no mark
_EDGE_SHARE = 0.35  # of that mark, since the absorber's edge is a singular point that no mesh resolves
_LEAST_AREA = 0.01


class FieldClues:
    def __init__(self, placed: Placed, spreading: sparse.csr_array, solved: Solved, sketch: Sketch) -> None:
        self._placed = placed
        self._spreading = spreading
        self._solved = solved
        self._sketch = sketch
        collector = placed.collector
        self._along = along_the_flow(placed.points, collector)
        margin = placed.inner_margin
        self._is_inner = placed.edge_distance > margin
        self._is_border = (placed.edge_distance > margin / 75) & (placed.edge_distance < margin / 3)
        self._drive = abs(sketch.scalars["absorber_mean_temperature"] - sketch.scalars["ambient_temperature"])

    def _mean(self, part: str, chosen: Array | None = None) -> Array | None:
        """The weights of all points for the mean of those `chosen` in a part."""
        own = self._placed.members[part]
        if chosen is not None:
            own = own[chosen[own]]
        weights = np.zeros(len(self._placed.points))
        weights[own] = self._placed.weights[own]
        return weights / weights.sum() if weights.sum() > _LEAST_AREA else None

    def _contrast(self, part: str, first: Array, second: Array) -> Array | None:
        more = self._mean(part, first)
        less = self._mean(part, second)
        return None if more is None or less is None else more - less

    def _clue(
        self, label: str, weights: Array | None, floor: float, share: float = 0.0, key: str = "", edged: bool = False
    ) -> Iterator[Clue]:
        """`share` of a contrast's own size adds to its tolerance.

        A sketch has no edges. If the clue is `edged`, all that it lacks of our field is put down to them.
        """
        if weights is None:
            return
        used = np.flatnonzero(weights)
        own = weights[used]
        row = weights @ self._spreading
        ours = float(own @ self._solved.at_points[used])
        drive = self._sketch.scalars["edge_drive"]
        mark = ours - row @ self._sketch.profile.ravel() if edged else 0.0
        per_kelvin = mark / drive if abs(drive) > _LEAST_DRIVE else 0.0
        yield Clue(
            label,
            CELSIUS if own.sum() > 0.5 else "K",
            float(own @ self._placed.temperature[used]),
            floor + share * abs(ours) + _EDGE_SHARE * abs(mark),
            lambda solved: float(own @ solved.at_points[used]),
            lambda sketch: float(row @ sketch.profile.ravel()) + per_kelvin * sketch.scalars["edge_drive"],
            key,
        )

    def _gradient(self, part: str, floor: float, share: float) -> Iterator[Clue]:
        weights = self._contrast(part, self._along > 2 / 3, self._along < 1 / 3)
        return self._clue(f"{part_label(part)}, last third less first", weights, floor, share)

    def _plate(self) -> Iterator[Clue]:
        collector = self._placed.collector
        points = self._placed.points
        scalars = self._sketch.scalars
        rise = abs(scalars["temperature_rise"])
        # A film that is uniform and one that develops along the tube share out the same mean differently.
        film = abs(scalars["plate_over_coolant"])
        # Few cells along the flow miss the coolant's warming by the square of their share of the way.
        steps = np.diff(np.unique(self._along[self._placed.members[ABSORBER]]))
        coarse = 0.5 * rise * min(steps.max(initial=0.0), 1 / 3) ** 2
        yield from self._clue("Plate mean", self._mean(ABSORBER), _SHEET, key=ABSORBER)
        yield from self._gradient(ABSORBER, 0.15 + 0.05 * film + coarse, 0.005)
        is_middle = np.abs(self._along - 0.5) < 1 / 6
        bow = self._contrast(ABSORBER, is_middle, ~is_middle)
        yield from self._clue("Plate, middle third less the others", bow, 0.15 + 0.03 * film + coarse)
        if collector.tubes.is_slot:
            return
        fin = fin_shape(points, collector)
        is_end = end_distance(points, collector) < min(0.06, collector.pass_length / 8)
        fins = self._contrast(ABSORBER, (fin > 1.0) & ~is_end, (fin <= 1.0) & ~is_end)
        yield from self._clue("Plate, between the tubes less near them", fins, 0.15, 0.1)
        ends = self._contrast(ABSORBER, is_end, ~is_end)
        yield from self._clue("Plate, at the tubes' ends less elsewhere", ends, 0.3 + 0.15 * film, 0.25)

    def _insulation(self, layer: Layer) -> Iterator[Clue]:
        """A warming insulation has a curved profile, which a few cells follow only roughly."""
        is_outer = self._placed.points[:, 2] < layer.low + 0.4 * layer.thickness
        outer = self._mean(BACK, self._is_inner & is_outer)
        inner = self._mean(BACK, self._is_inner & ~is_outer)
        has_casing = CASING in self._placed.stack
        key = "" if CASING in self._placed.members else BACK_FACE
        parts = [
            *self._clue("Insulation, outer part", outer, _SHEET + 0.005 * self._drive, key=key, edged=has_casing),
            *self._clue("Insulation, inner part", inner, 0.5 + 0.04 * self._drive),
        ]
        levels = len(np.unique(self._placed.snapped[self._placed.members[BACK], 2].round(4)))
        curved = (0.02 + 0.08 / levels**2) * self._drive
        yield from (clue._replace(while_warming=curved) for clue in parts)
        if self._placed.collector.has_rim:
            border = self._contrast(BACK, self._is_border, self._is_inner)
            # Where their points show a rim, what is left to differ is how coarsely it is meshed.
            floor = 0.5 + (0.06 if RIM in self._placed.members else 0.02) * self._drive
            yield from self._clue("Insulation, at its edge less within", border, floor, edged=True)

    def _layer(self, layer: Layer) -> Iterator[Clue]:
        name = layer.name
        label = f"{part_label(name)} mean"
        if name == ABSORBER:
            yield from self._plate()
        elif name == BACK:
            yield from self._insulation(layer)
        elif name == CASING:
            yield from self._clue(label, self._mean(name), _SHEET, key=BACK_FACE, edged=True)
        elif layer.is_sheet:
            yield from self._clue(label, self._mean(name), _SHEET + 0.003 * self._drive, key=name)
            yield from self._gradient(name, 0.3, 0.12)
        elif name == CHANNEL:
            # A resolved flow has boundary layers, so its mean by volume is not the mixed one.
            yield from self._clue(label, self._mean(name), 0.5 + 0.3 * abs(self._sketch.scalars["plate_over_coolant"]))
        else:
            # Resolved air is level in its core, and ours falls evenly.
            yield from self._clue(label, self._mean(name), 1.0 + 0.2 * self._drive)

    def __iter__(self) -> Iterator[Clue]:
        for layer in reversed(self._placed.stack.values()):
            if layer.name in self._placed.members:
                yield from self._layer(layer)
        if RIM in self._placed.members:
            yield from self._clue("Rim mean", self._mean(RIM), 0.5 + 0.02 * self._drive, edged=True)
