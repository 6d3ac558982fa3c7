"""What our models make of the case: the field for the temperatures, and the network for how a mistake moves them."""

from functools import cached_property
from typing import Any

import numpy as np

from ...analytic.balance import solve_balance
from ...analytic.network.model import Network
from ...case.drive import drive_of
from ...case.schema import Case
from ...compare.diagnosis.sketch import Sketch, Solved, field_at, spreading
from ...compare.placement.stack import ABSORBER, CHANNEL, stack_of
from ...mesh.plan import Plan, plan_of
from ...physics.closures import Closures
from ...physics.constants import Array
from ...physics.ledger import POWERS
from ...results.grid import Grid, Z
from ...results.result import Result
from ...solvers.fipy.solver import solve_field
from ...solvers.protocol import Context
from ...tables.errors import InputError
from ..models import Progress, field_progress, require_finite
from .sketching import sketch_of
from .tweaks import TweakedClosures
from .variant import Settings, Variants

MAX_STEPS = 1000
# A finer mesh than this would be far within the allowances, and would take longer than all the rest.
MAX_CELLS = 60_000
_QUICK = 400_000  # cells times steps: about a second
_ROUGH = {"solver.tolerance": 2e-3}


def _plan(case: Case) -> Plan:
    plan = plan_of(case)
    if plan.cells <= MAX_CELLS:
        return plan
    usual = plan_of(case.model_copy(update={"mesh": case.mesh.model_copy(update={"cells": None})}))
    if usual.cells <= MAX_CELLS:
        return usual
    return plan_of(case.model_copy(update={"mesh": case.mesh.model_copy(update={"cells": MAX_CELLS})}))


def _scalars(result: Result, sketch: Sketch, unevenness: float) -> dict[str, float]:
    """The field keeps only the energies of its losses, so the powers at the end are the sketch's in that ratio."""
    scalars = sketch.scalars | result.scalars | {"unevenness": unevenness}
    for power, energy in POWERS.items():
        if power in result.scalars:
            continue
        if not result.series:
            scalars[power] = result.scalars[energy]
        elif sketch.scalars[energy] and 0.5 < result.scalars[energy] / sketch.scalars[energy] < 2:
            scalars[power] *= result.scalars[energy] / sketch.scalars[energy]
    return scalars


class Reference:
    """Each model is solved when first asked for, so that a result that does not fit is refused at once."""

    def __init__(self, case: Case, progress: Progress | None = None) -> None:
        self.case = case
        self.drive = drive_of(case)
        if (steps := len(self.drive.times) - 1) > MAX_STEPS:
            raise InputError(
                f"{case.origin}: has {steps:,} time steps, and crosscheck takes at most {MAX_STEPS:,}, since it solves "
                "the case some hundred times. Shorten time.duration, or lengthen time.step."
            )
        self.variants = Variants(case, self.drive)
        self.progress = progress
        self._kept: dict[str, Any] = {}

    @cached_property
    def network(self) -> Result:
        return Network(self.case, self.drive).solve()

    @cached_property
    def sketch(self) -> Sketch:
        return sketch_of(self.variants, {})

    def _field_with(self, settings: Settings, doing: str) -> Result:
        if self.progress:
            self.progress(doing, 0, 1)
        case = self.variants.case_with(settings)
        context = Context(self.variants.drive_with(settings), field_progress(self.progress, doing), kept=self._kept)
        result = solve_field(case, context, _plan(case), TweakedClosures(case, settings))
        require_finite({"field": result})
        return result

    @cached_property
    def field(self) -> Result:
        return self._field_with({}, "Solving the case")

    @property
    def grid(self) -> Grid:
        assert self.field.field
        assert self.field.field.grid
        return self.field.field.grid

    @property
    def is_quick(self) -> bool:
        """Whether its field can be solved once more without being felt."""
        return self.grid.volumes.size * len(self.drive.times) <= _QUICK

    def guide(self, points: Array) -> Array:
        assert self.field.field
        return field_at(self.field.field, points)

    def rough_guide(self, points: Array) -> Array:
        """Without the field, and so blind to a serpentine's bends."""
        return spreading(points, self.case.collector, self.sketch) @ self.sketch.profile.ravel()

    def balance(self, plate: float) -> Result:
        """The paper's method, with that plate temperature in place of the case's."""
        balance = solve_balance(self.variants.case_with({"balance.plate_temperature": None}), self.drive, plate)
        balance.details["plate_temperature_source"] = "result"
        return balance

    def _across_thin_layers(self, result: Result, sketch: Sketch, points: Array) -> Array:
        """A layer of one cell has one temperature, while a gap or a plastic cover falls by kelvins across itself."""
        assert result.field
        assert result.field.grid
        collector = self.case.collector
        heights = result.field.grid.midpoints(Z)
        falls = np.zeros(len(points))
        for name, layer in stack_of(collector).items():
            cells = np.count_nonzero((heights > layer.low) & (heights < layer.high))
            if cells == 1 and name not in (ABSORBER, CHANNEL):
                own = np.flatnonzero((points[:, 2] > layer.low) & (points[:, 2] < layer.high))
                middles = np.column_stack([points[own, :2], np.full(len(own), layer.middle)])
                across = spreading(points[own], collector, sketch) - spreading(middles, collector, sketch)
                falls[own] = across @ sketch.profile.ravel()
        return falls

    def solved(self, settings: Settings, sketch: Sketch, points: Array) -> Solved:
        """The field with those `settings`, whose `sketch` is at hand, and read at the points."""
        result = self._field_with({**settings, **_ROUGH}, "Confirming the cause") if settings else self.field
        assert result.field
        shares = Closures(self.case).flow_shares(self.drive)
        scalars = _scalars(result, sketch, float(np.ptp(shares) / shares.mean()))
        return Solved(
            result, scalars, field_at(result.field, points) + self._across_thin_layers(result, sketch, points)
        )
