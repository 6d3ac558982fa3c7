"""Pick a table's columns by meaning, and bring them to SI."""

from collections.abc import Iterable, Sequence
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from . import times
from .clock import DAY, Timeline
from .errors import InputError, OptionNeeded, suggestion
from .labels import last_word, slug
from .reading import Reading
from .spellings import respelled
from .table import Column, DataTable
from .units import CELSIUS, is_unit, scale

_COLDEST_KELVIN = 180.0  # a column that goes below this cannot be in kelvin
_TOO_COLD = "Temperatures without a unit are too cold for K, and are read as °C."
_SPREADSHEET_EPOCH = -25569 * DAY


def could_be_kelvin(values: NDArray[np.float64]) -> bool:
    """Zeros do not count: solvers write them for what they have not computed."""
    computed = values[np.isfinite(values) & (values != 0)]
    return bool(computed.size and computed.min() >= _COLDEST_KELVIN)


class Picker:
    """Finds columns, and collects in `notes` whatever it had to infer."""

    def __init__(self, table: DataTable, reading: Reading, wanted: Iterable[str] | None = None) -> None:
        self.table = table
        self.reading = reading
        self.notes = list(table.notes)
        self.taken: dict[str, list[str]] = {}  # by quantity, its columns
        known = None if wanted is None else ["time", *wanted]
        for key in reading.columns:
            if known and key not in known:
                problem = f'--map {key}: "{key}" is not a quantity that is read here.'
                raise OptionNeeded(f"{problem} {suggestion(key, known)}", "columns")
        for key in reading.units.keys() - set(known or reading.columns):
            self.named(key)

    def named(self, name: str) -> Column:
        """By its label, its name without the unit, or its number from 1."""
        columns = self.table.columns
        for same in (lambda c: name in (c.label, c.name), lambda c: slug(name) in (slug(c.label), slug(c.name))):
            if len(found := [column for column in columns if same(column)]) == 1:
                return found[0]
            if found:
                raise InputError(f'{self.table.path}: {len(found)} columns are called "{name}". Give its number.')
        if name.isdecimal() and 1 <= int(name) <= len(columns):
            return columns[int(name) - 1]
        raise InputError(f'{self.table.path}: has no column "{name}". {suggestion(name, [c.name for c in columns])}')

    def stated_unit(self, column: Column, key: str = "") -> str | None:
        units = self.reading.units
        return next((units[name] for name in (key, column.label, column.name) if name in units), column.unit)

    def _fits(self, column: Column, key: str, target: str) -> bool:
        try:
            scale(self.stated_unit(column, key) or target, target)
        except ValueError:
            return False
        return column.text is None

    def require_known_units(self, columns: Iterable[Column], key: str) -> None:
        """Of columns that are called as `key` is. One whose unit means nothing to us may be the very one."""
        for column in columns:
            unit = self.stated_unit(column, key)
            if column.text is None and unit and not is_unit(unit):
                raise OptionNeeded(
                    f'{self.table.path}: "{column.name}" may be {key}, but its unit "{unit}" is not understood. '
                    f'Give it with --unit "{column.name}=UNIT", or as "{column.name}=-" if it is something else.',
                    "units",
                )

    def _unmapped(self) -> list[Column]:
        return [c for c in self.table.columns if not {c.name, c.label} & set(self.reading.columns.values())]

    def find(self, key: str, target: str, pattern: str = "", exclude: str = "") -> Column | None:
        """The column mapped to `key`, or called so, or the only one of the right dimension that matches `pattern`."""
        if key in self.reading.columns:
            return self.named(self.reading.columns[key])
        free = self._unmapped()
        found = [column for column in free if slug(column.name) == key]
        if not found:
            alike = [column for column in free if column.is_called(pattern) and not column.is_called(exclude)]
            found = [column for column in alike if self._fits(column, key, target)]
            self.require_known_units(() if found else alike, key)
        if len(found) > 1:
            names = ", ".join(f'"{column.name}"' for column in found[:6])
            raise OptionNeeded(
                f"{self.table.path}: {names} could each be {key}. Choose with --map {key}=COLUMN.", "columns"
            )
        return found[0] if found else None

    def no_column(self, key: str, otherwise: str = "") -> OptionNeeded:
        """The error for a needed column that was not found. `otherwise` is an option that stands in for it."""
        advice = f"Name it with --map {key}=COLUMN" + (f", or give {otherwise}." if otherwise else ".")
        return OptionNeeded(f"{self.table.path}: no column of {key} was found. {advice}", "columns")

    def implied_temperature_unit(self, column: Column) -> str | None:
        """The user's, or else the format's unless the values are too cold for it."""
        implied = self.table.implied.get(CELSIUS)
        if implied == "K" and not could_be_kelvin(column.values):
            implied = None
        return self.reading.temperature_unit or implied

    def _temperature_unit(self, column: Column) -> str:
        unit = self.implied_temperature_unit(column)
        is_lettered = any(last_word(other.name) == "E" for other in self.table.columns)
        if last_word(column.name) == "F" and not is_lettered and not self.reading.temperature_unit:
            raise OptionNeeded(
                f'{self.table.path}: the F in "{column.name}" could be its unit or a part of its name. Give '
                "--temperature-unit degF or degC.",
                "temperature_unit",
            )
        if not unit and could_be_kelvin(column.values):
            raise OptionNeeded(
                f'{self.table.path}: "{column.name}" has no unit, and {np.nanmax(column.values):.5g} could be in K or '
                "in °C. Give --temperature-unit K or degC.",
                "temperature_unit",
            )
        if not self.reading.temperature_unit:
            self.note(f"Temperatures without a unit are read as {unit}, as its tool writes." if unit else _TOO_COLD)
        return unit or CELSIUS

    def _unstated_unit(self, column: Column, target: str) -> str:
        """The last word of its name if that is such a unit; else its format's, or ours."""
        word = last_word(column.name)
        with suppress(ValueError):
            if respelled(word) and (len(word) > 1 or word == "W") and scale(word, target):
                return word
        if unit := self.table.implied.get(target):
            self.note(
                f'"{column.name}" has no unit; it is read as {unit}, as its tool writes. If it was converted to '
                f'{target}, give --unit "{column.name}={target}".'
            )
            return unit
        self.note(f'"{column.name}" has no unit; it is read as {target}.')
        return target

    def note(self, note: str) -> None:
        if note not in self.notes:
            self.notes.append(note)

    def convert(self, column: Column, target: str, key: str = "", default: str | None = None) -> NDArray[np.float64]:
        """Its values in the unit `target`. `default` is the unit to take if none is stated."""
        if column.text is not None:
            raise InputError(f'{self.table.path}: "{column.name}" holds text, such as "{column.text[0][:30]}".')
        unit = self.stated_unit(column, key) or default
        if unit is None and target == CELSIUS:
            unit = self._temperature_unit(column)
        elif unit is None and target:
            unit = self._unstated_unit(column, target)
        try:
            factor, offset = scale(unit or target, target)
        except ValueError as error:
            raise OptionNeeded(
                f'{self.table.path}: "{column.name}" {error}. Correct it with --unit.', "units"
            ) from None
        described = f'"{column.name}" in {unit}' if unit else f'"{column.name}"'
        if key and described not in self.taken.setdefault(key, []):
            self.taken[key].append(described)
        return column.values * factor + offset

    def values(self, key: str, target: str, pattern: str = "", exclude: str = "") -> NDArray[np.float64] | None:
        column = self.find(key, target, pattern, exclude)
        return None if column is None else self.convert(column, target, key)

    def summary(self, from_the_case: Sequence[str] = ()) -> str:
        """Which column was taken for what."""
        taken = "; ".join(f"{key} is {' and '.join(columns)}" for key, columns in self.taken.items())
        others = f" From the case instead: {'; '.join(from_the_case)}." if from_the_case else ""
        return f"From {self.table.path.name}: {taken}.{others}"

    def time_columns(self) -> list[Column]:
        """One column, a date and a clock time, or the parts of a date."""
        if "time" in self.reading.columns:
            return [self.named(name.strip()) for name in self.reading.columns["time"].split("+")]
        return self.table.clock.columns if self.table.clock else times.time_columns(self._unmapped())

    def _numeric_timeline(self, column: Column) -> Timeline:
        if np.any(blank := ~np.isfinite(column.values)):
            raise InputError(f"{self.table.place(int(np.argmax(blank)))}: the time is missing.")
        unit = self.reading.time_unit or times.UNIT_NAMES.get(slug(column.name))
        values = column.values
        if not (unit or self.stated_unit(column, "time")):
            if 1e9 < values[0] < 3e9:
                return Timeline.of_moments(values, 0.0)
            if 1e12 < values[0] < 3e12:
                self.notes.append(f'"{column.name}" is read as milliseconds since 1970.')
                return Timeline.of_moments(values / 1e3, 0.0)
            if (moments := times.run_together(values)) is not None:
                self.notes.append(f'"{column.name}" is read as dates and times without separators.')
                return Timeline.of_moments(moments)
            if 3e4 < values[0] < 7e4 and 0 < np.median(np.abs(np.diff(values, append=values[-1] + 0.1))) < 0.5:
                self.notes.append(f'"{column.name}" is read as a spreadsheet\'s day numbers.')
                return Timeline.of_moments(np.round(values * DAY) + _SPREADSHEET_EPOCH)
        return Timeline(self.convert(column, "s", "time", unit))

    def timeline(self) -> Timeline | None:
        columns = self.time_columns()
        clock = self.table.clock
        if columns and (len(columns) > 1 or columns[0].text):
            self.taken["time"] = [" + ".join(f'"{column.name}"' for column in columns)]
        if clock and set(columns) <= set(clock.columns):
            return clock.timeline
        if not columns:
            return None
        if len(columns) == 1 and columns[0].text is None:
            if "time" not in self.reading.columns and not times.is_named_as_time(columns[0]):
                self.note(f'"{columns[0].name}" is taken for the time, by its unit. See --map time=COLUMN.')
            return self._numeric_timeline(columns[0])
        return times.written_timeline(self.table, columns, self.reading.date_order)

    def increasing(self, timeline: Timeline) -> slice:
        """The rows in order of time: as they stand, or reversed if the newest comes first."""
        steps = np.diff(timeline.seconds)
        if len(steps) and np.all(steps < 0):
            return slice(None, None, -1)
        if np.any(steps <= 0):
            raise InputError(f"{self.table.place(int(np.argmax(steps <= 0)) + 1)}: the time repeats or runs backwards.")
        return slice(None)
