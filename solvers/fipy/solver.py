"""The `field` model: Gmsh's mesh, solved by FiPy."""

from collections import defaultdict
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from threadpoolctl import threadpool_limits

from ...case.schema import Case
from ...mesh.build import build_grid
from ...mesh.memory import require_memory
from ...mesh.plan import Plan, plan_of
from ...physics.closures import Closures
from ...physics.constants import Array
from ...physics.flag import Flag
from ...physics.ledger import Readings, sample_times, summarise
from ...physics.schemes import SCHEMES
from ...physics.validity import validity_flags
from ...results.checkpoint import State
from ...results.grid import Grid
from ...results.result import Result
from ..protocol import Context
from .gauges import read_gauges
from .model import CollectorModel
from .multigrid import MultigridSolver
from .operators import import_fipy
from .plain_sweep import SweepSolver
from .stage import StageSolver
from .stepper import march, steady_state

BACKENDS: dict[str, Callable[..., StageSolver]] = {"fipy": MultigridSolver, "fipy-sweep": SweepSolver}
CELL_TARGET_TOLERANCE = 0.15


def bytes_per_cell(case: Case, cells: int) -> float:
    """Measured peaks, with a margin. The fill-in of the plain path's LU factors grows with the mesh."""
    return 1800 if case.solver.backend == "fipy" else 4000 + 600 * cells ** (1 / 3)


def _advance(model: CollectorModel, solver: StageSolver, context: Context, state: State) -> State:
    """From `state` to the end of the run."""
    drive = context.drive
    scheme = SCHEMES[model.closures.case.time.scheme]
    shape = sample_times(drive, scheme).shape
    if drive.steady:
        steps = [[steady_state(solver, state.temperature)]]
    else:
        steps = march(solver, scheme, drive.times[state.steps_done :], state.temperature)
    readings = defaultdict(lambda: np.zeros(shape), state.readings)
    for step, stages in enumerate(steps, state.steps_done):
        for index, stage in enumerate(stages):
            for key, value in read_gauges(model, stage).items():
                readings[key][step, index] = value
        state = State(step + 1, stages[-1].temperature, readings)
        if context.observer:
            context.observer(step + 1, shape[0], model.field(state.temperature, stages[-1].time))
        if context.checkpoint and not drive.steady:
            context.checkpoint.offer(state)
    return state


def grid_of(plan: Plan, context: Context) -> Grid:
    """The one that the context has kept, if it is of the same plan."""
    if context.kept.get("plan") != plan:
        with ThreadPoolExecutor(1) as meanwhile:  # Gmsh works outside Python, and leaves it free to import FiPy
            grid = meanwhile.submit(build_grid, plan)
            import_fipy()
        context.kept.update(plan=plan, grid=grid.result())
    return context.kept["grid"]


def field_result(name: str, model: CollectorModel, temperature: Array, readings: Readings) -> Result:
    """From the last temperatures, and the readings of every stage."""
    closures = model.closures
    drive = model.drive
    scheme = SCHEMES[closures.case.time.scheme]
    stored = 0.0 if drive.steady else float(model.system.capacity @ (temperature - drive.initial_temperature))
    summary = summarise(drive, scheme, readings, closures.collector.area, stored, closures.fluid)
    result = Result(name, summary.scalars, summary.series, details=summary.details)
    result.field = model.field(temperature, float(drive.times[-1]))
    result.flags = validity_flags(closures, drive.at(sample_times(drive, scheme)), readings, model.shares)
    result.details |= {"cells": model.grid.size, "profile": model.profile(temperature)}
    return result


def cell_target_flags(case: Case, cells: int) -> list[Flag]:
    wanted = case.mesh.cells
    if not wanted or abs(cells / wanted - 1) <= CELL_TARGET_TOLERANCE:
        return []
    return [Flag("cell-target", f"mesh.cells = {wanted:,} cannot be met; the nearest mesh has {cells:,} cells.")]


def solve_field(case: Case, context: Context, plan: Plan | None = None, closures: Closures | None = None) -> Result:
    """On the case's own mesh and with its own correlations, unless others are given."""
    drive = context.drive
    is_own_mesh = plan is None
    plan = plan or plan_of(case)
    require_memory(plan.cells, bytes_per_cell(case, plan.cells))
    model = CollectorModel(closures or Closures(case), drive, grid_of(plan, context))
    solver = BACKENDS[case.solver.backend](model.system, case.solver)
    initial = np.full(model.system.size, drive.initial_temperature)
    with threadpool_limits(1, "blas"):  # on several threads, BLAS's rounding would depend on the number of cores
        _, temperature, readings = _advance(model, solver, context, context.resume_from or State(0, initial, {}))
        result = field_result("field", model, temperature, readings)
    result.details |= {"backend": case.solver.backend, "iterations": solver.iterations}
    if context.resume_from:
        result.details["resumed_after_step"] = context.resume_from.steps_done
    if is_own_mesh:
        result.flags += cell_target_flags(case, plan.cells)
    return result
