"""Gather what an examination found."""

from collections.abc import Iterator

import numpy as np

from ...compare.checks import Check
from ...compare.diagnosis.monitors import MONITORS
from ...compare.diagnosis.pattern import OURS, THEIRS
from ...compare.placement.stack import OUTSIDE, part_label
from ...report.crosscheck_findings import Cause, Findings, Rises
from .causes import distinct, separating_export
from .diagnosis import Diagnosis
from .examination import Examination
from .ledger import Ledger, closure_checks
from .reference import Reference

_MUCH_USED = 0.5  # of an allowance
_NOTABLE_RISE = 0.5  # K
_RISE = "temperature_rise"
_PLATE = "absorber_mean_temperature"


def _observed(diagnosis: Diagnosis, inlet: float) -> dict[str, float]:
    """A rise that the result does not give counts from `inlet`."""
    observed = {key: value for key, value in diagnosis.theirs.scalars.items() if key in MONITORS and np.isfinite(value)}
    if "outlet_temperature" in observed:
        observed.setdefault(_RISE, observed["outlet_temperature"] - observed.get("inlet_temperature", inlet))
    if placed := diagnosis.placed:
        observed = placed.plate | observed
        for name, layer in placed.stack.items():
            if layer.is_sheet and placed.covers(name):
                observed.setdefault(f"{name}_mean_temperature", placed.mean(name))
    return observed


def _departure_causes(examination: Examination) -> list[Cause]:
    """All but the last are measured by the network; the last takes what is left between the two fields."""
    stated = examination.stated
    left = examination.diagnosis.reference.field.scalars[_RISE] - stated.field.scalars[_RISE]
    causes = []
    for departure in examination.departures:
        kelvin = left
        if departure is not examination.departures[-1]:
            kelvin = Reference(departure.case).network.scalars[_RISE] - stated.network.scalars[_RISE]
        causes.append(Cause(departure.cause, departure.stated, departure.fitted, kelvin, departure.statement))
        left -= kelvin
    return causes


def _listed(names: list[str], most: int = 4) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")


def _warnings(diagnosis: Diagnosis) -> Iterator[str]:
    """What was guessed, and what the verdict does not cover."""
    theirs = diagnosis.theirs
    placed = diagnosis.placed
    if placed is None:
        yield "There is no field, so the verdict rests on the monitors alone, and a small mistake may not show."
    else:
        if placed.frame.guess:
            yield f"{placed.frame.guess} If that is wrong, give --origin and --axes."
        solids = {name: part_label(name).lower() for name, layer in placed.stack.items() if layer.is_solid}
        if absent := [words for name, words in solids.items() if name not in placed.members]:
            yield f"The field has no points in: {_listed(absent)}. The verdict does not cover those."
        if partly := [words for name, words in solids.items() if name in placed.members and not placed.covers(name)]:
            yield f"The field covers only part of: {_listed(partly)}."
        if OUTSIDE in placed.members:
            yield f"{len(placed.members[OUTSIDE]):,} points lie outside the collector, and are held only to its range."
    keys = [*diagnosis.unused_monitors, *(theirs.field.arrays if theirs.field else ())]
    unused = [*theirs.left_out, *(key.replace("_", " ") for key in keys)]
    if unused:
        yield f"Not used: {_listed(unused)}."
    if len(theirs.instants) > 1:
        yield f"The field is checked at one of its {len(theirs.instants)} instants; --time chooses another."
    for flag in diagnosis.reference.field.flags:
        yield f"Our field: {flag.message}"


def _would_look_the_same(look_alikes: list[list[Cause]]) -> str:
    if not look_alikes:
        return "A mistake could look the same."
    first, *others = look_alikes
    statement = " and ".join(dict.fromkeys(cause.statement for cause in first))
    names = list(dict.fromkeys(cause.cause for causes in others for cause in causes))
    return f"It would look the same if {statement}" + (f", or with {_listed(names)}." if names else ".")


def _stretched(rise: float, allowances: dict[str, float], look_alikes: list[list[Cause]]) -> Iterator[str]:
    """A pass that leans on the allowances says so, since a mistake can look the same."""
    used = [label for label, share in allowances.items() if abs(share) > _MUCH_USED]
    if used or look_alikes or abs(rise) > _NOTABLE_RISE:
        named = used or [max(allowances, key=lambda label: abs(allowances[label]))]
        yield (
            f"It agrees only by the allowance for {' and '.join(named)}; the allowances make {rise:+.1f} K of the "
            f"rise. {_would_look_the_same(look_alikes)} To rule that out, give the model's own coefficients in [fixed]."
        )


def findings_of(examination: Examination) -> Findings:
    stated, diagnosis, departures = examination
    finding = diagnosis.finding
    best = finding.best
    ledger = Ledger(diagnosis)
    terms = ledger.terms
    plain = _departure_causes(examination)
    explanations = [[*plain, *causes] for causes in distinct(diagnosis, finding.ranking.listed)]
    if plain and not explanations:
        explanations = [plain]
    named = {cause.cause for causes in explanations for cause in causes}
    unlikely = [own for own in distinct(diagnosis, finding.ranking.unlikely) if {c.cause for c in own} - named]
    closure = closure_checks(diagnosis.theirs, terms)
    same_case = Check("Departures from the case's shape or span", "", THEIRS, OURS, float(len(departures)), 0.0, 0.0)
    observed = _observed(diagnosis, ledger.scalars["inlet_temperature"])
    plate = observed.get(_PLATE, ledger.scalars[_PLATE])
    without_allowances = diagnosis.predictor.scalars(finding.anchor, best.mistakes)[_RISE]
    allowed = ledger.scalars[_RISE] - without_allowances
    allowances = dict(zip((own.label for own in diagnosis.predictor.allowances), best.shares.tolist(), strict=True))
    warnings = list(_warnings(diagnosis))
    look_alikes = []
    if diagnosis.agrees and not departures:
        if diagnosis.suspicions or abs(allowed) > _NOTABLE_RISE:
            look_alikes = distinct(diagnosis, diagnosis.look_alikes)
        warnings += _stretched(allowed, allowances, look_alikes)
    placed = diagnosis.placed
    theirs = placed.temperature if placed else np.empty(0)
    return Findings(
        case=stated.case,
        theirs=diagnosis.theirs,
        placed=placed,
        differences=(theirs - diagnosis.predictor.stated.solved.at_points, theirs - diagnosis.expected(finding)),
        observed=observed,
        models={"balance": stated.balance(plate), "network": stated.network, "field": stated.field},
        checks=[*diagnosis.checks, *closure, *([same_case] if departures else [])],
        left_over=[*diagnosis.left_over, *(check for check in closure if check.gated and not check.passed)],
        explanations=explanations,
        unlikely=unlikely,
        look_alikes=look_alikes,
        export=separating_export(diagnosis),
        rises=Rises(
            stated.field.scalars[_RISE],
            allowed,
            observed.get(_RISE, ledger.rise),
            _RISE in observed,
        ),
        allowances=allowances,
        ledger=terms,
        coefficients=ledger.coefficients,
        warnings=warnings,
    )
