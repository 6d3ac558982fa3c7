"""`crosscheck`: does another solver's result agree with the case, and if not, what was its mistake?"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from ...case.load import load_case
from ...case.schema import Case
from ...report.crosscheck_findings import Cause, Findings
from ...report.crosscheck_report import crosscheck_document
from ...report.gate_files import GateFiles, Suite
from ...results.result import Result
from ...tables.reading import Reading
from ..models import Progress
from ..report import Report
from ..sources import ReadingLike, SourceLike, as_reading
from .examination import examine
from .findings import findings_of
from .their_result import read_theirs


def _placement(findings: Findings, reading: Reading) -> dict[str, Any] | None:
    placed = findings.placed
    if placed is None:
        return None
    details = findings.theirs.details
    found = placed.frame.to_json()
    if found["length_unit"] == "m":
        found["length_unit"] = details.get("length_unit") or reading.length_unit or "m"
    return found | {
        "temperature_unit": details.get("temperature_unit") or reading.temperature_unit or "degC",
        "given": sorted(reading.model_fields_set & {"length_unit", "temperature_unit", "origin", "axes"}),
        "points": {name: len(own) for name, own in placed.everywhere.items()},
    }


def _cause_rows(explanations: Sequence[Sequence[Cause]]) -> list[dict[str, Any]]:
    """Each cause once, as in the best explanation that has it."""
    rows = {}
    for causes in explanations:
        for cause in causes:
            partners = [other.cause for other in causes if other is not cause]
            rows.setdefault(cause.cause, cause._asdict() | {"with": partners})
    return list(rows.values())


def _data(findings: Findings, reading: Reading) -> dict[str, Any]:
    return {
        "case": findings.case.name,
        "result": findings.theirs.model,
        "placement": _placement(findings, reading),
        "observed": findings.observed,
        "ledger": {name: term._asdict() for name, term in findings.ledger.items()},
        "layers": [coefficient._asdict() for coefficient in findings.coefficients],
        "models": {name: result.to_json() for name, result in findings.models.items()},
        "causes": _cause_rows(findings.explanations),
        "unlikely_causes": _cause_rows(findings.unlikely),
        "look_alikes": _cause_rows(findings.look_alikes),
        "separating_export": findings.export,
        "explained": not findings.left_over,
        "unexplained": findings.unexplained,
        "allowances": findings.allowances,
        "checks": [check.to_json() for check in findings.checks],
        "notes": [flag.message for flag in findings.theirs.flags],
    }


def crosscheck(
    case: Case | str | PathLike[str],
    results: SourceLike | Sequence[SourceLike],
    *more: SourceLike,
    reading: ReadingLike = None,
    overrides: Mapping[str, Any] | None = None,
    junit_xml: str | PathLike[str] | None = None,
    markdown: str | PathLike[str] | None = None,
    progress: Progress | None = None,
) -> Report:
    """Hold another solver's result to the case, and name the mistake that explains any difference.

    Args:
        case: A `Case`, a case file, or the name of an example.
        results: That solver's field, monitors or both: a file, a folder or a `Result`, or a list of them.
        more: Further ones.
        reading: What the files do not say of themselves and cannot be found: reading options, or a mapping file.
        overrides: Dotted keys of the case and their new values, in SI or as text with a unit.
        junit_xml: Also write the checks to this JUnit file.
        markdown: Also write a summary to this Markdown file.
        progress: Called with what is being done, the steps done and the steps in all.

    Returns:
        A `Report` with one row for each check. Its `data` has `causes`, best first, each with its `stated` and `fitted`
        value in the case's units and its share of the rise in `kelvin`; the `ledger` in W; and `observed` in °C.

    Example:
        >>> mistaken = heliocheck.run("harp-linear", models="field", overrides={"fluid.inlet_temperature": 50})
        >>> report = heliocheck.crosscheck("harp-linear", mistaken.models["field"])
        >>> best = report.data["causes"][0]
        >>> report.passed, best["cause"], round(best["fitted"])
        (False, 'fluid.inlet_temperature', 50)
    """
    files = GateFiles(Path(junit_xml) if junit_xml else None, Path(markdown) if markdown else None)
    loaded = load_case(case, overrides)
    options = as_reading(reading)
    sources = [results] if isinstance(results, str | PathLike | Result) else list(results)
    if progress:
        progress("Reading the result", 0, 1)
    findings = findings_of(examine(loaded, read_theirs([*sources, *more], options), options, progress))
    data = _data(findings, options)
    document = crosscheck_document(findings, data["placement"])
    checks = [check if check.passed else replace(check, cause=document.summary) for check in findings.checks]
    files.write([Suite(document.title, checks, "", document.warnings)], document)
    return Report("crosscheck", document, data | {"finding": document.summary}, data["checks"])
