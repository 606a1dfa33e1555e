"""Entities and issues. An id can hold any character, so it travels in the query."""

from typing import Any, get_args

from starlette.responses import Response

from ratingbook.application.subjects.service import (
    DebtStructureChange,
    NewEntity,
    NewIssue,
    SubjectCorrection,
)
from ratingbook.application.subjects.views import SubjectView
from ratingbook.domain.vocabulary import EntityKind
from ratingbook.interfaces.console.forms.shapes import shape_of
from ratingbook.interfaces.console.forms.submission import form_step
from ratingbook.interfaces.console.page_request import PAGE_SIZE, PageRequest, address, go_to
from ratingbook.interfaces.console.routing import Page, form_page

_ID_HELP = "Short and permanent, such as northbank."
_PARTY_HELP = "A registered entity's id or LEI."


def subjects(request: PageRequest) -> Response:
    kind = request.query.get("kind")
    only: dict[str, Any] = {"issues": True} if kind == "issue" else {"kind": kind}
    page = request.book.subjects.list(
        limit=PAGE_SIZE,
        cursor=request.query.get("cursor"),
        search=request.query.get("search"),
        **only,
        **request.times,
    )
    ids = {each.issuer for each in page.items if each.issuer}
    issuers = {id: request.book.subjects.get(id, **request.times).name for id in ids}
    kinds = [*get_args(EntityKind), "issue"]
    return request.show("subjects", page=page, issuers=issuers, kinds=kinds)


def subject(request: PageRequest) -> Response:
    book, found = request.book, _named(request)
    cursor = request.query.get("cursor")
    return request.show(
        "subject",
        subject=found,
        ratings=book.ratings.list(subject=found.id, **request.times).items,
        issues=book.subjects.list(issuer=found.id, limit=PAGE_SIZE, cursor=cursor, **request.times),
        history=book.subjects.history(found.id, **request.times).items,
    )


def register_entity(request: PageRequest) -> Response:
    return form_step(
        request,
        shape_of(NewEntity).with_field("id", help=_ID_HELP),
        lambda given: _back_to(request.book.subjects.register_entity(**given).id, "subject"),
        title="Register an entity",
        back=("Subjects", "/subjects"),
        verb="Register",
    )


def register_issue(request: PageRequest) -> Response:
    shape = shape_of(NewIssue).with_field("id", help=_ID_HELP)
    return form_step(
        request,
        shape.with_field("issuer", help=_PARTY_HELP).with_field("guarantor", help=_PARTY_HELP),
        lambda given: _back_to(request.book.subjects.register_issue(**given).id, "subject"),
        {"issuer": request.query.get("issuer")},
        title="Register an issue",
        back=("Subjects", "/subjects"),
        verb="Register",
    )


def correct(request: PageRequest) -> Response:
    """Only what was changed in the form is sent, so a stale page undoes no newer correction."""
    found = _named(request)
    details = ["lei", "kind", "country"]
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
        shape_of(DebtStructureChange).with_field("on", label="Date", help="Today by default."),
        send,
        title="Record a change of debt structure",
        intro="Each issue rating that it bears on will be due for a review.",
        back=(found.name, address("/subject", id=found.id)),
        verb="Record",
    )


def _named(request: PageRequest) -> SubjectView:
    return request.book.subjects.get(request.query.get("id", ""), **request.times)


def _back_to(id: str, done: str) -> Response:
    return go_to("/subject", id=id, done=done)


PAGES = [
    Page("/subjects", subjects, timed=True),
    Page("/subject", subject, timed=True),
    form_page("/subjects/register-entity", register_entity, "rate"),
    form_page("/subjects/register-issue", register_issue, "rate"),
    form_page("/subject/correct", correct, "correct"),
    form_page("/subject/debt-structure", change_debt_structure, "rate"),
]
