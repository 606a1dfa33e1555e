"""Routes for reports and exports."""

from typing import Annotated, Any, Literal

from fastapi import Query, Response
from pydantic import Field

from ratingbook.application.reports import filters as c
from ratingbook.application.reports.listing import Listing
from ratingbook.domain.values import Name
from ratingbook.interfaces.http.access import MayRead
from ratingbook.interfaces.http.queries import Paging, Parameters, Times
from ratingbook.interfaces.http.routing import api_router
from ratingbook.interfaces.reports.downloads import (
    XBRL_MEDIA_TYPES,
    XbrlFormat,
    download,
    page_response,
    xbrl_download,
)
from ratingbook.interfaces.reports.formats import MEDIA_TYPES, Format

router = api_router("Reports")


class Formatted(Times):
    format: Format = Field("json", description="JSON lists come in pages; a file is whole.")


class Listed(Paging, Formatted):
    pass


class ActionReport(Listed, c.ActionFilter):
    pass


class ActionCountReport(Listed, c.ActionCountFilter):
    pass


class TimelinessReport(Listed, c.TimelinessFilter):
    pass


class LateEntryReport(Listed, c.LateEntryFilter):
    pass


class ExceptionReport(Listed, c.ExceptionFilter):
    pass


class PublicReport(Listed, c.PublicFilter):
    pass


class CohortReport(Formatted, c.CohortFilter):
    pass


class FileReport(Times):
    format: Literal[Format, "html"] = Field("json", description="`html` is a page to print.")


class XbrlExport(Times):
    format: XbrlFormat = Field("zip", description="An instance for each obligor, or one for all.")
    agency: Name | None = Field(None, description="The name to publish under; the book's own.")
    notes: bool = Field(True, description="Carry, outside the elements, what they cannot hold.")


def _gives(*media_types: str) -> dict[str, Any]:
    content: dict[str, Any] = {each.partition(";")[0]: {} for each in media_types}
    return {"response_class": Response, "responses": {200: {"content": content}}}


_TABLE = _gives(*MEDIA_TYPES.values())


def _asked(query: Parameters) -> dict[str, Any]:
    """What is left for the report itself."""
    return {k: v for k, v in query.arguments().items() if k not in ("format", "limit", "cursor")}


def _listed(report: Listing[Any], query: Listed) -> Response:
    if query.format == "json":
        return download(report.table(limit=query.limit, cursor=query.cursor), "json")
    return download(report.table(), query.format)


@router.get("/reports/actions", **_TABLE)
def report_actions(book: MayRead, query: Annotated[ActionReport, Query()]) -> Response:
    """List the rating actions of a period."""
    return _listed(book.reports.actions(**_asked(query)), query)


@router.get("/reports/action-counts", **_TABLE)
def report_action_counts(book: MayRead, query: Annotated[ActionCountReport, Query()]) -> Response:
    """Count the rating actions of a period by kind, actor, subject or methodology."""
    return _listed(book.reports.action_counts(**_asked(query)), query)


@router.get("/reports/timeliness", **_TABLE)
def report_timeliness(book: MayRead, query: Annotated[TimelinessReport, Query()]) -> Response:
    """List every deadline of a period, whether it was met, and how late."""
    return _listed(book.reports.timeliness(**_asked(query)), query)


@router.get("/reports/timeliness-counts", **_TABLE)
def report_timeliness_counts(
    book: MayRead, query: Annotated[TimelinessReport, Query()]
) -> Response:
    """Count the deadlines of a period by kind and outcome."""
    return _listed(book.reports.timeliness_counts(**_asked(query)), query)


@router.get("/reports/late-entries", **_TABLE)
def report_late_entries(book: MayRead, query: Annotated[LateEntryReport, Query()]) -> Response:
    """List what was entered late or corrected after the fact."""
    return _listed(book.reports.late_entries(**_asked(query)), query)


@router.get("/reports/exceptions", **_TABLE)
def report_exceptions(book: MayRead, query: Annotated[ExceptionReport, Query()]) -> Response:
    """List every exception, with its reason."""
    return _listed(book.reports.exceptions(**_asked(query)), query)


@router.get("/reports/public-ratings", **_TABLE)
def report_public_ratings(book: MayRead, query: Annotated[PublicReport, Query()]) -> Response:
    """List the current and withdrawn ratings for publication, without estimates."""
    return _listed(book.reports.public_ratings(**_asked(query)), query)


@router.get("/reports/transitions", **_TABLE)
def report_transitions(book: MayRead, query: Annotated[CohortReport, Query()]) -> Response:
    """Give one scale's transition matrices, in counts and percentages."""
    return download(book.reports.transitions(**_asked(query)).table(), query.format)


@router.get("/reports/defaults", **_TABLE)
def report_defaults(book: MayRead, query: Annotated[CohortReport, Query()]) -> Response:
    """Give one scale's default rates, by grade and horizon."""
    return download(book.reports.transitions(**_asked(query)).default_table(), query.format)


@router.get("/reports/rating-file/{id}", **_gives(*MEDIA_TYPES.values(), "text/html"))
def report_rating_file(book: MayRead, id: str, query: Annotated[FileReport, Query()]) -> Response:
    """Give one rating's whole file: every action, reason, input, trace and correction."""
    file = book.reports.rating_file(id, **_asked(query))
    return page_response(file) if query.format == "html" else download(file.table(), query.format)


@router.get("/export", **_gives(*XBRL_MEDIA_TYPES.values()))
def export(book: MayRead, query: Annotated[XbrlExport, Query()]) -> Response:
    """Export the published rating histories as SEC Rule 17g-7(b) XBRL."""
    return xbrl_download(book, query.format, **_asked(query))
