"""How often `crosscheck` names a planted mistake, and how often it accuses a sound result.

    python benchmarks/crosscheck.py CACHE [KIND:FIRST:COUNT[:VIEW] ...]

The solved results are kept in the folder CACHE. Without further arguments it prints the figures of docs/crosscheck.md.
"""

import sys
import tempfile
import time
from collections import Counter
from pathlib import Path
from typing import NamedTuple

import heliocheck
import numpy as np
from crosscheck_results import Trial, exported, trial

# Lower seeds were used while developing, so they would flatter it.
PUBLISHED = (
    "planted:9000:300",
    "sound:9000:100",
    "planted-other:9000:30",
    "planted:9000:30:surface",
    "pair:9000:30",
    "sound:9000:30:surface",
    "sound:9000:30:monitors",
)
_CLOSE_SHARE, _CLOSE_KELVIN = 0.15, 1.5


class Score(NamedTuple):
    solver: str
    passed: bool
    first: bool
    listed: bool
    length: int
    close: bool | None  # None if there is no value to fit, or the cause was not listed
    plate_error: float
    top_error: float


def _is_close(name: str, fitted: float, true: float) -> bool:
    if name.endswith("temperature"):
        return abs(fitted - true) <= _CLOSE_KELVIN
    # No share of a calm is defined, so it is held to that of 1 m/s.
    return abs(fitted - true) <= _CLOSE_SHARE * (true or 1.0)


def scored(own: Trial, report: heliocheck.Report) -> Score:
    data = report.data
    fitted = {cause["cause"]: cause["fitted"] for cause in data["causes"]}
    names = list(fitted)
    valued = [name for name, value in own.planted.items() if value is not None and name in fitted]
    close = all(_is_close(name, fitted[name], own.planted[name]) for name in valued) if valued else None
    plate = data["observed"].get("absorber_mean_temperature", np.nan) - own.truth["absorber_mean_temperature"]
    top = data["ledger"]["top_loss"]["value"] / own.truth.get("top_loss", np.nan) - 1
    is_first = set(names[: len(own.planted)]) == set(own.planted)
    return Score(own.solver, report.passed, is_first, set(own.planted) <= set(names), len(names), close, plate, top)


def run(cache: Path, kind: str, seeds: range, view: str) -> list[Score]:
    scores = []
    for seed in seeds:
        own = trial(kind, seed, cache)
        started = time.process_time()
        with tempfile.TemporaryDirectory() as folder:
            try:
                report = heliocheck.crosscheck(
                    heliocheck.Case.from_dict(own.tables), exported(own, seed, view, Path(folder))
                )
            except heliocheck.InputError as error:
                print(f"{seed} {own.solver} {own.planted} refused: {error}", flush=True)
                scores.append(Score(own.solver, False, False, False, 0, None, np.nan, np.nan))
                continue
        scores.append(score := scored(own, report))
        is_right = score.first and score.close is not False if own.planted else score.passed
        planted = {name: value and float(f"{value:.4g}") for name, value in own.planted.items()}
        found = [f"{cause['cause']}={cause['fitted']!s:.6}" for cause in report.data["causes"]]
        errors = f"plate {score.plate_error:+.2f} K, top {score.top_error:+.1%}, {time.process_time() - started:.1f} s"
        print(seed, "right" if is_right else "WRONG", own.solver, planted, found, errors, flush=True)
        if own.planted and report.passed:
            print("     passed; would look the same:", [cause["cause"] for cause in report.data["look_alikes"]])
        if not report.data["explained"]:
            print("    ", report.document.summary)
    return scores


def summary(kind: str, scores: list[Score]) -> str:
    solvers = ", ".join(f"{count} {name}" for name, count in Counter(score.solver for score in scores).items())
    if kind == "sound":
        plate, top = (np.abs([getattr(score, key) for score in scores]) for key in ("plate_error", "top_error"))
        top = top[np.isfinite(top)]
        return (
            f"{len(scores)} sound ({solvers}): {sum(not score.passed for score in scores)} accused; plate mean within "
            f"{np.nanmax(plate):.2f} K; top loss within {top.max():.1%}, and within 5 % "
            f"in {np.sum(top <= 0.05)} of {len(top)}"
        )
    closes = [score.close for score in scores if score.close is not None]
    return (
        f"{len(scores)} {kind} ({solvers}): first {sum(score.first for score in scores)}, listed "
        f"{sum(score.listed for score in scores)}, passed {sum(score.passed for score in scores)}, more than three "
        f"listed {sum(score.length > 3 for score in scores)}, value close in {sum(closes)} of {len(closes)}"
    )


if __name__ == "__main__":
    folder, *groups = sys.argv[1:]
    Path(folder).mkdir(parents=True, exist_ok=True)
    for group in groups or PUBLISHED:
        kind, first, count, view = [*group.split(":"), "field"][:4]
        seeds = range(int(first), int(first) + int(count))
        print(f"== {view}:", summary(kind, run(Path(folder), kind, seeds, view)), flush=True)
