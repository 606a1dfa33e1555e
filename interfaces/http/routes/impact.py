"""Routes for impact analysis, re-rating and deviations."""

from collections.abc import Callable
from typing import Annotated, Any, Literal, TypeVar

from fastapi import Query, Response
from pydantic import Field

from ratingbook.application.impact import tables
from ratingbook.application.impact.service import DeviationQuery, ImpactQuery
from ratingbook.application.impact.views import DeviationRegister, ImpactAnalysis, Rerating
from ratingbook.application.reports.table import Table
from ratingbook.interfaces.http.access import MayRead
from ratingbook.interfaces.http.bodies import body
from ratingbook.interfaces.http.queries import Times
from ratingbook.interfaces.http.routing import api_router
from ratingbook.interfaces.reports.downloads import download
from ratingbook.interfaces.reports.formats import MEDIA_TYPES, Format

router = api_router("Impact")
T = TypeVar("T")

_OR_A_FILE: dict[int | str, dict[str, Any]] = {
    200: {"content": {MEDIA_TYPES["csv"].partition(";")[0]: {}, MEDIA_TYPES["xlsx"]: {}}}
}


class Answer(Times):
    format: Format = Field("json", description="The whole result, or its list as a file.")


class ImpactAnswer(Answer):
    table: Literal["effects", "migration"] = Field("effects", description="Which a file holds.")


class WhichChange(Answer):
    version: str | None = Field(None, description="By default, the latest material change.")


class WhichDeviations(Answer, DeviationQuery):
    pass


@router.post("/impact", response_model=ImpactAnalysis, responses=_OR_A_FILE)
def impact(
    book: MayRead,
    asked: Annotated[ImpactQuery, body(ImpactQuery, "The analysis")],
    query: Annotated[ImpactAnswer, Query()],
) -> ImpactAnalysis | Response:
    """Find which ratings a version, or assumed grades, would move. Nothing is recorded."""
    analysis = book.impact.analysis(**dict(asked), as_of=query.as_of, known_at=query.known_at)
    tabulate = tables.migration_table if query.table == "migration" else tables.impact_table
    return _answer(analysis, tabulate, query)


@router.get("/methodologies/{id}/rerating", response_model=Rerating, responses=_OR_A_FILE)
def rerating(book: MayRead, id: str, query: Annotated[WhichChange, Query()]) -> Rerating | Response:
    """Read what is done, open and late after a material change."""
    report = book.impact.rerating(id, query.version, as_of=query.as_of, known_at=query.known_at)
    return _answer(report, tables.rerating_table, query)


@router.get("/deviations", response_model=DeviationRegister, responses=_OR_A_FILE)
def deviations(
    book: MayRead, query: Annotated[WhichDeviations, Query()]
) -> DeviationRegister | Response:
    """Read the deviations register, by methodology and quarter.

    It is fit to publish: a credit estimate's deviation is counted, and never listed.
    """
    register = book.impact.deviations(
        query.methodology, quarter=query.quarter, as_of=query.as_of, known_at=query.known_at
    )
    return _answer(register, tables.deviations_table, query)


def _answer(result: T, tabulate: Callable[[T], Table], query: Answer) -> T | Response:
    return result if query.format == "json" else download(tabulate(result), query.format)
