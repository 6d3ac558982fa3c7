"""A cloud in our frame, with each point in its part."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...case.collector import Collector
from ...case.tube_path import tube_paths
from ...physics.constants import Array
from .frame import Frame
from .height import SIDE_SLACK, SLACK
from .levels import SAME_PLACE, levels_of
from .stack import ABSORBER, AIR_SPACE, BACK, CHANNEL, COOLANT, OUTSIDE, RIM, Layer, span_of, stack_of
from .weights import area_weights

_BESIDE = 1e-4  # m; coordinates along the sheet are larger, and so rounded more coarsely
_FEWEST_FOR_A_MEAN = 24


def tube_distance(points: Array, collector: Collector) -> Array:
    """In the plane, from the nearest straight tube's centre line."""
    across = points[:, 1 if collector.passes_across else 0]
    return np.abs(across % collector.pitch - collector.pitch / 2)


def end_distance(points: Array, collector: Collector) -> Array:
    """From the nearer of the two edges at which the straight tubes end."""
    along = points[:, 0 if collector.passes_across else 1]
    return np.minimum(along, collector.pass_length - along)


def bend_zone(points: Array, collector: Collector) -> Array:
    """Where bends or headers lie, which each model draws in its own way."""
    if len(tube_paths(collector)[0]) > 2:
        return end_distance(points, collector) < collector.pitch / 2 + 2 * collector.tubes.outer_diameter
    return end_distance(points, collector) < 2 * collector.tubes.header_bore


def _around_the_tubes(points: Array, collector: Collector) -> Array:
    """Our field has insulation there, and another model may have tubes, coolant or a pipe network's nodes."""
    reach = max(1.2 * collector.tubes.outer_diameter, 6e-3)
    is_shallow = points[:, 2] > -max(reach, 0.15 * collector.insulation.thickness)
    return is_shallow & ((tube_distance(points, collector) < reach) | bend_zone(points, collector))


def _in_a_sheet(heights: Array, sheet: Layer, levels: Array) -> Array:
    """A model of another gauge has its nodes just beside the sheet."""
    reach = sheet.thickness / 2 + SAME_PLACE
    nearest = np.abs(levels - sheet.middle).min(initial=np.inf)
    if reach < nearest <= reach + SLACK / 2:
        reach = nearest + SAME_PLACE
    return np.abs(heights - sheet.middle) <= reach


@dataclass(frozen=True, eq=False)
class Placed:
    collector: Collector
    frame: Frame
    points: Array  # in our frame
    temperature: Array
    is_solid: Array

    @cached_property
    def stack(self) -> dict[str, Layer]:
        return stack_of(self.collector)

    @cached_property
    def _overhang(self) -> Array:
        """How far each point lies beyond the absorber's outline; negative within it."""
        x, y, _ = self.points.T
        return np.max([-x, x - self.collector.width, -y, y - self.collector.length], axis=0)

    @property
    def edge_distance(self) -> Array:
        return -self._overhang

    @property
    def inner_margin(self) -> float:
        """From an edge, beyond which its mark on the insulation has died away."""
        collector = self.collector
        return 1.5 * min(collector.insulation.thickness, min(collector.width, collector.length) / 5)

    @cached_property
    def levels(self) -> Array:
        heights = self.points[self._overhang <= SAME_PLACE, 2]
        return levels_of(heights) if len(heights) else heights

    @cached_property
    def everywhere(self) -> dict[str, Array]:
        """The indices of each part's points, with or without a temperature."""
        collector = self.collector
        heights = self.points[:, 2]
        names = [*self.stack, RIM, COOLANT, OUTSIDE]
        parts = np.searchsorted([layer.high for layer in self.stack.values()][:-1], heights)
        for number, layer in enumerate(self.stack.values()):
            if layer.is_sheet:
                parts[_in_a_sheet(heights, layer, self.levels)] = number
        if not collector.tubes.is_slot:
            is_behind = np.isin(parts, [names.index(name) for name in (BACK, AIR_SPACE) if name in names])
            parts[is_behind & _around_the_tubes(self.points, collector)] = names.index(COOLANT)
        is_channel = parts == (names.index(CHANNEL) if CHANNEL in names else -1)
        parts[~self.is_solid & ~is_channel] = names.index(COOLANT)
        # Points that end just past the outline are of a sheet that is a little large, or placed a little aside.
        reach = self._overhang[self.is_solid].max(initial=0)
        if collector.has_rim and reach > min(collector.rim_width / 4, SIDE_SLACK):
            parts[self.is_solid & (self._overhang > SAME_PLACE)] = names.index(RIM)
        bottom, top = span_of(self.stack)
        is_outside = (
            (self._overhang > collector.rim_width + SLACK) | (heights < bottom - SLACK) | (heights > top + SLACK)
        )
        parts[is_outside] = names.index(OUTSIDE)
        members = {name: np.flatnonzero(parts == number) for number, name in enumerate(names)}
        return {name: own for name, own in members.items() if len(own)}

    @cached_property
    def members(self) -> dict[str, Array]:
        """Those with a temperature."""
        known = {name: own[np.isfinite(self.temperature[own])] for name, own in self.everywhere.items()}
        return {name: own for name, own in known.items() if len(own)}

    @cached_property
    def weights(self) -> Array:
        """Within each layer they add up to one. Points that are in none count alike."""
        size = (self.collector.width, self.collector.length)
        weights = np.zeros(len(self.points))
        for name, own in self.members.items():
            weights[own] = area_weights(self.snapped[own], *size) if name in self.stack else 1 / len(own)
        return weights

    @cached_property
    def snapped(self) -> Array:
        """The points, each moved just inside its own layer."""
        points = self.points.copy()
        hair = 1e-6
        for name, layer in self.stack.items():
            own = self.everywhere.get(name, [])
            low = [hair, hair, layer.low + hair]
            high = [self.collector.width - hair, self.collector.length - hair, layer.high - hair]
            points[own] = np.clip(points[own], low, high)
        return points

    def covers(self, name: str) -> bool:
        """Whether a layer's points are spread over all of it, so that their mean is the layer's."""
        own = self.members.get(name, [])
        if len(own) < _FEWEST_FOR_A_MEAN:
            return False
        size = (self.collector.width, self.collector.length)
        quarters = np.floor(self.snapped[own, :2] / size * [2, 4]) @ [4, 1]
        return len(np.unique(quarters)) == 8 and bool(
            np.all(np.ptp(self.snapped[own, :2], axis=0) > np.multiply(size, 0.6))
        )

    def mean(self, name: str) -> float:
        own = self.members[name]
        return float(self.weights[own] @ self.temperature[own])

    @property
    def plate(self) -> dict[str, float]:
        """Its mean and maximum under `run`'s keys, if the points cover it."""
        if not self.covers(ABSORBER):
            return {}
        hottest = float(self.temperature[self.members[ABSORBER]].max())
        return {"absorber_mean_temperature": self.mean(ABSORBER), "absorber_max_temperature": hottest}

    @property
    def has_nodes(self) -> bool:
        """And not cell centres: some lie on the absorber's outline."""
        own = self.members.get(ABSORBER, [])
        return bool(np.any(np.abs(self._overhang[own]) <= _BESIDE))
