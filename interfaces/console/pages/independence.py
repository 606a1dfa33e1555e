"""The registers of conflicts, earlier service and departures, and the service report."""

from collections.abc import Callable, Sequence
from typing import Any

from starlette.responses import Response

from ratingbook.application.common import paging
from ratingbook.application.deadlines.views import DueItem
from ratingbook.application.independence import requests
from ratingbook.application.independence.views import (
    ConflictView,
    DepartureView,
    InvolvementView,
    RatingInQuestion,
    TenureView,
)
from ratingbook.domain.errors import InvalidInput, NotFound
from ratingbook.domain.values import Value
from ratingbook.interfaces.console.downloads import list_file
from ratingbook.interfaces.console.forms.shapes import Shape, shape_of
from ratingbook.interfaces.console.forms.submission import form_step
from ratingbook.interfaces.console.page_request import PageRequest, address, go_to
from ratingbook.interfaces.console.paging import paged_list
from ratingbook.interfaces.console.routing import Page, form_page
from ratingbook.interfaces.console.wording import rating_name

HOME = "/independence"
_CONFLICTS, _DEPARTURES = f"{HOME}/conflicts", f"{HOME}/departures"
_INVOLVEMENTS, _ROTATION = f"{HOME}/involvements", f"{HOME}/rotation"


def settling_address(item: DueItem) -> str | None:
    """Where compliance deals with an item of `due`, if it is about independence."""
    if item.kind == "rotation":
        return address(_ROTATION, entity=item.subject)
    register = {"conflict": _CONFLICTS, "look_back": _DEPARTURES}.get(item.kind)
    return register and f"{register}/{item.target.partition('/')[0]}"


def conflicts(request: PageRequest) -> Response:
    return _register(request, "conflicts", ConflictView, request.book.independence.conflicts.list)


def involvements(request: PageRequest) -> Response:
    register = request.book.independence.involvements
    return _register(request, "involvements", InvolvementView, register.list)


def departures(request: PageRequest) -> Response:
    register = request.book.independence.departures
    return _register(request, "departures", DepartureView, register.list)


def rotation(request: PageRequest) -> Response:
    return _register(request, "rotation", TenureView, request.book.independence.service_report)


def conflict(request: PageRequest) -> Response:
    found = request.book.independence.conflicts.get(request.path["id"])
    return request.show("independence_conflict", conflict=found)


def departure(request: PageRequest) -> Response:
    found = request.book.independence.departures.get(request.path["id"])
    return request.show("independence_departure", departure=found)


def declare(request: PageRequest) -> Response:
    register, shape = request.book.independence.conflicts, shape_of(requests.NewConflict)
    own: dict[str, Any] = {}
    if request.may("oversee"):
        shape = _naming_a_user(request, shape).with_field("user", blank="The agency")
    else:
        shape, own = shape.without("user", "disclose_only", "disclosure"), {"user": request.user}
    return _form(
        request,
        shape,
        lambda given: f"{_CONFLICTS}/{register.declare(**given | own).id}",
        ("Declare a conflict", "Only compliance and the person can see it."),
        ("Conflicts", HOME),
    )


def end_conflict(request: PageRequest) -> Response:
    register = request.book.independence.conflicts
    found = register.get(request.path["id"])
    return _form(
        request,
        shape_of(requests.ConflictEnd).with_field("until", label="Last day"),
        lambda given: f"{_CONFLICTS}/{register.end(found.id, **given).id}",
        ("Set the last day", "The conflict holds through the end of that day."),
        (found.entity_name, f"{_CONFLICTS}/{found.id}"),
    )


def conflict_finding(request: PageRequest) -> Response:
    register = request.book.independence.conflicts
    found = register.get(request.path["id"])
    return _form(
        request,
        _naming_a_rating(request, shape_of(requests.ConflictFinding), found.ratings),
        lambda given: f"{_CONFLICTS}/{register.record_finding(found.id, **given).id}",
        ("Record the finding", "It cannot be changed afterwards."),
        (found.entity_name, f"{_CONFLICTS}/{found.id}"),
    )


def record_involvement(request: PageRequest) -> Response:
    register = request.book.independence.involvements
    return _form(
        request,
        _naming_a_user(request, shape_of(requests.NewInvolvement)),
        lambda given: address(_INVOLVEMENTS, entity=register.record(**given).entity),
        ("Record earlier service", "Work that no case in this book shows counts towards rotation."),
        ("Earlier service", _INVOLVEMENTS),
    )


