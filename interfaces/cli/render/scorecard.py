"""A calculation and its working, in words."""

import re
from typing import TYPE_CHECKING

from ratingbook.interfaces.cli.render.output import paragraph, say
from ratingbook.interfaces.cli.render.ratings import edition
from ratingbook.interfaces.cli.render.tables import Column, facts, heading, table

if TYPE_CHECKING:
    from ratingbook.domain.methodologies.calculation import Calculation
    from ratingbook.domain.methodologies.sensitivity import Change, Sensitivity
    from ratingbook.domain.ratings.events import Basis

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


def print_sensitivity(found: "Sensitivity") -> None:
    score = found.score and _short(f"{found.score} ({found.figure})")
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
            say(_short(f"The score's next step is at {way.threshold}, {way.distance} away."))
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
    if calculation.warnings:
        heading("Warnings")
        for warning in calculation.warnings:
            paragraph(warning, "- ")
    heading("Scorecard")
    for step in calculation.steps:
        paragraph(_short(step.result), f"{step.name} = ", "    ")
        if step.inputs:
            given = "; ".join(f"{name}: {value}" for name, value in step.inputs.items())
            paragraph(f"from {_short(given)}", "    ")
        paragraph(f"{step.note} [{step.source}]" if step.note else f"[{step.source}]", "    ")
    if calculation.figures:
        heading("Figures")
        facts({name: value and _short(value) for name, value in calculation.figures.items()})


def _short(text: str) -> str:
    """Cut, not rounded, so that a number just short of a boundary is not shown on it."""
    return _LONG_DECIMAL.sub(r"\1...", text)
