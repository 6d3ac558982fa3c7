"""The temperature field in a dataset, in Heliocheck's axes and units."""

import re

import numpy as np

from ...physics.constants import Array
from ...tables.columns import Picker, could_be_kelvin
from ...tables.errors import InputError
from ...tables.labels import slug
from ...tables.table import Column
from ...tables.units import CELSIUS, temperature_scale
from ..cell_sizes import cell_sizes, node_shares
from ..grid import Grid
from ..result import Field, Quantified, Region
from ..vtu import STRIPS
from .dataset import PART_ARRAYS, Dataset, Geometry
from .instants import choose_instant
from .roles import FIELD_TEMPERATURE, coordinate_columns, is_numbering, temperature_unit

_SIZE = r"^(cell_?)?(volume|vol|area)$"
_BOOKKEEPING = (*PART_ARRAYS, STRIPS, "vtkvalidpointmask")


def coordinates(picker: Picker) -> Array | None:
    """A table's points in metres, if it has at least two coordinates."""
    found = coordinate_columns(picker)
    columns = {axis: found.get(axis) for axis in "xyz"}
    given = [column for column in columns.values() if column]
    if len(given) < 2:
        return None
    default = picker.reading.length_unit
    absent = np.zeros(len(given[0].values))
    if default is None and not any(picker.stated_unit(column) for column in given):
        picker.notes.append("The coordinates have no unit; they are read as metres.")
    return np.column_stack(
        [picker.convert(c, "m", axis, default or "m") if c else absent for axis, c in columns.items()]
    )


def _in_our_frame(points: Array, picker: Picker) -> Array:
    """`origin` is where our origin lies in the file's axes, in metres."""
    axes = picker.reading.axes.split(",")
    shifted = points - np.array(picker.reading.origin)
    return np.column_stack([shifted[:, "xyz".index(axis[-1])] * (-1 if axis[0] == "-" else 1) for axis in axes])


def _temperature(picker: Picker) -> Column | None:
    by_unit = [c for c in picker.table.columns if c.text is None and temperature_scale(c.unit or "")]
    column = picker.find("temperature", CELSIUS, FIELD_TEMPERATURE)
    if not column and len(by_unit) == 1:
        column = by_unit[0]
    if column and slug(column.name) != "temperature":
        picker.note(f'"{column.name}" is taken for the temperature.')
    return column


def settle_a_small_t(picker: Picker) -> None:
    """Beside coordinates, `t` is the time if another column is the temperature, and otherwise the temperature."""
    mapping = picker.reading.columns
    if mapping.keys() & {"time", "temperature"} or [column.name for column in picker.time_columns()] != ["t"]:
        return
    has_a_capital = any(column.name == "T" for column in picker.table.columns)
    column = picker.named("T") if has_a_capital else _temperature(picker)
    if column:
        picker.reading = picker.reading.model_copy(update={"columns": mapping | {"temperature": column.name}})


def stated_units(dataset: Dataset, picker: Picker) -> dict[str, str]:
    """Those of a field that its file states or its format implies."""
    column = _temperature(picker)
    temperature = column and (column.unit or picker.table.implied.get(CELSIUS))
    if column and temperature == "K" and not column.unit and not could_be_kelvin(column.values):
        temperature = None
    lengths = [] if dataset.geometry else [axis.unit for axis in coordinate_columns(picker).values()]
    length = (
        "m"
        if dataset.geometry and (dataset.geometry.native or dataset.geometry.in_metres)
        else next(filter(None, lengths), None)
    )
    return {key: unit for key, unit in (("temperature_unit", temperature), ("length_unit", length)) if unit}


def _arrays(picker: Picker, columns: list[Column], rows: Array | slice) -> dict[str, Quantified]:
    """The further quantities among `columns`."""
    arrays = {}
    for column in columns:
        if column.text is not None or column.label.lower() in _BOOKKEEPING or is_numbering(column):
            continue
        unit = picker.stated_unit(column) or ""
        target = temperature_unit(picker, column) if unit else None
        values = picker.convert(column, target) if target else column.values
        name = column.name if slug(column.name) in arrays else slug(column.name)
        arrays[name] = Quantified(target or unit, values[rows])
    return arrays


def _part_names(geometry: Geometry, labels: Array) -> dict[int, str]:
    # CalculiX has one material for each part and direction, told apart after a double underscore.
    return {number: geometry.names.get(number, str(number)).partition("__")[0] for number in np.unique(labels).tolist()}


def _as_a_grid(geometry: Geometry, points: Array) -> tuple[Grid, Array] | None:
    """If the cells are hexahedra that fill an orthogonal grid: that, and the cells in its order."""
    if len(geometry.blocks) != 1 or geometry.blocks[0].shape[1] != 8:
        return None
    lines, places = zip(
        *(np.unique(np.round(points[:, axis], 10), return_inverse=True) for axis in range(3)), strict=True
    )
    shape = tuple(len(line) - 1 for line in reversed(lines))
    corners = [place.astype(np.int32)[geometry.blocks[0]] for place in reversed(places)]
    if np.prod(shape) != len(geometry.blocks[0]) or any(np.any(np.ptp(corner, axis=1) != 1) for corner in corners):
        return None
    order = np.argsort(np.ravel_multi_index(tuple(corner.min(axis=1) for corner in corners), shape))
    labels = np.zeros(len(order), dtype=int) if geometry.labels is None else geometry.labels
    parts = np.unique(labels, return_inverse=True)[1]
    names = ("all",) if geometry.labels is None else tuple(_part_names(geometry, labels).values())
    grid = Grid((lines[0], lines[1], lines[2]), parts[order].reshape(shape), names)
    return grid, order