def void_involvement(request: PageRequest) -> Response:
    register, id = request.book.independence.involvements, request.path["id"]
    found = next((each for each in register.list().items if each.id == id), None)
    if found is None:
        raise NotFound("There is no such entry.", "The register of earlier service lists them.")
    entry = f"{found.user} as {found.role} for {found.entity_name}, {found.since} to {found.until}"
    return _form(
        request,
        shape_of(requests.Voiding),
        lambda given: address(_INVOLVEMENTS, entity=register.void(id, **given).entity),
        ("Void the entry", f"{entry}. It stays in the register, and no longer counts."),
        ("Earlier service", _INVOLVEMENTS),
    )


def record_departure(request: PageRequest) -> Response:
    """The person is typed and not chosen, since their user may be revoked already."""
    register, shape = request.book.independence.departures, shape_of(requests.NewDeparture)
    entity = Shape("text", "entities", "Entity", required=True, picks="entity")
    return _form(
        request,
        shape.with_field("entities", parts=(entity,)),
        lambda given: f"{_DEPARTURES}/{register.record(**given).id}",
        ("Record a departure", "For someone who left for a rated entity or a financial firm."),
        ("Departures", _DEPARTURES),
    )


def look_back_finding(request: PageRequest) -> Response:
    register = request.book.independence.departures
    found = register.get(request.path["id"])
    return _form(
        request,
        _naming_a_rating(request, shape_of(requests.LookBackFinding), found.ratings),
        lambda given: f"{_DEPARTURES}/{register.record_finding(found.id, **given).id}",
        ("Record the finding", "If the rating was influenced, an action is due in 15 days."),
        (found.user, f"{_DEPARTURES}/{found.id}"),
    )


def _register(
    request: PageRequest, name: str, view: type[Value], read: Callable[..., paging.Page[Any]]
) -> Response:
    """A filter that names nobody shows its fault and no list, which would look like a clean one."""
    form = request.form_from(shape_of(requests.RegisterFilter), request.query)
    template = f"independence_{name}"
    try:
        form.require_readable()
        items = read(**form.data()).items
    except (InvalidInput, NotFound) as refused:
        form.attach_faults(refused)
        return request.show(template, refused, form=form, page=None)
    if "format" in request.query:
        rows = ({key: _cell(value) for key, value in item} for item in items)
        return list_file(request, name.capitalize(), [*view.model_fields], rows)
    return request.show(template, form=form, page=paged_list(request, items))


def _cell(value: Any) -> Any:
    if isinstance(value, RatingInQuestion):
        return f"{value.rating}: {value.finding.outcome if value.finding else 'finding owed'}"
    return "; ".join(map(_cell, value)) if isinstance(value, list | tuple) else value


def _naming_a_user(request: PageRequest, shape: Shape) -> Shape:
    return shape.offering(
        "user", {each.name: each.name for each in request.book.users.colleagues()}
    )


def _naming_a_rating(
    request: PageRequest, shape: Shape, ratings: Sequence[RatingInQuestion]
) -> Shape:
    owed = {each.rating: request.rating(each.rating) for each in ratings if not each.finding}
    labels = {id: rating_name(rating) if rating else id for id, rating in owed.items()}
    return shape.offering("rating", labels)


def _form(
    request: PageRequest,
    shape: Shape,
    record: Callable[[dict[str, Any]], str],
    heading: tuple[str, str],
    back: tuple[str, str],
) -> Response:
    """`record` gives the address of the page that shows what it recorded."""

    def send(given: dict[str, Any]) -> Response:
        shown_at = record(given)
        return go_to(f"{shown_at}{'&' if '?' in shown_at else '?'}done=step")

    title, intro = heading
    shape = shape.with_field("entity", help="Its name, id or LEI.")
    return form_step(
        request, shape, send, request.query, title=title, intro=intro, back=back, verb="Record"
    )


PAGES = [
    Page(HOME, conflicts),
    form_page(f"{HOME}/declare", declare, "declare_conflict"),
    Page(f"{_CONFLICTS}/{{id}}", conflict),
    form_page(f"{_CONFLICTS}/{{id}}/end", end_conflict, "oversee"),
    form_page(f"{_CONFLICTS}/{{id}}/finding", conflict_finding, "oversee"),
    Page(_ROTATION, rotation, needs="oversee"),
    Page(_INVOLVEMENTS, involvements, needs="oversee"),
    form_page(f"{_INVOLVEMENTS}/record", record_involvement, "oversee"),
    form_page(f"{_INVOLVEMENTS}/{{id}}/void", void_involvement, "oversee"),
    Page(_DEPARTURES, departures, needs="oversee"),
    form_page(f"{_DEPARTURES}/record", record_departure, "oversee"),
    Page(f"{_DEPARTURES}/{{id}}", departure, needs="oversee"),
    form_page(f"{_DEPARTURES}/{{id}}/finding", look_back_finding, "oversee"),
]
