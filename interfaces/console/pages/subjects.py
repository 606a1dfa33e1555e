"""Entities and issues. An id can hold any character, so it travels in the query."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from typing import Any, cast, get_args

from starlette.responses import JSONResponse, Response

from ratingbook.application.subjects.service import (
    DebtStructureChange,
    NewEntity,
    NewIssue,
    SubjectCorrection,
)
from ratingbook.application.subjects.views import SubjectView
from ratingbook.domain.errors import InvalidInput, NotFound
from ratingbook.domain.values import Value
from ratingbook.domain.vocabulary import EntityKind
from ratingbook.interfaces.console.downloads import list_file
from ratingbook.interfaces.console.forms.pickers import MOST_SUGGESTED, is_same_name, search
from ratingbook.interfaces.console.forms.shapes import Picks, shape_of
from ratingbook.interfaces.console.forms.submission import form_step
from ratingbook.interfaces.console.page_request import PageRequest, address, go_to
from ratingbook.interfaces.console.paging import Paged, paged
from ratingbook.interfaces.console.routing import Page, form_page


def subjects(request: PageRequest) -> Response:
    kind = request.query.get("kind")
    only: dict[str, Any] = {"issues": True} if kind == "issue" else {"kind": kind}
    only["search"] = request.query.get("search")
    if "format" in request.query:
        rows = map(vars, _sorted(request, only))
        return list_file(request, "Subjects", [*SubjectView.model_fields], rows)
    page = _paged(request, only)
    names = _names(request, (each.issuer for each in page.items))
    return request.show("subjects", page=page, names=names, kinds=[*get_args(EntityKind), "issue"])


def subject(request: PageRequest) -> Response:
    book, found = request.book, _named(request)
    return request.show(
        "subject",
        subject=found,
        names=_names(request, (found.issuer, found.guarantor, found.parent)),
        ratings=book.ratings.list(subject=found.id, **request.times).items,
        issues=_paged(request, {"issuer": found.id}),
        history=book.subjects.history(found.id, **request.times).items,
    )


def suggestions(request: PageRequest) -> Response:
    """The names that the script offers while someone types in a field that picks by name."""
    picks = next(
        (each for each in get_args(Picks) if each == request.query.get("picks")), "subject"
    )
    found = search(request.book, cast(Picks, picks), request.query.get("search", ""))
    return JSONResponse([each.label for each in found[:MOST_SUGGESTED]])


def register_entity(request: PageRequest) -> Response:
    return _register(request, "entity", NewEntity, request.book.subjects.register_entity)


def register_issue(request: PageRequest) -> Response:
    return _register(request, "issue", NewIssue, request.book.subjects.register_issue)


def _register(
    request: PageRequest, noun: str, model: type[Value], register: Callable[..., SubjectView]
) -> Response:
    """A name that is in the book already is registered again only once its user has seen that."""
    shape = shape_of(model).with_field("id", help="Short and permanent, such as northbank.")
    typed = request.form(shape).data()
    namesakes = _namesakes(request, typed.get("name", ""), typed.get("issuer"))

    def send(given: dict[str, Any]) -> Response:
        if namesakes and request.posted.get("another") != given["name"]:
            raise InvalidInput(
                f"The book already has an {noun} of that name. Nothing was registered.",
                "Use that one, or tick the box to say that this is another.",
            )
        return _back_to(register(**given).id, "subject")

    return form_step(
        request,
        shape,
        send,
        {"issuer": request.query.get("issuer")},
        template="register",
        title=f"Register an {noun}",
        back=("Subjects", "/subjects"),
        verb="Register",
        namesakes=namesakes,
    )


def _namesakes(request: PageRequest, name: str, issuer: str | None) -> list[SubjectView]:
    """The entities of that name or, with an issuer, its issues of that name."""
    with suppress(InvalidInput, NotFound):
        found = request.book.subjects.list(
            search=name, issuer=issuer, issues=bool(issuer), limit=200
        )
        return [each for each in found.items if is_same_name(each.name, name)]
    return []


def correct(request: PageRequest) -> Response:
    """Only what was changed in the form is sent, so a stale page undoes no newer correction."""
    found = _named(request)
    details = ["lei", "kind", "country", "timezone"]
    if found.type == "issue":
        details = ["issuer", "isin", "guarantor", "parent"]
    shown = found.model_dump(include={"name", *details})
    seen = {key: request.posted.get(f"was:{key}", value or "") for key, value in shown.items()}

    def send(given: dict[str, Any]) -> Response:
        changes = {key: given.get(key) for key in seen if given.get(key, "") != seen[key]}
        request.book.subjects.correct(found.id, reason=given["reason"], **changes)
        return _back_to(found.id, "correction")

    return form_step(
        request,
        shape_of(SubjectCorrection).only("name", *details, "reason"),
        send,
        shown,
        title="Correct the details",
        intro="The earlier details stay on record, and in the book as it was known before now.",
        back=(found.name, address("/subject", id=found.id)),
        verb="Record the correction",
        hidden={f"was:{key}": value for key, value in seen.items()},
    )


def change_debt_structure(request: PageRequest) -> Response:
    found = _named(request)

    def send(given: dict[str, Any]) -> Response:
        request.book.subjects.change_debt_structure(found.id, **given)
        return _back_to(found.id, "step")

    return form_step(
        request,
        shape_of(DebtStructureChange).with_field("on", help="Today by default."),
        send,
        title="Record a change of debt structure",
        intro="Each issue rating that it bears on will be due for a review.",
        back=(found.name, address("/subject", id=found.id)),
        verb="Record",
    )


def _sorted(
    request: PageRequest, only: dict[str, Any], offset: int = 0, limit: int | None = None
) -> list[SubjectView]:
    sort = request.query.get("sort", "name")
    return request.book.subjects.sorted_by(
        sort, offset=offset, limit=limit, **only, **request.times
    )


def _paged(request: PageRequest, only: dict[str, Any]) -> Paged[SubjectView]:
    total = request.book.subjects.count(**only, **request.times)
    return paged(request, total, partial(_sorted, request, only))


def _names(request: PageRequest, ids: Iterable[str | None]) -> dict[str, str]:
    return {id: request.book.subjects.get(id, **request.times).name for id in {*ids} if id}


def _named(request: PageRequest) -> SubjectView:
    return request.book.subjects.get(request.query.get("id", ""), **request.times)


def _back_to(id: str, done: str) -> Response:
    return go_to("/subject", id=id, done=done)


PAGES = [
    Page("/subjects", subjects, timed=True),
    Page("/subject", subject, timed=True),
    Page("/suggestions.json", suggestions),
    form_page("/subjects/register-entity", register_entity, "rate"),
    form_page("/subjects/register-issue", register_issue, "rate"),
    form_page("/subject/correct", correct, "correct"),
    form_page("/subject/debt-structure", change_debt_structure, "rate"),
]
