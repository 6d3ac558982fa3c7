"""Choose the case that a result is held to: the stated one, unless it is plainly of another."""

from typing import NamedTuple

import numpy as np

from ...case.operation import default_step
from ...case.schema import Case
from ...compare.placement.outline import Cloud, cloud_of, poses
from ...compare.placement.search import does_not_fit, from_the_other_end, place
from ...results.result import Result
from ...tables.errors import InputError
from ...tables.reading import Reading
from ..models import Progress
from .departures import Departure, of_shape, of_tubes
from .diagnosis import Diagnosis
from .flux_arrays import with_flux_arrays
from .fluxes import with_patch_losses
from .operating_mistakes import NOT_SETTLED
from .reference import MAX_STEPS, Reference
from .their_result import at_instant, last_instant

_SAME_INSTANT = 1e-3  # of the run
_SETTLED = 0.25  # K


class Examination(NamedTuple):
    stated: Reference
    diagnosis: Diagnosis  # against the case with the departures
    departures: list[Departure]


def _with_steps_to_follow(case: Case, theirs: Result) -> Case:
    """A series cannot be held to steps much longer than its own, so those give way to the default ones."""
    time = case.time
    if time.steady or not time.duration or not time.step or time.step <= default_step(time.duration):
        return case
    if (
        len(theirs.series.get("time", ())) <= 2 * time.steps
        or time.duration / default_step(time.duration) > MAX_STEPS / 2
    ):
        return case
    return case.changed({"time.step": default_step(time.duration), "time.start_division": 5})


def _at_their_instant(stated: Reference, theirs: Result, reading: Reading) -> tuple[Reference, list[Departure]]:
    """A run that stops short of the case's end is a finding, unless the collector has settled by then."""
    drive = stated.drive
    instant = last_instant(theirs) if reading.time is None else reading.time
    if drive.steady or instant is None or np.isclose(instant, drive.duration, rtol=_SAME_INSTANT):
        return stated, []
    if instant <= 0:
        raise InputError(f"{theirs.model}: is of {instant:g} s, when the run has not started. See --time-origin.")
    other = Reference(stated.case.changed({"time.duration": instant}), stated.progress)
    ends = max(instant, theirs.series["time"][-1]) if theirs.series else instant
    is_whole = reading.time is not None or ends >= drive.duration * (1 - _SAME_INSTANT)
    if is_whole or (not drive.varies and np.abs(other.sketch.profile - stated.sketch.profile).max() < _SETTLED):
        return other, []
    words = f"the run stops at {ends:g} s of the case's {drive.duration:g} s"
    return other, [Departure(NOT_SETTLED, drive.duration, float(ends), words, other.case)]


def _diagnosed(reference: Reference, theirs: Result, cloud: Cloud) -> Diagnosis:
    collector = reference.case.collector
    placed = place(cloud, collector, reference.guide, theirs.model)
    theirs = with_patch_losses(theirs, placed, cloud.reading)
    theirs = with_flux_arrays(theirs, placed, cloud.reading, reference.sketch.scalars)
    diagnosis = Diagnosis(reference, theirs, placed)
    is_open = collector.tubes.is_slot and not cloud.is_given("axes") and not cloud.is_given("origin")
    if not is_open or diagnosis.agrees or diagnosis.is_plain:
        return diagnosis
    # Without fins, a slot that cools looks like one that heats from the other end.
    return min(diagnosis, Diagnosis(reference, theirs, from_the_other_end(placed)), key=lambda own: own.implausibility)


def _of_another_shape(
    own: Diagnosis | None, reference: Reference, theirs: Result, cloud: Cloud
) -> tuple[Diagnosis, Departure] | None:
    """One that the result agrees with; or else one that it fits with a further cause, if the stated case cannot."""
    departures = list(of_shape(cloud, reference.case))
    if own and own.placed:
        departures += of_tubes(own.placed, reference.case)
    tried = []
    for departure in departures:
        if poses(cloud, departure.case.collector):
            diagnosis = _diagnosed(Reference(departure.case, reference.progress), theirs, cloud)
            if diagnosis.agrees:
                return diagnosis, departure
            tried.append((diagnosis, departure))
    if tried and (own is None or own.left_over):
        return next(((diagnosis, departure) for diagnosis, departure in tried if not diagnosis.left_over), None)
    return None


def examine(case: Case, theirs: Result, reading: Reading, progress: Progress | None = None) -> Examination:
    stated = Reference(_with_steps_to_follow(case, theirs), progress)
    reference, departures = _at_their_instant(stated, theirs, reading)
    if not departures:
        stated = reference
    if not reference.drive.steady:
        theirs = at_instant(theirs, reference.drive.duration)
    if theirs.field is None:
        return Examination(stated, Diagnosis(reference, theirs, None), departures)
    cloud = cloud_of(theirs.field, reading)
    if not len(cloud.shape):
        raise InputError(f"{theirs.model}: its field has no finite temperature.")
    own = _diagnosed(reference, theirs, cloud) if poses(cloud, case.collector) else None
    if own and own.agrees:
        return Examination(stated, own, departures)
    if other := _of_another_shape(own, reference, theirs, cloud):
        return Examination(stated, other[0], [*departures, other[1]])
    if own is None:
        raise does_not_fit(cloud, case.collector, theirs.model)
    return Examination(stated, own, departures)
