"""Inputs filled in from published statistics, each with its source."""

from collections.abc import Iterable, Iterator
from copy import deepcopy
from fractions import Fraction
from textwrap import shorten
from typing import Annotated, Any

from pydantic import Field, StringConstraints

from ratingbook.application.calculations.ports import File, InputFiles
from ratingbook.domain.errors import InvalidInput, NotFound
from ratingbook.domain.methodologies.calculator import Calculator
from ratingbook.domain.methodologies.fields import InputField, put
from ratingbook.domain.methodologies.gaps import is_gap
from ratingbook.domain.methodologies.macro import Observation, Recipe, Statistics
from ratingbook.domain.methodologies.numbers import show
from ratingbook.domain.ratings.events import InputSource
from ratingbook.domain.values import Value

_PLACES = 6
_LONGEST_NAME = 500  # of a source, in a decision


class PrefillRequest(Value):
    country: Annotated[str, StringConstraints(strip_whitespace=True, to_upper=True)] = Field(
        min_length=2, max_length=3, description="Its ISO code, such as KAZ."
    )
    year: int = Field(ge=1900, le=2999, description="The last year of every series.")


class Prefill(Value):
    """A decision takes `inputs`, once they are complete, and `sources` as they are."""

    methodology: str
    country: str
    year: int
    inputs: dict[str, Any]
    sources: dict[str, InputSource]
    missing: list[str] = Field(
        description="What is left to the analyst: required inputs, and optional ones that other "
        "downloads could give."
    )
    partial: dict[str, dict[str, int | float]] = Field(
        description="For a missing series, the years that were found."
    )
    warnings: list[str]

    def with_partial_series(self) -> dict[str, Any]:
        """The inputs to start a form from, so that only the missing years need typing."""
        inputs = deepcopy(self.inputs)
        for path, years in self.partial.items():
            put(inputs, path, years)
        return inputs


def prefill(
    calculator: Calculator[Any, Any], files: Iterable[File], asked: PrefillRequest, io: InputFiles
) -> Prefill:
    if not calculator.recipes:
        raise NotFound(
            f"No published statistics give the inputs of {calculator.id}.",
            "Prefill is for raex-sovereign.",
        )
    fields = list(calculator.fields.entries())
    longest = max(field.years for field in fields)
    years = range(asked.year - longest + 1, asked.year + 1)
    series = {code for recipe in calculator.recipes for code in recipe.series}
    statistics = Statistics(io.read_statistics(files, asked.country, series, years))

    result = Prefill(
        methodology=calculator.id,
        **dict(asked),
        inputs={},
        sources={},
        missing=[],
        partial={},
        warnings=[],
    )
    required = {*calculator.fields.required_paths(""), *calculator.usually_required}
    for field in fields:
        recipes = [recipe for recipe in calculator.recipes if recipe.path == field.path]
        filled = bool(recipes) and _fill(field, recipes, statistics, calculator, result)
        if not filled and (recipes or field.path in required):
            result.missing.append(field.path)
    return result


def _fill(
    field: InputField,
    recipes: list[Recipe],
    statistics: Statistics,
    calculator: Calculator[Any, Any],
    result: Prefill,
) -> bool:
    """Put the input and its source into `result`, if the statistics give all of its years."""
    years = range(result.year - max(field.years, 1) + 1, result.year + 1)

    def values(recipe: Recipe) -> dict[str, int | float]:
        found = ((year, statistics.value(recipe, year)) for year in years)
        return {str(year): _number(value) for year, value in found if value is not None}

    recipe = max(recipes, key=lambda each: len(values(each)))
    found = values(recipe)
    if not found:
        return False
    value = found if field.kind == "series" else found[str(result.year)]
    if fault := _fault(calculator, field.path, value):
        result.warnings.append(f"{field.path} is left out. What the files give {fault}.")
        return False

    used = [each for year in years for each in statistics.used(recipe, year)]
    cautions = [*_estimates(used), *_other_editions(used, statistics)]
    result.warnings.extend(f"{field.path}: {caution}" for caution in cautions)
    if len(found) < len(years):
        result.partial[field.path] = found
        return False
    put(result.inputs, field.path, value)
    result.sources[field.path] = _source(recipe, used, cautions)
    return True


def _number(value: Fraction) -> int | float:
    rounded = round(value, _PLACES)
    return int(rounded) if rounded.denominator == 1 else float(rounded)


def _fault(calculator: Calculator[Any, Any], path: str, value: object) -> str | None:
    alone: dict[str, Any] = {}
    put(alone, path, value)
    try:
        calculator.read_inputs(alone)
    except InvalidInput as error:
        here = (f for f in error.faults if f"{f.path}.".startswith((f"{path}.", f"{path}[")))
        return next((fault.message for fault in here if not is_gap(fault)), None)
    return None


def _source(recipe: Recipe, used: list[Observation], cautions: list[str]) -> InputSource:
    editions = list(dict.fromkeys(each.edition for each in used))
    titles = dict.fromkeys(
        f"{each.title} ({each.published})" if each.published and len(editions) > 1 else each.title
        for each in editions
    )
    files = ", ".join(dict.fromkeys(edition.file for edition in editions))
    notes = [f"{recipe.how.format(*recipe.series)}, from {files}.", recipe.note, *cautions]
    return InputSource(
        source=shorten("; ".join(titles), _LONGEST_NAME),
        date=max((edition.published for edition in editions if edition.published), default=None),
        note=" ".join(filter(None, notes)),
    )


def _estimates(used: list[Observation]) -> Iterator[str]:
    if years := sorted({each.year for each in used if each.is_estimate}):
        yield f"For {_listed(years)} this is an estimate or a forecast, not an outturn."
    if files := sorted({each.edition.file for each in used if each.is_estimate is None}):
        yield f"It may be an estimate or a forecast: {_listed(files)} does not mark them."


def _other_editions(used: list[Observation], statistics: Statistics) -> Iterator[str]:
    """For each series, its latest year on which editions disagree, and any mixing of editions."""
    for series in dict.fromkeys(each.series for each in used):
        years = [each for each in used if each.series == series]
        for each in reversed(years):
            if others := statistics.overruled_by(each):
                yield (
                    f"Editions disagree on {series}: for {each.year}, {_cited(each)} and "
                    f"{_cited(others[0])}. The later edition, given first, is used."
                )
                break
        if len({each.edition for each in years}) > 1:
            latest = max((each.edition for each in years), key=lambda edition: edition.not_before)
            older = [each.year for each in years if each.edition != latest]
            yield f"{latest.file} lacks {series} for {_listed(older)}, so another edition gives it."


def _cited(observation: Observation) -> str:
    edition = observation.edition
    when = edition.published or "undated"
    return f"{edition.file} ({when}) gives {show(observation.value, _PLACES)}"


def _listed(items: Iterable[object]) -> str:
    return ", ".join(map(str, items))
