"""Turn a dataset into a `Result`."""

from dataclasses import replace
from datetime import timedelta

import numpy as np

from ...case.quantities import QUANTITIES
from ...physics.constants import Array
from ...physics.flag import Flag
from ...tables.clock import Timeline
from ...tables.columns import Picker
from ...tables.errors import InputError
from ...tables.labels import slug
from ...tables.reading import Reading
from ...tables.table import Column
from ..result import ON_PATCHES, PATCHES, Field, Result
from .dataset import PART_ARRAYS, PROBE_PLACES, Dataset
from .joining import all_patches, joined
from .options import alone, narrowed, require_used, unmapped
from .roles import FIELD_KEYS, INLET, KNOWN_UNITS, coordinate_columns, known_column, temperature_unit
from .temperature_field import coordinates, mesh_field, settle_a_small_t, stated_units, table_field

_SUMMARIES = {"min": np.min, "max": np.max, "mean": np.mean}
_ITERATIONS = ("iteration", "iter")
COUNTERS = ("time_step", "iteration", "iter", "step", "index", "delta_time")


def of_one_model(dataset: Dataset, model: str | None) -> Dataset:
    """Our own time series has columns `model.quantity`."""
    columns = dataset.table.columns
    models = list(dict.fromkeys(c.name.partition(".")[0] for c in columns if c.name.partition(".")[2] in QUANTITIES))
    if model and model not in models:
        raise InputError(f'{dataset.table.path}: has no columns of a model "{model}".')
    if not models:
        return dataset
    prefix = f"{model or models[0]}."
    own = [
        replace(c, name=c.name.removeprefix(prefix)) for c in columns if c.name.startswith(prefix) or "." not in c.name
    ]
    return replace(dataset, table=replace(dataset.table, columns=own))


def by_rows(dataset: Dataset) -> Dataset:
    """A list of names and values, such as `outlet_temperature, 66.3, degC`, turned into one row."""
    words = [column.text for column in dataset.table.columns if column.text]
    numbers = [column for column in dataset.table.columns if column.text is None]
    if (
        len(numbers) != 1
        or len(words) > 2
        or not words
        or not any(slug(Column.labelled(w, np.empty(0)).name) in QUANTITIES for w in words[0][:50])
    ):
        return dataset
    columns = [Column.labelled(label, numbers[0].values[row : row + 1]) for row, label in enumerate(words[0])]
    if len(words) > 1:
        columns = [
            replace(column, unit=column.unit or unit or None) for column, unit in zip(columns, words[1], strict=True)
        ]
    return replace(dataset, table=replace(dataset.table, columns=columns))


def _quantities(picker: Picker, guess: bool) -> tuple[dict[str, Array], dict[str, str]]:
    """Columns under the contract's keys where they can be told, and the others under their own names."""
    values = {}
    units = {}
    used = list(picker.time_columns())
    for key, unit in KNOWN_UNITS.items():
        if column := known_column(picker, key, guess):
            values[key] = picker.convert(column, unit, key)
            units[key] = unit
            used.append(column)
            if slug(column.name) != key:
                picker.notes.append(f'"{column.name}" is taken for {key}.')
    if INLET in values and "outlet_temperature" in values:
        values.setdefault("temperature_rise", values["outlet_temperature"] - values[INLET])
    for column in picker.table.columns:
        key = "index" if column.name == "#" else slug(column.name)
        unit = picker.stated_unit(column)
        if column.text is None and column not in used and key not in (*COUNTERS, "time"):
            key = key if key not in values else f"{key}_{len(values)}"
            target = temperature_unit(picker, column)
            values[key] = picker.convert(column, target) if target else column.values
            units[key] = target or unit or ""
    return values, units


def add_series(result: Result, picker: Picker, timeline: Timeline, values: dict[str, Array]) -> None:
    rows = picker.increasing(timeline)
    result.scalars = {key: float(column[rows][-1]) for key, column in values.items()}
    seconds = timeline.seconds[rows]
    # Dates count from the first row, and that is the last instant if the newest comes first.
    origin = float(seconds[0]) if timeline.seconds[0] == 0 else 0.0
    result.series = {"time": seconds - origin - picker.reading.time_origin}
    result.series |= {key: column[rows] for key, column in values.items()}
    # A time origin says where the run starts, in place of the dates.
    if timeline.start and "time_origin" not in picker.reading.model_fields_set:
        result.start = timeline.start + timedelta(seconds=origin)


def summaries(values: dict[str, Array]) -> dict[str, float]:
    return {f"{key}_{word}": float(reduce(own)) for key, own in values.items() for word, reduce in _SUMMARIES.items()}


