"""Every point and every instant against its prediction, since means can agree while the field is wrong."""

from collections.abc import Iterator

import numpy as np

from ...physics.constants import Array
from ...results.result import Result
from ...tables.units import CELSIUS
from ..checks import Check
from ..placement.parts import Placed, bend_zone
from ..placement.stack import ABSORBER, BACK, COOLANT, OUTSIDE, RIM, part_label
from .monitors import MONITORS, tolerance_of
from .series_clues import change_in_our_step, known_series, series_at
from .sketch import Sketch, Solved

THEIRS, OURS = "result", "case"
_SCATTER = 0.6  # K, RMS
_ONE_POINT = 2.5  # K
# Of the field's whole range. Insulation, air and rim have steep gradients and singular corners.
_STEEP_SCATTER, _STEEP_POINT = 0.1, 0.5
_INNER_POINT = 0.15  # of the same, in the insulation away from its edges


def _worst(label: str, unit: str, theirs: Array, expected: Array, tolerance: Array, where: Array, note: str) -> Check:
    worst = int(np.argmax(np.abs(theirs - expected) / tolerance))
    value, reference, allowed = (float(own[worst]) for own in (theirs, expected, tolerance))
    return Check(label, unit, THEIRS, OURS, value, reference, allowed, note=note.format(*np.atleast_1d(where[worst])))


def _sheet_tolerances(placed: Placed, name: str, expected: Array, scalars: dict[str, float]) -> tuple[float, Array]:
    """Of the RMS, and of each point. Fins, bends and an uneven flow are where sound models differ."""
    uneven = scalars["unevenness"] * abs(scalars["temperature_rise"])
    span = float(np.ptp(expected))
    if name != ABSORBER:
        return _SCATTER + 0.06 * span + uneven / 4, np.full(len(expected), _ONE_POINT + 0.35 * span + uneven)
    film = abs(scalars["plate_over_coolant"])
    ripple = abs(scalars["fin_excess"])
    usual = _ONE_POINT + 0.5 * ripple + 0.1 * film + uneven
    tolerance = np.full(len(expected), usual)
    own = placed.members[name]
    points = placed.points[own]
    if placed.collector.tubes.is_slot:
        tolerance += 0.5 * film * (points[:, 1] < 0.1 * placed.collector.length)  # where the film develops
    else:
        # A header or a bend draws the plate towards the coolant. Only a bend can also lie further off than ours.
        is_drawn = (expected - placed.temperature[own]) * scalars["plate_over_coolant"] > 0
        further = 1.5 * ripple if placed.collector.tubes.layout == "serpentine" else 0.0
        tolerance += np.where(is_drawn, 2 * ripple + 0.5 * film, further) * bend_zone(points, placed.collector)
    # A mesh that is coarse along the tubes has much of its weight at their ends.
    eased = float(placed.weights[own] @ tolerance) / usual
    return (_SCATTER + 0.2 * ripple + 0.03 * film + uneven / 2) * eased, tolerance


def field_checks(placed: Placed, expected: Array, scalars: dict[str, float]) -> Iterator[Check]:
    ends = [expected.min(), expected.max(), scalars["ambient_temperature"]]
    ends += [scalars["inlet_temperature"], scalars["absorber_max_temperature"]]
    span = float(np.ptp(ends))
    place = "At x = {:.3f}, y = {:.3f}, z = {:.4f} m."
    for name, own in reversed(placed.members.items()):
        theirs = placed.temperature[own]
        ours = expected[own]
        scatter = _SCATTER + _STEEP_SCATTER * span
        tolerance = np.full(len(own), _ONE_POINT + _STEEP_POINT * span)
        if name == RIM:
            scatter += _STEEP_SCATTER * span  # the whole fall from plate to air may lie within one cell
        if name == BACK:
            tolerance[placed.edge_distance[own] > placed.stack[BACK].thickness] = _ONE_POINT + _INNER_POINT * span
        if name in (COOLANT, OUTSIDE):
            # We have no such points, but they cannot be far colder or hotter than everything else.
            ours = np.clip(theirs, min(ends), max(ends))
        else:
            if name in placed.stack and placed.stack[name].is_sheet:
                scatter, tolerance = _sheet_tolerances(placed, name, ours, scalars)
            rms = float(np.sqrt(placed.weights[own] @ (theirs - ours) ** 2))
            yield Check(f"{part_label(name)}, RMS of the difference", "K", THEIRS, OURS, rms, 0.0, scatter)
        yield _worst(f"{part_label(name)}, worst point", CELSIUS, theirs, ours, tolerance, placed.points[own], place)


def series_checks(theirs: Result, solved: Solved, anchor: Sketch, fitted: Sketch) -> Iterator[Check]:
    """A sample may be off by what the series changes in one of our steps, and in half of theirs."""
    series = solved.result.series
    if not series:
        return
    for key, times, values in known_series(theirs):
        expected = series_at(series, solved.scalars, key, times)
        expected += series_at(fitted.series, fitted.scalars, key, times)
        expected -= series_at(anchor.series, anchor.scalars, key, times)
        tolerance = 5 * tolerance_of(key, solved) + change_in_our_step(series, key, times)
        tolerance += np.abs(np.diff(expected, prepend=series[key][0])) / 2
        label, unit = MONITORS[key]
        name = f"{label.replace('Final rise', 'Rise')}, worst instant"
        yield _worst(name, unit, values, expected, tolerance, times, "At {:g} s.")


def finite_check(theirs: Result, placed: Placed | None) -> Check:
    """Points outside the collector may have none, and so may a monitor before it starts or after it ends."""
    count = sum(not np.isfinite(value) for value in theirs.scalars.values())
    for key in theirs.series.keys() & MONITORS.keys():
        known = np.flatnonzero(np.isfinite(theirs.series[key]))
        count += int(np.ptp(known)) + 1 - len(known) if len(known) else 0
    if placed:
        inside = [own for name, own in placed.everywhere.items() if name != OUTSIDE]
        count += sum(int(np.sum(~np.isfinite(placed.temperature[own]))) for own in inside)
    return Check("Values that are not finite", "", THEIRS, OURS, float(count), 0.0, 0.0)