def _regions(geometry: Geometry, points: Array, on_cells: bool) -> dict[str, Region] | None:
    if geometry.labels is None:
        return None
    names = _part_names(geometry, geometry.labels)
    regions = {}
    starts = np.cumsum([len(block) for block in geometry.blocks])[:-1]
    for name in dict.fromkeys(names.values()):
        chosen = np.isin(geometry.labels, [number for number, other in names.items() if other == name])
        used = np.zeros(len(points), dtype=bool)
        for block, mask in zip(geometry.blocks, np.split(chosen, starts), strict=True):
            used[block[mask]] = True
        regions[name] = Region(
            np.flatnonzero(chosen if on_cells else used), points[used].min(axis=0), points[used].max(axis=0)
        )
    return regions


def _placed(points: Array, geometry: Geometry, picker: Picker) -> Array:
    return points if geometry.native else _in_our_frame(points * geometry.metres(picker.reading), picker)


def _boxed_regions(geometry: Geometry, picker: Picker) -> dict[str, Region]:
    regions = {}
    for number, box in geometry.boxes.items():
        corners = _placed(box, geometry, picker)
        members = np.flatnonzero(geometry.labels == number)
        regions[geometry.names[number]] = Region(members, corners.min(axis=0), corners.max(axis=0))
    return regions


def _elsewhere(picker: Picker, geometry: Geometry, points: Array, on_cells: bool) -> dict[str, Field]:
    """The arrays that are on nodes where the temperature is on cells, or the other way round."""
    columns = [column for column in picker.table.columns if (column.label in geometry.on_cells) != on_cells]
    arrays = _arrays(picker, columns, slice(None))
    if not arrays:
        return {}
    places = points if on_cells else geometry.centres(points)
    return {"nodes" if on_cells else "cells": Field(np.full(len(places), np.nan), scattered=places, arrays=arrays)}


def mesh_field(dataset: Dataset, geometry: Geometry, picker: Picker) -> Field | None:
    if not (column := _temperature(picker)):
        return None
    values = picker.convert(column, CELSIUS, "temperature")
    on_cells = column.label in geometry.on_cells
    beside = [c for c in dataset.table.columns if c is not column and (c.label in geometry.on_cells) == on_cells]
    points = _placed(geometry.points, geometry, picker)
    elsewhere = _elsewhere(picker, geometry, points, on_cells)
    if on_cells and (gridded := _as_a_grid(geometry, points)):
        grid, order = gridded
        strips = next((c.values[order] > 0 for c in beside if c.label == STRIPS), None)
        return Field(
            values[order],
            grid,
            time=dataset.time,
            strips=strips,
            arrays=_arrays(picker, beside, order),
            beside=elsewhere,
        )
    if geometry.sizes is None:
        weights = cell_sizes(points, geometry.blocks, geometry.dimension)
    else:
        weights = geometry.sizes * geometry.metres(picker.reading) ** geometry.dimension
    if weights is not None and geometry.blocks and not on_cells:
        weights = node_shares(weights, geometry.blocks, len(points))
    return Field(
        values,
        scattered=geometry.centres(points) if on_cells else points,
        time=dataset.time,
        regions=_boxed_regions(geometry, picker) if geometry.boxes else _regions(geometry, points, on_cells),
        weights=weights,
        arrays=_arrays(picker, beside, slice(None)),
        beside=elsewhere,
    )


def table_field(dataset: Dataset, points: Array, picker: Picker) -> Field | None:
    if not (temperature := _temperature(picker)):
        return None
    values = picker.convert(temperature, CELSIUS, "temperature")
    if np.any(blank := ~np.isfinite(points).all(axis=1)):
        raise InputError(f"{picker.table.place(int(np.argmax(blank)))}: a coordinate is missing.")
    # ParaView marks the points of a probe line that fall outside the mesh.
    masks = [column.values != 0 for column in picker.table.columns if slug(column.name) == "vtkvalidpointmask"]
    kept = masks[0] if masks else np.ones(len(points), dtype=bool)
    time = dataset.time
    if (timeline := picker.timeline()) and np.ptp(timeline.seconds):
        time = choose_instant(picker.table.path, np.unique(timeline.seconds).tolist(), picker.reading)
        kept &= timeline.seconds == time
    elif timeline and time is None and not timeline.start:
        time = float(timeline.seconds[0])
    points = _in_our_frame(points[kept], picker)
    regions = None
    if part := picker.find("part", "", r"^(geometryids|materialids|domain|dom|zone|region)$"):
        labels = np.array(part.text or part.values)[kept]
        names = {label: str(label) if part.text else f"{label:g}" for label in np.unique(labels)[:200]}
        members = {name: np.flatnonzero(labels == label) for label, name in names.items() if name != "nan"}
        regions = {name: Region(m, points[m].min(axis=0), points[m].max(axis=0)) for name, m in members.items()}
    size = next((c for c in picker.table.columns if c.text is None and re.search(_SIZE, slug(c.name))), None)
    weights = size.values[kept] if size and np.all(size.values[kept] > 0) else None
    taken = [temperature, part, size, *coordinate_columns(picker).values(), *picker.time_columns()]
    arrays = _arrays(picker, [column for column in picker.table.columns if column not in taken], kept)
    return Field(values[kept], None, points, time, regions=regions, weights=weights, arrays=arrays)
