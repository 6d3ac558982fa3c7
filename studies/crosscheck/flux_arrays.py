"""The heat flux that a field may hold beside its temperatures: a vector in the solids, or a number on their faces."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...compare.diagnosis.monitors import COVER_FLUX, INSULATION_FLUX, MONITORS
from ...compare.placement.levels import SAME_PLACE
from ...compare.placement.outline import cloud_of
from ...compare.placement.parts import Placed
from ...compare.placement.stack import BACK, span_of
from ...physics.constants import Array
from ...results.result import PATCHES, Field, Result
from ...tables.labels import slug
from ...tables.reading import Reading
from ...tables.units import scale

# CalculiX's FLUX:F3, Abaqus's HFL3, COMSOL's ht.tfluxz, Elmer's "temperature flux 3", and ParaView's HeatFlux:2.
_COMPONENT = re.compile(
    r"(?P<vector>(\w+_)?heat_?flux\w*?|(temperature_|thermal_)?flux(_f)?|(hfl_)?hfl|ht_[td]flux|q)_?(?P<axis>[xyz0-3])"
)
_ON_A_FACE = re.compile(r"(total_)?(wall|surface|boundary)_?heat_?flux|ht_n[td]flux")
_ONLY_A_PART = re.compile("radia|solar|convect")
_OUTERMOST_COVER = "cover_1"


class _Flux(NamedTuple):
    names: list[str]
    values: Array  # W/m²


def _in_si(field: Field, name: str, placed: Placed) -> Array | None:
    """Without a unit, a model in millimetres may have W/m², mW/mm² or W/mm²."""
    unit, values = field.arrays[name]
    if not unit:
        return values if placed.frame.length_unit == "m" else None
    try:
        return values * scale(unit, "W/m²")[0]
    except ValueError:
        return None


def _vectors(field: Field) -> Iterator[dict[int, str]]:
    """The names of each one's components, by the file's axis."""
    vectors: dict[str, dict[str, str]] = {}
    for name in field.arrays:
        if (found := _COMPONENT.fullmatch(name)) and not _ONLY_A_PART.search(name):
            vectors.setdefault(found["vector"], {})[found["axis"]] = name
    for components in vectors.values():
        # A lone 1 or 2 does not say whether the count starts at 0 or at 1.
        for axes in ("xyz", "012", "123"):
            if components.keys() <= set(axes) and (axes == "xyz" or components.keys() - {"1", "2"}):
                yield {axes.index(axis): name for axis, name in components.items()}


def _upward(field: Field, placed: Placed) -> _Flux | None:
    up = placed.frame.rotation[2]
    needed = np.flatnonzero(np.abs(up) > 1e-9).tolist()
    for vector in _vectors(field):
        components = [_in_si(field, vector[axis], placed) if axis in vector else None for axis in needed]
        if all(own is not None for own in components):
            return _Flux(list(vector.values()), up[needed] @ np.array(components))
    return None


def _across_the_faces(field: Field, placed: Placed) -> _Flux | None:
    for name in filter(_ON_A_FACE.fullmatch, field.arrays):
        if (values := _in_si(field, name, placed)) is not None:
            return _Flux([name], values)
    return None


def _layer_mean(flux: Placed, layer: str, low: float, high: float, margin: float = -np.inf) -> float | None:
    """Of the points between two heights, if they are spread over the layer, and at least `margin` from its edges."""
    heights = flux.points[:, 2]
    chosen = (heights > low - SAME_PLACE) & (heights < high + SAME_PLACE)
    own = replace(
        flux, points=flux.points[chosen], temperature=flux.temperature[chosen], is_solid=flux.is_solid[chosen]
    )
    if not own.covers(layer):
        return None
    members = own.members[layer]
    members = members[own.edge_distance[members] > margin]
    weights = own.weights[members]
    return float(weights @ own.temperature[members] / weights.sum()) if weights.sum() else None


def _through_the_layers(flux: Placed) -> dict[str, float | None]:
    """In the outer half of each, since a node on an inner face is averaged with what lies beyond."""
    back = flux.stack[BACK]
    clear_of_the_casing = back.low + 2 * SAME_PLACE * bool(flux.collector.casing)
    upward = _layer_mean(flux, BACK, clear_of_the_casing, back.middle, flux.inner_margin)
    means = {INSULATION_FLUX: None if upward is None else -upward}
    if cover := flux.stack.get(_OUTERMOST_COVER):
        means[COVER_FLUX] = _layer_mean(flux, cover.name, cover.middle, cover.high)
    return means


def _losses(flux: Placed, ours: dict[str, float]) -> dict[str, float | None]:
    """Solvers differ on which way counts as positive, so each takes the sign of ours."""
    bottom, top = span_of(flux.stack)
    faces = {"back_loss": (next(iter(flux.stack)), bottom)}
    if _OUTERMOST_COVER in flux.stack:  # a bare absorber's face takes the sunlight too
        faces["top_loss"] = (_OUTERMOST_COVER, top)
    means = {key: _layer_mean(flux, layer, height, height) for key, (layer, height) in faces.items()}
    area = flux.collector.area
    # A mesh's inner points have a blank or a zero there.
    return {key: float(np.copysign(mean * area, ours[key])) if mean else None for key, mean in means.items()}


def with_flux_arrays(theirs: Result, placed: Placed, reading: Reading, ours: dict[str, float]) -> Result:
    """With what those show among its scalars, and without the arrays that have been used."""
    assert theirs.field
    found: dict[str, float] = {}
    used = []
    beside = [field for name, field in theirs.field.beside.items() if name != PATCHES]
    for field in (theirs.field, *beside):
        for flux, is_a_vector in ((_upward(field, placed), True), (_across_the_faces(field, placed), False)):
            if flux is None:
                continue
            cloud = cloud_of(field, reading)
            own = replace(
                placed, points=placed.frame.apply(cloud.points), temperature=flux.values, is_solid=cloud.is_solid
            )
            means = _through_the_layers(own) if is_a_vector else _losses(own, ours)
            if known := {key: mean for key, mean in means.items() if mean is not None and key not in theirs.scalars}:
                found = known | found
                used += flux.names
    arrays = {name: own for name, own in theirs.field.arrays.items() if name not in used}
    return replace(
        theirs,
        scalars=found | theirs.scalars,
        units=theirs.units | {key: MONITORS[key].unit for key in found},
        field=replace(theirs.field, arrays=arrays),
        left_out=tuple(name for name in theirs.left_out if slug(name) not in used),
    )
