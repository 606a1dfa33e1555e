"""A calculation and its working, in words."""

import re
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from ratingbook.interfaces.cli.render.output import paragraph, say
from ratingbook.interfaces.cli.render.ratings import edition
from ratingbook.interfaces.cli.render.tables import Column, facts, heading, table, text_of

if TYPE_CHECKING:
    from ratingbook.domain.methodologies.calculation import Calculation
    from ratingbook.domain.methodologies.sensitivity import Change, Sensitivity
    from ratingbook.domain.ratings.events import Basis, InputSource

_LONG_DECIMAL = re.compile(r"(?<![\w.])(\d+\.\d{4})\d+(?![\w.])")


def print_calculation(calculation: "Calculation") -> None:
    facts({"Methodology": calculation.methodology, **_grades(calculation)})
    _print_working(calculation)


def print_basis(basis: "Basis") -> None:
    sources = [f"{each.rating} at {each.grade} ({each.role})" for each in basis.rests_on]
    facts(
        {
            "Methodology": edition(basis.methodology, basis.version),
            **(_grades(basis.calculation) if basis.calculation else {}),
            "Objection": basis.objection,
            "Inputs": "those of the decision before" if basis.inputs_reused else None,
            "Rests on": sources,
            "From the book": basis.from_book,
            "By hand": basis.by_hand,
        }
    )
    if basis.calculation:
        _print_working(basis.calculation)
    elif not basis.objection:
        say("No calculator ran, so there is no scorecard.")
    print_sources(basis.sources or {}, basis.inputs or {})


def print_sources(sources: Mapping[str, "InputSource"], inputs: Mapping[str, Any]) -> None:
    from ratingbook.domain.methodologies.fields import value_at

    if sources:
        heading("Sources")
    for path, each in sources.items():
        value = value_at(inputs, path)
        if isinstance(value, Mapping):
            value = "; ".join(f"{key}: {item}" for key, item in value.items())
        shown = "" if isinstance(value, list) else text_of(value)
        paragraph(f"{path} = {shortened(shown)}" if shown else path, "", "    ")
        paragraph(", ".join(filter(None, (each.source, each.date))), "    ")
        if each.note:
            paragraph(each.note, "    ")


def print_warnings(warnings: Sequence[str]) -> None:
    if warnings:
        heading("Warnings")
    for warning in warnings:
        paragraph(warning, "- ")


def print_sensitivity(found: "Sensitivity") -> None:
    score = found.score and shortened(f"{found.score} ({found.figure})")
    facts({"Methodology": found.methodology, "Indicated": found.indicated, "Score": score})
    columns: list[Column[Change]] = [
        Column("Input", lambda change: change.path),
        Column("Now", lambda change: change.present),
        Column("At", lambda change: change.value),
        Column("Grade", lambda change: change.grade),
    ]
    for title, way in (("Up", found.up), ("Down", found.down)):
        heading(title)
        if way.threshold:
            say(shortened(f"The score's next step is at {way.threshold}, {way.distance} away."))
        table(way.changes, columns, empty="No single input was found that changes the grade.")
    if found.untried:
        heading("Untried")
        paragraph(f"The search ended before these inputs: {', '.join(found.untried)}.")


def _grades(calculation: "Calculation") -> dict[str, str | None]:
    best, worst = calculation.best, calculation.worst
    return {
        "Indicated": calculation.indicated or "no grade",
        "Range": best if best == worst else f"{best} to {worst}",
    }


def _print_working(calculation: "Calculation") -> None:
    print_warnings(calculation.warnings)
    heading("Scorecard")
    for step in calculation.steps:
        paragraph(shortened(step.result), f"{step.name} = ", "    ")
        if step.inputs:
            given = "; ".join(f"{name}: {value}" for name, value in step.inputs.items())
            paragraph(f"from {shortened(given)}", "    ")
        paragraph(f"{step.note} [{step.source}]" if step.note else f"[{step.source}]", "    ")
    if calculation.figures:
        heading("Figures")
        facts({name: value and shortened(value) for name, value in calculation.figures.items()})


def shortened(text: str) -> str:
    """Cut, not rounded, so that a number just short of a boundary is not shown on it."""
    return _LONG_DECIMAL.sub(r"\1...", text)
