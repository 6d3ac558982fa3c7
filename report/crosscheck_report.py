"""A cross-check's report: the finding, the waterfall, the layers, the maps, and then the evidence."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from ..compare.checks import Check
from ..compare.diagnosis.monitors import POWERS
from ..compare.placement.stack import part_label
from .crosscheck_findings import ENERGY_IMBALANCE, Cause, Findings
from .crosscheck_plots import difference_maps, placement_picture, rise_waterfall, series_plots
from .document import Document, Section, Table, check_table, difference_unit, number
from .provenance import provenance_sections

_BASES = {
    "observed": "given by the result",
    "flux": "its heat flux and its temperatures",
    "temperatures": "its temperatures, with the case's laws",
    "assumed": "the case, fitted to the result",
}
_MOST_NAMED = 3


def _sentence(words: str) -> str:
    return f"{words[0].upper()}{words[1:]}."


def _together(causes: Sequence[Cause]) -> str:
    return "; and ".join(dict.fromkeys(cause.statement for cause in causes))


def _keys(causes: Sequence[Cause]) -> str:
    return " with ".join(cause.cause for cause in causes)


def _misfit(check: Check) -> str:
    name = check.quantity[0].lower() + check.quantity[1:]
    if not check.unit:
        return f"{name} ({check.value:,.0f})"
    return f"{name} ({number(check.difference, 3, signed=True)} {difference_unit(check.unit)})"


def _misfits(checks: Sequence[Check]) -> str:
    worst = sorted(checks, key=lambda check: check.severity, reverse=True)
    return "; ".join(map(_misfit, worst[:2]))


def _finding(findings: Findings) -> str:
    best = findings.best
    if findings.passed:
        held = sum(check.gated for check in findings.checks)
        return f"The result agrees with the case: all {held} checks hold, within the spread of sound models."
    if not best:
        return f"The result differs from the case, and no listed cause explains it: {_misfits(findings.left_over)}."
    said = f"{_sentence(_together(best))} That is {sum(cause.kelvin for cause in best):+.1f} K of the rise."
    if findings.left_over:
        return f"{said} No listed cause explains the rest: {_misfits(findings.left_over)}."
    others = [_keys(causes) for causes in findings.explanations[1:]]
    if others:
        more = f", or {len(others) - _MOST_NAMED} more" if len(others) > _MOST_NAMED else ""
        return f"{said} The result cannot tell this from {', or '.join(others[:_MOST_NAMED])}{more}."
    return said


def _value(value: Any) -> str:
    return number(value) if isinstance(value, float) or value is None else str(value).lower()


def _causes(findings: Findings) -> Section:
    rows = [
        [f"{rank}", cause.cause, _value(cause.stated), _value(cause.fitted), f"{cause.kelvin:+.2f}"]
        for rank, causes in enumerate(findings.explanations, 1)
        for cause in causes
    ]
    texts = []
    if len(findings.explanations) > 1:
        texts.append("Each rank is another explanation that fits the result.")
        if findings.export:
            texts.append(f"To tell them apart, export {findings.export}.")
        else:
            texts.append("No further temperature or heat flow would tell them apart: look them up in the model.")
    if findings.unlikely:
        texts.append(f"Seldom the mistake, but fitting as well: {', '.join(map(_keys, findings.unlikely))}.")
    if findings.best:
        texts.append(f"The best leaves {findings.unexplained:+.2f} K of the rise.")
    table = Table(["Rank", "Cause", "Stated", "Fitted", "Rise (K)"], rows, 2) if rows else None
    heading = "Causes" if rows else "From the case's rise to the result's"
    return Section(heading, " ".join(texts), table, [rise_waterfall(findings)])


def _layers(findings: Findings) -> Iterator[Section]:
    rows = [
        [
            own.layer,
            f"{own.fall:.2f}",
            number(own.implied, 3),
            number(own.expected, 3),
            f"{own.implied / own.expected:.2f}",
        ]
        for own in findings.coefficients
    ]
    if rows:
        text = "The heat of the ledger below over the result's own fall in temperature, in W/(m² K)."
        yield Section("Layers", text, Table(["Layer", "Fall (K)", "Implied", "The case's", "Ratio"], rows))


def _ledger(findings: Findings) -> Section:
    rows = [
        [POWERS[name].label, f"{term.value + 0.0:.1f}", f"{term.uncertainty:.1f}", _BASES[term.basis]]
        for name, term in findings.ledger.items()
    ]
    closure = next(check for check in findings.checks if check.against == "absorbed")
    gap = f"what leaves or is stored is {closure.difference:+.1f} ± {closure.tolerance:.1f} W from what is absorbed"
    if closure.gated:
        text = f"By its own figures it {'conserves' if closure.passed else 'does not conserve'} energy: {gap}."
    elif any(cause.cause == ENERGY_IMBALANCE for cause in findings.best):
        text = f"It does not conserve energy, unless its outlet is misread: {gap}."
    elif not closure.passed:
        text = f"It does not conserve energy, or has laws that are not the case's: {gap}."
    elif findings.left_over or findings.ledger["useful_heat"].basis == "assumed":
        text = "Whether it conserves energy cannot be told without its own heat flows."
    else:
        text = f"As far as its temperatures show, it conserves energy: {gap}."
    if findings.best:
        text += " The best cause is taken as true."
    return Section("The result's ledger", text, Table(["Term", "W", "±", "Rests on"], rows, 1, 1))


def _paper(findings: Findings) -> Section:
    observed = findings.observed
    rises = findings.rises
    columns = {"Result": observed, **{name.capitalize(): own.scalars for name, own in findings.models.items()}}
    quantities = {
        "absorber_mean_temperature": "Plate mean (°C)",
        "absorber_max_temperature": "Plate maximum (°C)",
        "temperature_rise": "Rise Δt (K)",
    }
    if findings.models["network"].series:
        quantities["mean_temperature_rise"] = "Mean rise over the run (K)"
    rows = [[label, *(number(own.get(key)) for own in columns.values())] for key, label in quantities.items()]
    if not rises.is_observed:
        rows[2][1] = f"({number(rises.theirs)})"
    source = "result's" if "absorber_mean_temperature" in observed else "fitted"
    text = f"The published balance takes the {source} plate temperature; the network and the field solve the case."
    if not rises.is_observed:
        text += " The result gives no outlet, so its rise is inferred from its temperatures."
    return Section("Beside the balance", text, Table(["Quantity", *columns], rows))


def _placement(findings: Findings, placement: Mapping[str, Any] | None) -> Iterator[Section]:
    placed = findings.placed
    if placed is None or placement is None:
        return
    origin = ", ".join(f"{value:.6g}" for value in placement["origin"])
    tilted = ", turned by the tilt" if placed.frame.is_tilted else ""
    units = f"{placement['length_unit']} and {placement['temperature_unit'].replace('degC', '°C')}"
    text = (
        f"{len(placed.points):,} points, in {units}. Our x, y and z are the file's {placement['axes']}{tilted}, "
        f"and the absorber's corner is at ({origin}) m."
    )
    yield Section("Placement", text, page=False)
    rows = [[part_label(name), f"{count:,}"] for name, count in reversed(placement["points"].items())]
    yield Section("Placement", text, Table(["Part", "Points"], rows), [placement_picture(placed)], terminal=False)


def _reading(findings: Findings) -> Iterator[Section]:
    """A reader takes bare coordinates for metres, which the placement has since settled."""
    notes = [flag.message for flag in findings.theirs.flags if "read as metres" not in flag.message]
    if notes:
        yield Section("How the files were read", " ".join(notes))


def _checks(findings: Findings) -> Iterator[Section]:
    text = "The case's value is our field's, moved towards the result as far as sound correlations and meshes allow."
    gated = [check for check in findings.checks if check.gated]
    means = [check for check in gated if not check.passed or not (check.note or "RMS" in check.quantity)]
    if findings.passed:
        yield Section("Checks", text, check_table(means, "Result", "Case"), page=False)
    if findings.left_over:
        places = " ".join(f"{check.quantity}: {check.note}" for check in findings.left_over if check.note)
        yield Section("What no cause explains", places, check_table(findings.left_over, "Result", "Expected"))
    yield Section("Checks", text, check_table(gated, "Result", "Case"), terminal=False)


def crosscheck_document(findings: Findings, placement: Mapping[str, Any] | None) -> Document:
    plots = [*difference_maps(findings), *series_plots(findings)]
    sections = [
        _causes(findings),
        *_layers(findings),
        *([Section("Where they differ", plots=plots, terminal=False)] if plots else []),
        _paper(findings),
        _ledger(findings),
        *_placement(findings, placement),
        *_reading(findings),
        *_checks(findings),
        *provenance_sections(findings.case),
    ]
    title = f"{findings.theirs.model} against {findings.case.name}"
    return Document(title, _finding(findings), findings.passed, sections, findings.warnings)