def _add_rows(result: Result, picker: Picker, values: dict[str, Array]) -> None:
    """Against another table they count one by one; against a single answer, by their last or their extremes."""
    names = {slug(column.name) for column in picker.table.columns}
    if names & set(_ITERATIONS):
        picker.notes.append("Its rows are iterations, so the last is taken as a steady result.")
        result.left_out += ("the iterations before the last",)
        return
    result.rows = dict(values)
    if not names & set(COUNTERS):
        result.scalars = summaries(values)
        result.units |= {key: result.units.get(key.rpartition("_")[0], "") for key in result.scalars}
    axes = coordinate_columns(picker)
    for axis, column in axes.items():
        result.rows.pop(slug(column.name), None)
        result.rows[axis] = picker.convert(column, "m", axis, picker.reading.length_unit or "m")
        result.along = axis if len(axes) == 1 else None


def _tabular(result: Result, picker: Picker, guess: bool) -> None:
    values, result.units = _quantities(picker, guess)
    result.scalars = {key: float(column[-1]) for key, column in values.items()}
    timeline = picker.timeline()
    is_cloud = len(coordinate_columns(picker)) > 1
    if timeline and len(timeline.seconds) > 1 and not is_cloud:
        add_series(result, picker, timeline, values)
    elif any(len(column) > 1 for column in values.values()):
        _add_rows(result, picker, values)
    elif timeline:
        result.instants = (float(timeline.seconds[0]) + (timeline.epoch or timeline.clock or 0.0),)
    times = picker.time_columns()
    result.left_out += tuple(c.name for c in picker.table.columns if c.text is not None and c not in times)


def _add_field(result: Result, dataset: Dataset, picker: Picker, points: Array | None) -> None:
    result.instants = dataset.instants
    if dataset.geometry:
        result.field = mesh_field(dataset, dataset.geometry, picker)
    elif points is not None:
        settle_a_small_t(picker)
        result.field = table_field(dataset, points, picker)
        if timeline := picker.timeline():
            result.instants = tuple(np.unique(timeline.seconds).tolist())
            result.start = None if "time_origin" in picker.reading.model_fields_set else timeline.start
    if result.field:
        result.details |= stated_units(dataset, picker)
    if dataset.geometry and result.field:
        result.details["dimension"] = dataset.geometry.dimension
        result.left_out += tuple(_elsewhere_on_the_mesh(dataset, result.field))


def _elsewhere_on_the_mesh(dataset: Dataset, field: Field) -> list[str]:
    """The arrays that are on points where the temperature is on cells, or the other way round."""
    elsewhere = [column for column in dataset.table.columns if len(column.values) != len(field.temperature)]
    return [column.name for column in elsewhere if column.label.lower() not in PART_ARRAYS]


def picker_for(dataset: Dataset, reading: Reading) -> Picker:
    reading = reading.model_copy(update={"columns": dataset.hints | reading.columns})
    return Picker(dataset.table, reading, [*KNOWN_UNITS, *FIELD_KEYS])


def _of_its_table(dataset: Dataset, reading: Reading) -> Result:
    picker = picker_for(dataset, reading)
    result = Result(dataset.table.path.name, details={"format": dataset.format}, left_out=dataset.left_out)
    points = None if dataset.geometry else coordinates(picker)
    if dataset.geometry or points is not None:
        _add_field(result, dataset, picker, points)
    if not dataset.geometry and not result.field:
        _tabular(result, picker, guess=dataset.guess and dataset.statistics is None)
        if len(dataset.instants) > 1:
            result.left_out += ("the earlier instants",)
    result.left_out += dataset.condensed
    for name, table in dataset.table.aside.items():
        if name.endswith(PROBE_PLACES):
            rows = {slug(column.name): column.values for column in table.columns}
            result.beside[name] = Result(name, rows=rows, units=dict.fromkeys(rows, "m"))
        else:
            result.left_out += (name,)
    result.flags = [Flag("reading", note) for note in dict.fromkeys((*dataset.notes, *picker.notes))]
    return result


def interpret(dataset: Dataset, reading: Reading, model: str | None = None) -> Result:
    dataset = by_rows(of_one_model(dataset, model))
    if not (dataset.monitors or dataset.patches or dataset.samples):
        return _of_its_table(dataset, reading)
    require_used(reading, [dataset])
    result = _of_its_table(dataset, narrowed(reading, alone(dataset)))
    for patch in dataset.patches:
        if field := _of_its_table(patch, narrowed(reading, patch)).field:
            result.patches[patch.part] = field
    if dataset.monitors:
        monitors = {m.part: _of_its_table(unmapped(m, reading), narrowed(reading, m)) for m in dataset.monitors}
        details = result.details
        result = replace(joined(result.model, {result.model: result} | monitors), details=details)
    for sample in dataset.samples:
        result.monitors[sample.part] = _of_its_table(
            sample, narrowed(reading, sample).model_copy(update={"time": None})
        )
        result.beside[sample.part] = result.monitors[sample.part]
        result.left_out += (sample.part,)
    if dataset.patches:
        result.left_out += (ON_PATCHES,)
    if result.field and result.patches:
        result.field.beside[PATCHES] = all_patches(result.patches)
    return result
