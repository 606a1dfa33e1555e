"""The reports, the transition matrix, a rating's file, and verification of the record."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from starlette.responses import Response

from ratingbook.application.reports import filters as criteria
from ratingbook.application.reports.cohort import CohortCell, CohortMember
from ratingbook.application.reports.listing import Listing
from ratingbook.application.reports.service import Reports
from ratingbook.application.reports.table import Cell
from ratingbook.domain.errors import BookError, InvalidInput, NotFound
from ratingbook.domain.values import Value
from ratingbook.interfaces.console.downloads import list_file, table_file
from ratingbook.interfaces.console.forms.form import Form
from ratingbook.interfaces.console.forms.shapes import Shape, shape_of
from ratingbook.interfaces.console.page_request import PageRequest
from ratingbook.interfaces.console.paging import MOST_PRINTED, SortKeys, paged_list, sorted_as_asked
from ratingbook.interfaces.console.routing import Page, form_page
from ratingbook.interfaces.console.wording import words
from ratingbook.interfaces.reports.downloads import page_response, xbrl_download

_PUBLISHER = Shape(
    "section",
    required=True,
    parts=(Shape("text", "agency", "Agency", "The name to publish under.", required=True),),
)
_BY_NAME: SortKeys[CohortMember] = {"name": lambda each: each.subject_name.casefold()}


class Report(NamedTuple):
    """The page shows `columns`, or all if none are named. A download always has them all.

    The page sorts by `order` until its reader chooses a column.
    """

    title: str
    about: str
    run: Callable[..., Listing[Any]]
    filter: type[Value]
    columns: str = ""
    order: str | None = None


REPORTS = {
    "actions": Report(
        "Rating actions",
        "Every action of a period, as corrected.",
        Reports.actions,
        criteria.ActionFilter,
        "on subject_name action change previous symbol outlook watch actor rationale",
    ),
    "action-counts": Report(
        "Rating action counts",
        "How many, by kind, actor, subject or methodology.",
        Reports.action_counts,
        criteria.ActionCountFilter,
    ),
    "timeliness": Report(
        "Timeliness",
        "Every deadline of a period, whether it was met, and how late.",
        Reports.timeliness,
        criteria.TimelinessFilter,
        "due_on kind subject_name methodology outcome closed_on closed_by days_late analyst",
        order="due_on",
    ),
    "timeliness-counts": Report(
        "Timeliness counts",
        "The same deadlines, by kind and outcome.",
        Reports.timeliness_counts,
        criteria.TimelinessFilter,
    ),
    "late-entries": Report(
        "Late entries and corrections",
        "What was entered after its date, or corrected after the fact.",
        Reports.late_entries,
        criteria.LateEntryFilter,
        "recorded_at kind subject_name methodology action on days_after actor detail rationale",
    ),
    "exceptions": Report(
        "Exceptions",
        "What the rules accepted but marked, with the reason that was given.",
        Reports.exceptions,
        criteria.ExceptionFilter,
        "on kind subject_name methodology action actor detail reason",
        order="on",
    ),
    "public-ratings": Report(
        "Current and withdrawn ratings",
        "The public list, without credit estimates.",
        Reports.public_ratings,
        criteria.PublicFilter,
        "subject_name scale status symbol outlook watch last_action_on withdrawal_reason",
        order="subject_name",
    ),
}


def compliance(request: PageRequest) -> Response:
    """A post verifies the record: that reads all of it, so a mere link must not start it."""
    book, verification, error = request.book, None, None
    if request.is_post:
        try:
            checkpoint = request.posted.get("checkpoint", "").strip()
            verification = book.record.verify(checkpoint=checkpoint or None)
        except InvalidInput as refused:
            error = refused
    return request.show(
        "compliance",
        error,
        reports=REPORTS,
        checkpoint=book.record.checkpoint(),
        verification=verification,
        last_sweep=book.deadlines.last_sweep(),
    )


def report(request: PageRequest) -> Response:
    if (chosen := REPORTS.get(request.path["report"])) is None:
        raise NotFound("There is no such report.", "The Compliance page lists them.")
    shape = shape_of(chosen.filter)
    groupings = shape_of(criteria.ActionCountFilter).only("by").parts[0].parts[0].choices
    shape = shape.with_field("by", kind="choice", parts=(), choices=groupings, default="kind")
    form, table, page, error = _filters(request, shape), None, None, None
    rows: Sequence[dict[str, Cell]] = []
    try:
        form.require_readable()
        table = chosen.run(request.book.reports, **form.data(), **request.times).table(
            limit=None if "format" in request.query else MOST_PRINTED
        )
        if format := request.query.get("format"):
            return table_file(table, format)
        rows = [dict(zip(table.columns, row, strict=True)) for row in table.rows]
        if not table.next:  # sorting only the first part would mislead
            keys = {name: partial(_sort_key, name) for name in table.columns}
            rows = sorted_as_asked(request, rows, keys, chosen.order)
        page = paged_list(request, rows)
    except (InvalidInput, NotFound) as refused:
        error = refused
    columns = chosen.columns.split() or (table.columns if table else ())
    return _show(
        request, "report", form, error, report=chosen, table=table, page=page, columns=columns
    )


def transitions(request: PageRequest) -> Response:
    shape = shape_of(criteria.CohortFilter).without("end")
    shape = shape.with_field("years", kind="text", parts=(), default="1,3,10")
    shape = shape.with_field("scale", blank="The most used")
    form, found, error = _filters(request, shape), None, None
    try:
        found = request.book.reports.transitions(**form.data(), **request.times)
        if format := request.query.get("format"):
            table = found.default_table() if "defaults" in request.query else found.table()
            return table_file(table, format)
    except (InvalidInput, NotFound) as refused:
        error = refused
    return _show(request, "transitions", form, error, found=found)


def cohort(request: PageRequest) -> Response:
    """The ratings behind one cell or row of a matrix."""
    cell: dict[str, Any] = {name: request.query.get(name) for name in CohortCell.model_fields}
    members = request.book.reports.cohort(**cell, **request.times)
    members.sort(key=_BY_NAME["name"])
    title = f"From {cell['grade'] or 'any grade'} to {words(cell['outcome'] or 'any outcome')}"
    if "format" in request.query:
        rows = (
            vars(each) | {"issuer_name": getattr(request.rating(each.rating), "issuer_name", None)}
            for each in members
        )
        return list_file(request, "Cohort", [*CohortMember.model_fields, "issuer_name"], rows)
    page = paged_list(request, sorted_as_asked(request, members, _BY_NAME))
    return request.show("cohort", title=title, cell=cell, page=page)


def rating_file(request: PageRequest) -> Response:
    return page_response(request.book.reports.rating_file(request.path["rating"], **request.times))


def xbrl(request: PageRequest) -> Response:
    agency = request.query.get("agency") or request.book.agency.name()
    form, error = request.form_from(_PUBLISHER, {"agency": agency}), None
    if "format" in request.query:
        try:
            form.require_filled()
            return xbrl_download(request.book, agency=agency, **request.times)
        except InvalidInput as refused:
            error = refused
    return _show(request, "xbrl", form, error)


def _sort_key(column: str, row: dict[str, Cell]) -> Cell:
    value = row[column]
    return value.casefold() if isinstance(value, str) else value


def _filters(request: PageRequest, shape: Shape) -> Form:
    book = request.book
    if shape.only("scale").parts:
        shape = shape.offering("scale", [scale.id for scale in book.agency.scales().items])
    if shape.only("methodology").parts:
        shape = shape.offering("methodology", [m.id for m in book.methodologies.list().items])
    shape = replace(shape, parts=tuple(replace(p, blank=p.blank or "All") for p in shape.parts))
    return request.form_from(shape, request.query)


def _show(
    request: PageRequest, template: str, form: Form, error: BookError | None, **context: Any
) -> Response:
    form.attach_faults(error)
    return request.show(template, error, form=form, forms=[form], **context)


PAGES = [
    form_page("/compliance", compliance, "read"),
    Page("/reports/transitions", transitions, timed=True),
    Page("/reports/transitions/ratings", cohort, timed=True),
    Page("/reports/xbrl", xbrl, timed=True),
    Page("/reports/{report}", report, timed=True),
    Page("/ratings/{rating}/file", rating_file, timed=True),
]
