"""All that a cross-check found, as its report and its JSON need it."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from ..case.schema import Case
from ..compare.checks import Check, failures
from ..compare.placement.parts import Placed
from ..physics.constants import Array
from ..results.result import Result

ENERGY_IMBALANCE = "energy-imbalance"


class Cause(NamedTuple):
    cause: str
    stated: Any
    fitted: Any
    kelvin: float  # of the rise
    statement: str
    slip: str | None = None


class Term(NamedTuple):
    """W. `basis` is "observed", "flux", "temperatures" or "assumed"."""

    value: float
    uncertainty: float
    basis: str


class Coefficient(NamedTuple):
    layer: str
    fall: float  # K
    implied: float  # W/(m² K)
    expected: float


class Rises(NamedTuple):
    """K, at the result's instant."""

    stated: float  # our field's
    allowed: float  # the change by the allowances in use
    theirs: float
    is_observed: bool  # or else `theirs` is inferred from their temperatures


@dataclass(frozen=True)
class Findings:
    case: Case
    theirs: Result
    placed: Placed | None
    differences: tuple[Array, Array]  # at their points: from the case as stated, and from the best explanation
    observed: dict[str, float]
    models: dict[str, Result]
    checks: list[Check]
    left_over: list[Check]  # those that fail even with the best explanation
    explanations: list[list[Cause]]  # best first; the causes within one act together
    unlikely: list[list[Cause]]
    look_alikes: list[list[Cause]]  # of a result that passes
    export: str | None  # that would tell the explanations apart
    rises: Rises
    allowances: dict[str, float]  # the share of each that is in use
    ledger: dict[str, Term]
    coefficients: list[Coefficient]
    warnings: list[str]

    @property
    def passed(self) -> bool:
        return not failures(self.checks)

    @property
    def best(self) -> list[Cause]:
        return self.explanations[0] if self.explanations else []

    @property
    def unexplained(self) -> float:
        return self.rises.theirs - self.rises.stated - sum(cause.kelvin for cause in self.best)
