"""The frames in which a cloud has the collector's shape. No temperature plays a part yet."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...case.collector import Collector
from ...physics.constants import Array
from ...results.result import Field
from ...results.sampling import members_of
from ...tables.reading import Reading
from .frame import LENGTH_UNITS, Frame, levellings, mirrorings, rotation_of, uprights
from .height import SIDE_SLACK, SLACK, Lift, lifts, likeliest
from .levels import SAME_PLACE, clustered
from .stack import span_of, stack_of

_MARGIN = 0.03  # of a side, which a resampling may keep clear of the edges
_STRAY_SHARE = 0.005  # of the points at each end, which may be a pipe's stub
_PROBES = 60  # no more points than this are probes, which need not span the collector
_ENOUGH = 200_000
_SMALLEST_PART = 0.02  # of the collector's length; anything fits in a corner if its unit is taken small enough
_NOT_SOLID = re.compile("coolant|fluid|water|tube|pipe|header|bond|ambient|surround|^air(_?domain)?$", re.I)


class Cloud(NamedTuple):
    """Points in the file's own axes, and what the user has said of those."""

    points: Array
    temperature: Array
    is_solid: Array  # False where a point is named as coolant, tube or surrounding air
    reading: Reading

    def is_given(self, option: str) -> bool:
        return option in self.reading.model_fields_set

    @property
    def shape(self) -> Array:
        """The points that give its outline."""
        return self.points[thinned(np.flatnonzero(self.is_solid & np.isfinite(self.temperature)), _ENOUGH)]


class Pose(NamedTuple):
    """Frames that agree on which way is up and on the height, and differ in their mirroring."""

    frames: list[Frame]
    lift: Lift


def thinned(indices: Array, most: int) -> Array:
    """At random, since a stride would beat with the mesh."""
    if len(indices) <= most:
        return indices
    return np.sort(np.random.default_rng(0).choice(indices, most, replace=False))


def cloud_of(field: Field, reading: Reading) -> Cloud:
    """Undoes the origin and the axes that the reader has applied, which it did before the unit was known."""
    points = field.points @ rotation_of(reading.axes) + np.array(reading.origin)
    members = members_of(field)
    is_solid = np.zeros(len(points), dtype=bool)
    for name, own in members.items():
        is_solid[own] |= not _NOT_SOLID.search(name)
    if not is_solid.any():
        is_solid[:] = True
    return Cloud(points, field.temperature, is_solid, reading)


def _half_cells(lines: Array) -> float:
    """The most that may lie beyond the outermost of these, if they are the centres of cells."""
    gaps = np.diff(lines)
    return float(gaps[0] + gaps[-1]) * (0.55 if np.ptp(gaps) < 0.02 * gaps[0] else 1)


def _spans(x: Array, y: Array, collector: Collector) -> bool:
    """Whether they reach across the absorber, but for the half cells at its edges, and no further than its rim."""
    size = np.array([collector.width, collector.length])
    lacking = size - [np.ptp(x), np.ptp(y)]
    if np.any(lacking < -2 * (collector.rim_width + SIDE_SLACK)) or np.any(lacking > size / 3):
        return False
    if np.all(lacking <= SIDE_SLACK):
        return True
    (x_lines, _, x_labels), (y_lines, _, y_labels) = clustered(x), clustered(y)
    columns = len(np.unique(x_labels * len(y_lines) + y_labels))
    if columns < len(x_lines) * len(y_lines) / 3:
        half_cells = 3 * np.sqrt(collector.area / columns)
    else:
        half_cells = np.maximum([_half_cells(x_lines), _half_cells(y_lines)], _MARGIN * size)
    if np.any(np.abs(lacking) < SAME_PLACE):
        return False  # nodes, which lie on the outline one way and fall short of it the other
    return bool(np.all(lacking <= half_cells + SIDE_SLACK))


def _is_lopsided(x: Array, y: Array, collector: Collector) -> bool:
    """Into the rim one way and short of the edges the other, as a nearly square collector is when turned a quarter."""
    lacking = np.array([collector.width - np.ptp(x), collector.length - np.ptp(y)])
    return bool(lacking.min() < -SIDE_SLACK and lacking.max() > SIDE_SLACK)


def _trimmed(points: Array) -> Array:
    low, high = np.quantile(points, [_STRAY_SHARE, 1 - _STRAY_SHARE], axis=0)
    return points[np.all((points >= low - SIDE_SLACK) & (points <= high + SIDE_SLACK), axis=1)]


def _share_inside(points: Array, collector: Collector) -> float:
    reach = collector.rim_width + SIDE_SLACK
    bottom, top = span_of(stack_of(collector))
    low = [-reach, -reach, bottom - SLACK]
    high = [collector.width + reach, collector.length + reach, top + SLACK]
    return float(np.mean(np.all((points >= low) & (points <= high), axis=1)))


