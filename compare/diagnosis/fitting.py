"""Fit a set of mistakes, and the allowances with them, to the clues."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.optimize import lsq_linear

from ...physics.constants import Array
from .suspect import Explanation, Mistakes, Predict

SIGMAS_IN_A_TOLERANCE = 3.0
_MAX_STEPS = 5
_SETTLED = 1.0  # standard deviations; a step that small is taken as linear
_NUDGE = 0.02  # of a suspect's range


class Leeway(NamedTuple):
    """How the allowances may be used, each as a share of its limit."""

    lowest: Array  # a share runs from this, 0 or −1, to 1
    spread: Array  # its standard deviation among sound models
    laws: Array  # the name of the kind of correlation that it moves; empty for a matter of mesh or method

    @property
    def kinds(self) -> list[str]:
        return sorted(set(self.laws) - {""})


@dataclass(frozen=True, eq=False)
class Problem:
    observed: Array
    tolerance: Array
    predict: Predict
    glance: Callable[[Mistakes], Array]  # quicker, and good only for differences of a tenth of a kelvin
    allowances: Array  # (clue, allowance): the change when each is used in full
    leeway: Leeway

    @property
    def sigma(self) -> Array:
        return self.tolerance / SIGMAS_IN_A_TOLERANCE

    @property
    def unused(self) -> Array:
        return np.zeros(self.allowances.shape[1])

    @property
    def covariance(self) -> Array:
        """Of the clues of a sound result, were the allowances not bounded."""
        spread = self.allowances * self.leeway.spread
        return np.diag(self.sigma**2) + spread @ spread.T

    def explanation(self, mistakes: Mistakes, shares: Array, predicted: Array) -> Explanation:
        left = self.observed - predicted
        misfit = np.sum((left / self.sigma) ** 2) + np.sum((shares / self.leeway.spread) ** 2)
        fits = bool(np.all(np.abs(left) <= self.tolerance))
        return Explanation(mistakes, shares, predicted, float(np.nan_to_num(misfit, nan=np.inf)), fits)


def allowance_changes(predict: Predict, mistakes: Mistakes, count: int) -> Array:
    """(clue, allowance): the change when each is used in full, beside those mistakes."""
    centre = predict(mistakes, np.zeros(count))
    return np.nan_to_num(np.column_stack([predict(mistakes, shares) - centre for shares in np.eye(count)]))


def beside(problem: Problem, mistakes: Mistakes) -> Problem:
    """With what the allowances do beside those mistakes, if one trial of them all shows that to be much other."""
    half = problem.unused + 0.5
    expected = problem.allowances @ half / problem.sigma
    found = (problem.predict(mistakes, half) - problem.predict(mistakes, problem.unused)) / problem.sigma
    if not np.linalg.norm(found - expected) > np.linalg.norm(expected) / 2:
        return problem
    return replace(problem, allowances=allowance_changes(problem.predict, mistakes, len(half)))


class _Fit:
    """Gauss-Newton within bounds. The unknowns are the free mistakes' positions, then the allowances' shares."""

    def __init__(self, problem: Problem, start: Mistakes) -> None:
        self._problem = problem
        self._start = start
        self._free = [(suspect, suspect.scale) for suspect in start if suspect.scale]
        self._count = len(self._free)
        self._low = np.append([suspect.positions[0] for suspect, _ in self._free], problem.leeway.lowest)
        self._high = np.append([suspect.positions[-1] for suspect, _ in self._free], problem.unused + 1)

    def _explained(self, unknowns: Array, predicted: Array | None = None) -> Explanation:
        fitted = {suspect: scale.back(float(own)) for (suspect, scale), own in zip(self._free, unknowns, strict=False)}
        mistakes = {**self._start, **fitted}
        shares = unknowns[self._count :]
        if predicted is None:
            predicted = self._problem.predict(mistakes, shares)
        return self._problem.explanation(mistakes, shares, predicted)

    def _slopes(self, unknowns: Array, predicted: Array) -> Array:
        slopes = np.column_stack([np.zeros((len(predicted), self._count)), self._problem.allowances])
        for index in range(self._count):
            nudged = unknowns.copy()
            nudge = _NUDGE * (self._high[index] - self._low[index])
            nudged[index] += nudge if unknowns[index] + nudge <= self._high[index] else -nudge
            slopes[:, index] = (self._explained(nudged).predicted - predicted) / (nudged - unknowns)[index]
        return np.nan_to_num(slopes)

    def _step(self, unknowns: Array, predicted: Array, slopes: Array) -> Array:
        problem = self._problem
        # A mistake is held only lightly to where it is, which settles it if the clues leave it open.
        holds = np.append(0.3 / (self._high - self._low)[: self._count], 1 / problem.leeway.spread)
        towards = np.append(np.zeros(self._count), -unknowns[self._count :])
        matrix = np.vstack([slopes / problem.sigma[:, None], np.diag(holds)])
        target = np.append((problem.observed - predicted) / problem.sigma, holds * towards)
        return lsq_linear(matrix, target, (self._low - unknowns, self._high - unknowns), method="bvls").x

    def _unknowns(self, shares: Array) -> Array:
        positions = [scale.of(self._start[suspect]) for suspect, scale in self._free]
        return np.clip(np.append(positions, shares), self._low, self._high)

    def straight_on(self, shares: Array, predicted: Array, slopes: Array) -> Explanation:
        unknowns = self._unknowns(shares)
        step = self._step(unknowns, predicted, slopes)
        moved = self._explained(np.clip(unknowns + step, self._low, self._high), predicted + slopes @ step)
        return replace(moved, slopes=slopes)

    def run(self, hopeless: float) -> Explanation:
        problem = self._problem
        unknowns = self._unknowns(problem.unused)
        best = latest = self._explained(unknowns)
        if not np.isfinite(best.misfit) or not len(unknowns):
            return best
        slopes = self._slopes(unknowns, latest.predicted)
        for _ in range(_MAX_STEPS):
            step = self._step(unknowns, latest.predicted, slopes)
            unknowns = np.clip(unknowns + step, self._low, self._high)
            hoped = self._explained(unknowns, latest.predicted + slopes @ step)
            is_settled = np.abs(slopes @ step / problem.sigma).max() < _SETTLED
            if is_settled or hoped.misfit > hopeless:
                best = min(best, hoped, key=lambda own: own.misfit)
                break
            latest = self._explained(unknowns)
            if not np.isfinite(latest.misfit):
                break
            best = min(best, latest, key=lambda own: own.misfit)
            if np.abs((latest.predicted - hoped.predicted) / problem.sigma).max() < _SETTLED / 4:
                break
            # Broyden's update, with each unknown weighted by how much it moves the clues.
            weighted = step * np.sum((slopes / problem.sigma[:, None]) ** 2, axis=0)
            slopes = slopes + np.outer(latest.predicted - hoped.predicted, weighted) / (weighted @ step)
        return replace(best, slopes=slopes)


def fit(problem: Problem, start: Mistakes, hopeless: float = np.inf) -> Explanation:
    """It gives up where even a straight response would leave a misfit above `hopeless`."""
    return _Fit(problem, start).run(hopeless)


def refit(problem: Problem, fitted: Explanation) -> Explanation:
    """To other tolerances or spreads, taking the response about its earlier fit as straight."""
    if fitted.slopes is None:
        return problem.explanation(fitted.mistakes, fitted.shares, fitted.predicted)
    return _Fit(problem, fitted.mistakes).straight_on(fitted.shares, fitted.predicted, fitted.slopes)
