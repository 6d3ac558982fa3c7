"""How far up the stack a cloud lies. The absorber is a fraction of a millimetre thick, so its box cannot tell."""

from typing import NamedTuple

import numpy as np

from ...physics.constants import Array
from .levels import SAME_PLACE, cell_faces, levels_of
from .stack import ABSORBER, Layer, span_of

SLACK = 1.2e-3  # m by which a model may be thicker than the case: another gauge of sheet, or none
SIDE_SLACK = 4e-3  # m by which it may be wider or longer
_MATCH = 1.5e-4  # m
_CLEARLY_BETTER = 0.4  # less than one face of one layer, met exactly


class Lift(NamedTuple):
    shift: float  # to add to the heights
    conformity: float  # how many of the layers show in the mesh
    guess: str = ""


def _closeness(candidates: Array, target: float) -> float:
    """Half for lying near, and half for lying on it, since a fine mesh has some level near everything."""
    distance = np.abs(candidates - target).min(initial=np.inf)
    return float(np.mean(np.exp(-((distance / np.array([_MATCH, SAME_PLACE])) ** 2))))


def _middles(levels: Array, reach: float) -> Array:
    """Of every level, and of every two that lie within `reach`."""
    near = np.abs(np.subtract.outer(levels, levels)) <= reach
    return np.unique(np.round(np.add.outer(levels, levels)[near] / 2, 8))


def _is_filled(levels: Array, layer: Layer) -> bool:
    """By cells with their centres at those levels."""
    inside = levels[(levels > layer.low) & (levels < layer.high)]
    faces = cell_faces(inside, layer.low)
    return faces is not None and abs(faces[-1] - layer.high) < SAME_PLACE * len(inside)


def conformity(levels: Array, stack: dict[str, Layer]) -> float:
    """Nodes lie on the layers' faces, and both nodes and cell centres lie evenly about a sheet's middle."""
    faces = [*(layer.low for layer in stack.values()), span_of(stack)[1]]
    score = sum(_closeness(levels, face) for face in faces) / 2
    for sheet in (layer for layer in stack.values() if layer.is_sheet):
        inside = levels[np.abs(levels - sheet.middle) <= sheet.thickness / 2 + SLACK / 2]
        score += _closeness(_middles(inside, np.inf), sheet.middle) * (2 if sheet.name == ABSORBER else 1)
    return score + sum(_is_filled(levels, layer) for layer in stack.values() if not layer.is_sheet)


def _of_a_plane(height: float, stack: dict[str, Layer], is_upright: bool) -> Lift:
    """With z up, a plane at the height of one of our sheets is that sheet. Any other is the absorber."""
    guess = "The points lie in one plane, which is taken for {}."
    for sheet in (layer for layer in stack.values() if layer.is_sheet and is_upright):
        if _closeness(np.array([sheet.low, sheet.middle, sheet.high]), height) > 0.5:
            return Lift(0.0, 1.0, "" if sheet.name == ABSORBER else guess.format(sheet.name.replace("_", " ")))
    return Lift(stack[ABSORBER].middle - height, 0.0, guess.format("the absorber"))


def lifts(heights: Array, stack: dict[str, Layer], is_upright: bool) -> list[Lift]:
    """The likeliest shifts that keep the heights within the stack. `is_upright` if they are the file's own z."""
    bottom, top = span_of(stack)
    low = float(heights.min())
    high = float(heights.max())
    if high - low < 3 * SAME_PLACE:
        return [_of_a_plane(low, stack, is_upright)]
    levels = levels_of(heights)
    centred = (bottom + top - low - high) / 2
    if abs(high - low - (top - bottom)) < 3 * SAME_PLACE:
        shifts = [0.0 if abs(centred) < SAME_PLACE else centred]
    else:
        absorber = stack[ABSORBER]
        shifts = [0.0, *(absorber.middle - _middles(levels, absorber.thickness + SLACK)).tolist(), centred]
    found = []
    for shift in shifts:
        beyond = max(bottom - low - shift, high + shift - top, 0.0)
        if beyond <= SLACK:
            found.append(Lift(shift, conformity(levels + shift, stack) - 2 * beyond / SLACK))
    return likeliest(found)


def likeliest(found: list[Lift]) -> list[Lift]:
    best = max((lift.conformity for lift in found), default=0.0)
    return [lift for lift in found if lift.conformity > best - _CLEARLY_BETTER]
