"""How far a sound model may differ from ours. docs/crosscheck.md gives the reason for each figure."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from ...case.collector import Collector
from ...case.operation import GLYCOLS
from ...compare.diagnosis.fitting import Leeway
from ...compare.placement.levels import clustered
from ...compare.placement.parts import Placed
from ...compare.placement.stack import ABSORBER
from ...physics.constants import Array
from ...results.grid import Grid, X, Y
from . import sketching, tweaks
from .variant import Variants

_GAP_FACTOR = 1.25
_SHELL_FACTOR = 1.15
_EDGE_FACTOR = 1.3
_OPTICS_FACTOR = 1.005
_SKY = 2.0  # K
_JOINT = 0.2  # of the fins' resistance: a tube that touches along a line, and not over its whole width
_UNKNOWN_MESH = 0.125  # of the same: four cells from tube to tube
# Standard deviations of a share. Some limits are rare extremes, and others are what many solvers do.
_SELDOM_IN_FULL, _OFTEN_IN_FULL = 0.5, 1.0


class Allowance(NamedTuple):
    """It may be used from the share `lowest` of its limit to all of it."""

    label: str
    key: str
    value: Callable[[float], float]  # of the key, at a share
    lowest: float = -1.0
    spread: float = _SELDOM_IN_FULL
    law: str = ""


def _factor(label: str, key: str, factor: float, **more: Any) -> Allowance:
    return Allowance(label, key, lambda share: factor**share, **more)


def _share(label: str, key: str, **more: Any) -> Allowance:
    return Allowance(label, key, float, lowest=0.0, **more)


def _uniform(label: str, key: str) -> Allowance:
    return _share(label, key, spread=_OFTEN_IN_FULL)


def leeway_of(allowances: Sequence[Allowance]) -> Leeway:
    lowest = np.array([own.lowest for own in allowances])
    spread = np.array([own.spread for own in allowances])
    return Leeway(lowest, spread, np.array([own.law for own in allowances]))


def _fin_error(widths: Array, collector: Collector) -> float:
    """Of cells of those widths, as a share of the fins' mean excess: h²/2L². Linear elements miss half that, below."""
    fin = (collector.pitch - collector.tubes.outer_diameter) / 2
    widths = np.minimum(widths, 2 * fin)
    return float(np.average(widths**2, weights=widths) / (2 * fin**2))


def _their_fin_error(placed: Placed | None, across: int) -> float:
    if placed is None or not placed.covers(ABSORBER):
        return _UNKNOWN_MESH
    points = placed.points[placed.members[ABSORBER]]
    lines, _, labels = clustered(points[:, across])
    if np.median(np.bincount(labels)) >= 3 and len(lines) < len(points) / 6:
        widths = np.diff(lines)
    else:
        widths = np.array([2 * np.sqrt(placed.collector.area / len(points))])
    # Coarser points than this are more likely a sample of the mesh than all of it.
    return min(_fin_error(widths, placed.collector), 0.75)


def _fins(collector: Collector, grid: Grid, placed: Placed | None) -> Iterator[Allowance]:
    across = Y if collector.passes_across else X
    ours = _fin_error(np.diff(grid.lines[across])[grid.box_of(ABSORBER)[2 - across]], collector)
    theirs = _their_fin_error(placed, across)
    hotter = 1 + _JOINT + (0.0 if placed and placed.has_nodes else max(theirs - ours, 0))
    cooler = (1 + ours) / (1 - theirs / 2 if placed is None or placed.has_nodes else 1) + _JOINT / 2
    yield _factor("hotter fins", sketching.HOTTER_FINS, hotter, lowest=0.0)
    yield _factor("cooler fins", sketching.COOLER_FINS, cooler, lowest=0.0)


def allowances_of(variants: Variants, grid: Grid, placed: Placed | None) -> Iterator[Allowance]:
    """A coefficient that the case fixes is no correlation, and has none."""
    case = variants.case
    collector = case.collector
    fixed = case.fixed
    if fixed.gap_coefficients is None:
        for index in range(len(collector.covers)):
            yield _factor(f"convection in gap {index + 1}", f"{tweaks.GAP}{index}", _GAP_FACTOR, law="gaps")
        if collector.covers:
            yield _uniform("uniform convection in the gaps", tweaks.UNIFORM_GAPS)
    if fixed.outside_coefficient is None:
        yield _share("a higher outside film", tweaks.WINDIER, spread=_OFTEN_IN_FULL, law="outside")
        yield _share("a lower outside film", tweaks.CALMER, law="outside")
        yield _factor("the back's own film", tweaks.SHELL, _SHELL_FACTOR, law="outside")
    if fixed.film_coefficient is None:
        yield _share("a higher film in the coolant", tweaks.BETTER_FILM, law="coolant")
        yield _share("a lower film in the coolant", tweaks.WORSE_FILM, law="coolant")
        yield _uniform("a uniform film in the coolant", tweaks.UNIFORM_FILM)
    if fixed.absorbed_fraction is None and collector.covers:
        yield _factor("the optics", tweaks.OPTICS, _OPTICS_FACTOR, law="properties")
    if variants.sky_follows_air and fixed.radiation:
        yield Allowance("the clear sky's temperature", tweaks.COLDER_SKY, lambda share: _SKY * share, law="properties")
    if case.fluid.specific_heat is None:
        spread = 1.02 if case.fluid.name in (*GLYCOLS, "ms-20") else 1.005
        yield _factor("the coolant's specific heat", sketching.CAPACITY_RATE, spread, law="properties")
    if collector.has_rim:
        yield _factor("the edge loss", sketching.EDGES, _EDGE_FACTOR)
    if not collector.tubes.is_slot:
        yield from _fins(collector, grid, placed)
    # In a steady case it moves nothing, unless the result turns out not to have settled.
    yield _share("first-order time steps", sketching.FIRST_ORDER, spread=_OFTEN_IN_FULL)