def _corner(values: Array, size: float, rim: float) -> float:
    """Centred on them; but if they are lopsided, an origin at the absorber's edge or centre that nearly fits."""
    low = float(values.min())
    high = float(values.max())
    corner = (low + high - size) / 2
    play = abs(high - low - size - 2 * rim) / 2 + SAME_PLACE
    if rim:
        play = min(play, 0.4 * rim)
    usual = min((0.0, -size / 2, -size), key=lambda own: abs(own - corner))
    if abs(usual - corner) > play:
        return corner
    if abs(usual - corner) > SAME_PLACE:
        lines = clustered(values)[0]
        if np.allclose(lines + lines[::-1], low + high, rtol=0, atol=3 * SAME_PLACE):
            return corner
    return usual


def _centred(unit: str, rotation: Array, points: Array, lift: Lift, collector: Collector) -> Frame:
    x = _corner(points @ rotation[0], collector.width, collector.rim_width)
    y = _corner(points @ rotation[1], collector.length, collector.rim_width)
    return Frame(unit, rotation, np.array([x, y, -lift.shift]) @ rotation, lift.guess)


def _rotations(cloud: Cloud, collector: Collector) -> Iterator[Array]:
    if cloud.is_given("axes"):
        yield rotation_of(cloud.reading.axes)
        return
    for levelling in levellings(collector.tilt):
        yield from (upright @ levelling for upright in uprights())


def _whole(cloud: Cloud, shape: Array, unit: str, collector: Collector) -> Iterator[Pose]:
    """Where the points span the collector, whatever their origin."""
    points = shape * LENGTH_UNITS[unit]
    stack = stack_of(collector)
    bottom, top = span_of(stack)
    sample = points[thinned(np.arange(len(points)), 500)]
    for rotation in _rotations(cloud, collector):
        if np.ptp(sample @ rotation[2]) > top - bottom + 2 * SLACK:
            continue
        x, y, z = rotation @ points.T
        if _spans(x, y, collector):
            mirrored = [rotation] if cloud.is_given("axes") else mirrorings(rotation)
            doubt = 1.0 if _is_lopsided(x, y, collector) else 0.0
            for own_lift in lifts(z, stack, is_upright=rotation[2, 2] == 1):
                lift = own_lift._replace(conformity=own_lift.conformity - doubt)
                yield Pose([_centred(unit, own, points, lift, collector) for own in mirrored], lift)


def _about_the_origin(cloud: Cloud, unit: str, collector: Collector) -> Iterator[Pose]:
    """Where the user has given it, the points may be any part of the collector."""
    shape = cloud.shape
    shape = shape[thinned(np.arange(len(shape)), 5000)]
    for rotation in _rotations(cloud, collector):
        for own in [rotation] if cloud.is_given("axes") else mirrorings(rotation):
            frame = Frame(unit, own, np.array(cloud.reading.origin))
            if _share_inside(frame.apply(shape), collector) >= 1 - 6 * _STRAY_SHARE:
                yield Pose([frame], Lift(0.0, 0.0))


def _as_it_stands(cloud: Cloud, unit: str, collector: Collector) -> Iterator[Pose]:
    """Probes, a line or an upright section cannot be placed by their outline."""
    frame = Frame(unit, rotation_of(cloud.reading.axes), np.zeros(3), "The points are taken to be in our axes.")
    points = frame.apply(cloud.shape)
    is_section = np.ptp(points[:, :2], axis=0).min() < SAME_PLACE
    if (is_section or len(points) <= _PROBES) and _share_inside(points, collector) == 1:
        yield Pose([frame], Lift(0.0, 0.0))


def poses(cloud: Cloud, collector: Collector) -> list[Pose]:
    """Empty if the cloud does not fit. A reader has already turned a unit that was given into metres."""
    units = ["m"] if cloud.reading.length_unit else list(LENGTH_UNITS)
    shape = cloud.shape
    # A part of the collector has no size to tell its unit by.
    is_large = np.ptp(shape, axis=0).max() * LENGTH_UNITS["mm"] > _SMALLEST_PART * collector.length
    usual = units[:2] if is_large else units[:1]
    if cloud.is_given("origin"):
        searches = [_about_the_origin(cloud, unit, collector) for unit in usual]
    else:
        searches = [_as_it_stands(cloud, unit, collector) for unit in usual]
        searches += [_whole(cloud, own, unit, collector) for own in (shape, _trimmed(shape)) for unit in units]
    for search in searches:
        if found := list(search):
            best = likeliest([pose.lift for pose in found])
            return [pose for pose in found if pose.lift in best]
    return []
