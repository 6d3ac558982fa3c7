"""From fitted explanations to the listed causes, and the export that would tell them apart."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from ...compare.diagnosis.evidence import effect_of
from ...compare.diagnosis.monitors import tolerance_of
from ...compare.diagnosis.sketch import Sketch
from ...compare.diagnosis.suspect import Explanation, Suspect
from ...compare.placement.stack import stack_of
from ...report.crosscheck_findings import Cause
from .diagnosis import Diagnosis
from .mistake import Mistake
from .sketching import sketch_of
from .variant import Settings

_RISE = "temperature_rise"
_MONITORS = {
    "outlet_temperature": "the outlet's temperature",
    "inlet_temperature": "the inlet's temperature",
    "mass_flow": "the mass flow through the outlet",
    "useful_heat": "the heat that the coolant takes, in W",
    "absorbed_power": "the absorbed sunlight, in W",
    "top_loss": "the heat through the aperture, in W",
    "back_loss": "the heat through the back, in W",
}
_TELLING = 0.5  # K


def _kelvins(diagnosis: Diagnosis, parts: Sequence[Settings], explanation: Explanation) -> list[float]:
    """Each part's change of the rise. What two do together is shared equally."""
    predictor = diagnosis.predictor
    stated = predictor.stated
    whole = predictor.scalars(diagnosis.finding.anchor, explanation.mistakes)[_RISE] - stated.solved.scalars[_RISE]
    if len(parts) == 1:
        return [whole]
    variants = diagnosis.reference.variants
    alone = [sketch_of(variants, part).scalars[_RISE] - stated.sketch.scalars[_RISE] for part in parts]
    return [own + (whole - sum(alone)) / len(alone) for own in alone]


def causes_of(diagnosis: Diagnosis, explanation: Explanation) -> list[Cause]:
    """The one that moves the clues most comes first."""
    problem = diagnosis.finding.problem

    def weight(mistake: Suspect) -> float:
        return float(np.linalg.norm(effect_of(problem, mistake, explanation.mistakes[mistake]) / problem.sigma))

    causes = []
    parts = []
    for mistake in sorted(explanation.mistakes, key=weight, reverse=True):
        value = explanation.mistakes[mistake]
        assert isinstance(mistake, Mistake)
        stated, fitted = mistake.values(value)
        statement = mistake.statement(value)
        for name in (mistake.name, *mistake.also):
            causes.append(Cause(name, stated, fitted, 0.0, statement, mistake.slip(value)))
            parts.append({name: value} if mistake.also else mistake.settings(value))
    kelvins = _kelvins(diagnosis, parts, explanation)
    return [cause._replace(kelvin=kelvin) for cause, kelvin in zip(causes, kelvins, strict=True)]


def distinct(diagnosis: Diagnosis, explanations: Sequence[Explanation]) -> list[list[Cause]]:
    """Of those that name the same causes, the first."""
    groups: dict[frozenset[str], list[Cause]] = {}
    for explanation in explanations:
        causes = causes_of(diagnosis, explanation)
        groups.setdefault(frozenset(cause.cause for cause in causes), causes)
    return list(groups.values())


def _possible_exports(diagnosis: Diagnosis, sketch: Sketch) -> dict[str, float]:
    """What each would show under that sketch, in units of what counts as a difference."""
    solved = diagnosis.predictor.stated.solved
    given = {clue.key for clue in diagnosis.clues}
    exports = {
        words: sketch.scalars[key] / (2 * tolerance_of(key, solved))
        for key, words in _MONITORS.items()
        if key not in given
    }
    members = diagnosis.placed.members if diagnosis.placed else {}
    means = sketch.profile[1:-1, : len(sketch.heights)].mean(axis=0)
    for name, layer in stack_of(diagnosis.reference.case.collector).items():
        if name not in members and layer.is_solid:
            height = layer.middle if layer.is_sheet else layer.low
            exports[f"the temperatures of {name.replace('_', ' ')}"] = (
                np.interp(height, sketch.heights, means) / _TELLING
            )
    if "absorber" not in members:
        exports["the absorber's field"] = sketch.scalars["fin_excess"] / _TELLING
    return exports


def separating_export(diagnosis: Diagnosis) -> str | None:
    """The one that tells the most of the listed explanations apart, if any does."""
    listed = diagnosis.finding.ranking.listed
    named = {frozenset(mistake.name for mistake in own.mistakes): own for own in reversed(listed)}
    shown = [
        _possible_exports(diagnosis, diagnosis.predictor.sketch(own.mistakes, own.shares)) for own in named.values()
    ]
    if len(shown) < 2 or not shown[0]:
        return None

    def worth(export: str) -> tuple[int, float]:
        gaps = [abs(first[export] - second[export]) for first, second in combinations(shown, 2)]
        return sum(gap > 1 for gap in gaps), sum(gaps)

    best = max(shown[0], key=worth)
    return best if worth(best)[0] else None
