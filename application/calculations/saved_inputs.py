"""Inputs on their way out to a workbook, and back from a workbook or a document."""

import re
from collections.abc import Mapping
from typing import Any

from pydantic import Field

from ratingbook.application.calculations.ports import FileContent
from ratingbook.domain.errors import Fault, InvalidInput
from ratingbook.domain.governance.charters import built_in_calculator
from ratingbook.domain.methodologies.fields import InputField, put, value_at
from ratingbook.domain.methodologies.numbers import show
from ratingbook.domain.methodologies.schedule import Schedule
from ratingbook.domain.ratings.events import InputSource
from ratingbook.domain.ratings.requests import GivenSource
from ratingbook.domain.values import Name, Value, parse

_LONGEST_NOTE = 2000
_FEWEST_YEARS = 3


class SavedInputs(Value):
    """Inputs and their sources, as a decision takes them. They need not be complete.

    `methodology` is null for a document that does not name one.
    """

    methodology: str | None
    inputs: dict[str, Any]
    sources: dict[str, InputSource]
    warnings: list[str]


class _Sources(Value):
    sources: dict[Name, GivenSource] = Field(max_length=2000)


def read_sources(sources: object, what: str = "The input") -> dict[str, InputSource]:
    given = parse(_Sources, {"sources": sources or {}}, what).sources
    return {path: InputSource(**dict(each)) for path, each in given.items()}


def saved_inputs(content: FileContent, methodology: str | None) -> SavedInputs:
    if methodology and content.methodology not in (None, methodology):
        raise InvalidInput(
            f"{content.name} holds inputs to {content.methodology}, not to {methodology}.",
            "Give another file, or name its methodology.",
        )
    saved = SavedInputs(
        methodology=content.methodology or methodology,
        inputs=content.inputs,
        sources=read_sources(content.sources, content.name),
        warnings=content.warnings,
    )
    if content.schedule and (schedule := built_in_calculator(saved.methodology or "").schedule):
        _apply(schedule, content, saved)
    return saved


def _apply(schedule: Schedule, content: FileContent, saved: SavedInputs) -> None:
    """What the schedule gives replaces what was typed, which is often last review's."""
    label = schedule.field.label
    try:
        rows = parse(schedule.model, {schedule.field.key: content.schedule}, content.name)
    except InvalidInput as error:
        faults = [Fault(_place(fault.path, content), fault.message) for fault in error.faults]
        raise InvalidInput(error.problem, error.remedy, faults) from None
    for path, value, note in schedule.derive(rows, saved.inputs):
        typed = value_at(saved.inputs, path)
        if value is None:
            saved.warnings.append(f"The sheet {label} does not give {path}. {note}")
            continue
        if typed is not None and str(typed) != show(value):
            saved.warnings.append(f"{path} is {show(value)} by the sheet {label}, not {typed}.")
        put(saved.inputs, path, show(value))
        source = f"The sheet {label} of {content.name}"
        saved.sources[path] = InputSource(source=source, note=note[:_LONGEST_NOTE])


def _place(path: str, content: FileContent) -> str:
    """`exposures[3].amount` becomes the sheet, the row and the column."""
    found = re.fullmatch(r"\w+\[(\d+)\]\.?(.*)", path)
    return ", ".join(filter(None, (content.places[int(found[1])], found[2]))) if found else path


def years_across(fields: InputField, last_year: int, *given: Mapping[str, Any]) -> range:
    """Every year that is given or needed up to `last_year`, and one more for the next review."""
    series = [field for field in fields.entries() if field.kind == "series"]
    years = {
        int(year) for field in series for each in given for year in value_at(each, field.path) or ()
    }
    longest = max([_FEWEST_YEARS, *(field.years for field in series)])
    first = max(years, default=last_year) - longest + 1
    return range(min([first, *years]), max([last_year, *years]) + 2)
