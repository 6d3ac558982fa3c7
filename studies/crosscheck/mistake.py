"""A suspect, with what it sets and how it is put into words."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ...compare.diagnosis.suspect import LINEAR, USUAL, Scale, Suspect
from ...report.document import number
from ...tables.units import CELSIUS
from .variant import Settings


def _nothing(_: float) -> Settings:
    return {}


def with_unit(value: float, unit: str) -> str:
    shown = f"{value:.1f}" if unit == CELSIUS else number(value, 3)
    return f"{shown}{unit}" if unit in ("", "°") else f"{shown} {unit}"


@dataclass(frozen=True, eq=False)
class Mistake(Suspect):
    """`words` is a noun if it has a `unit`, and else a whole statement."""

    settings: Callable[[float], Settings] = _nothing
    words: str = ""
    unit: str | None = None
    slips: Mapping[str, float] = field(default_factory=dict)  # the value that each slip of unit would give
    shown: tuple[Any, Any] | None = None  # stated and fitted, where those are not its own numbers
    also: tuple[str, ...] = ()  # further keys that hold the same wrong value

    def slip(self, value: float) -> str | None:
        near = (words for words, slipped in self.slips.items() if abs(value - slipped) <= self._reach(slipped))
        return next(near, None)

    def _reach(self, slipped: float) -> float:
        """How near a fit must come. The further from the stated value, the less closely a result fixes it."""
        if self.unit == CELSIUS:
            return 0.5
        decades = abs(np.log10(slipped / self.stated)) if slipped * self.stated > 0 else 0.0
        return abs(slipped) * (0.03 + 0.02 * decades)

    def values(self, value: float) -> tuple[Any, Any]:
        """Stated and fitted."""
        if self.shown:
            return self.shown
        return (None, None) if self.unit is None else (self.stated, value)

    def statement(self, value: float) -> str:
        if self.unit is None:
            return self.words
        stated = with_unit(self.stated, self.unit) if self.stated < 1e8 else "a perfect one"
        slip = self.slip(value)
        verb = "are" if self.also else "is"
        claim = f"{self.words} {verb} {with_unit(value, self.unit)}, where the case has {stated}"
        return f"{claim} ({slip})" if slip else claim


def fault(name: str, words: str, settings: Settings, odds: float = USUAL, **more: Any) -> Mistake:
    """One that is made or not."""
    touches = frozenset({name, *settings})
    return Mistake(name, 0.0, (1.0,), None, odds, touches, settings=lambda _: settings, words=words, **more)


def wrong_value(
    key: str,
    words: str,
    unit: str,
    stated: float,
    trials: Iterable[float],
    scale: Scale = LINEAR,
    odds: float = USUAL,
    settings: Callable[[float], Settings] | None = None,
    **more: Any,
) -> Iterator[Mistake]:
    """Anywhere among the trials; and each slip of unit that would put it beyond them."""
    stated = float(stated)
    trials = tuple(float(trial) for trial in trials if not np.isclose(trial, stated, rtol=0.02, atol=1e-9))
    if not trials:
        return
    settings = settings or (lambda value: {key: value})
    touches = frozenset({key, *more.get("also", ())})
    mistake = Mistake(key, stated, trials, scale, odds, touches, settings=settings, words=words, unit=unit, **more)
    yield mistake
    for slipped in mistake.slips.values():
        if not min(*trials, stated) <= slipped <= max(*trials, stated):
            yield replace(mistake, trials=(slipped,), scale=None)


def times(value: float, *factors: float) -> list[float]:
    return [value * factor for factor in factors]
