"""Entities and issues. An id can hold any character, so it travels in the query."""

from typing import Any, get_args

from starlette.responses import Response

from ratingbook.application.subjects import (
    DebtStructureChange,
    NewEntity,
    NewIssue,
    SubjectCorrection,
)
from ratingbook.application.views import SubjectView
from ratingbook.domain.vocabulary import EntityKind
from ratingbook.interfaces.console.forms.sending import step
from ratingbook.interfaces.console.forms.shapes import shape_of
from ratingbook.interfaces.console.routing import Page, form_page
from ratingbook.interfaces.console.visit import PAGE_SIZE, Visit, address, go_to

_ID_HELP = "Short and permanent, such as northbank."
_PARTY_HELP = "A registered entity's id or LEI."


def subjects(visit: Visit) -> Response:
    kind = visit.query.get("kind")
    only: dict[str, Any] = {"issues": True} if kind == "issue" else {"kind": kind}
    page = visit.book.subjects.list(
        limit=PAGE_SIZE,
        cursor=visit.query.get("cursor"),
        search=visit.query.get("search"),
        **only,
        **visit.times,
    )
    ids = {each.issuer for each in page.items if each.issuer}
    issuers = {id: visit.book.subjects.get(id, **visit.times).name for id in ids}
    kinds = [*get_args(EntityKind), "issue"]
    return visit.show("subjects", page=page, issuers=issuers, kinds=kinds)


def subject(visit: Visit) -> Response:
    book, found = visit.book, _named(visit)
    cursor = visit.query.get("cursor")
    return visit.show(
        "subject",
        subject=found,
        ratings=book.ratings.list(subject=found.id, **visit.times).items,
        issues=book.subjects.list(issuer=found.id, limit=PAGE_SIZE, cursor=cursor, **visit.times),
        history=book.subjects.history(found.id, **visit.times).items,
    )


def register_entity(visit: Visit) -> Response:
    return step(
        visit,
        shape_of(NewEntity).with_field("id", help=_ID_HELP),
        lambda given: _back_to(visit.book.subjects.register_entity(**given).id, "subject"),
        title="Register an entity",
        back=("Subjects", "/subjects"),
        verb="Register",
    )


def register_issue(visit: Visit) -> Response:
    shape = shape_of(NewIssue).with_field("id", help=_ID_HELP)
    return step(
        visit,
        shape.with_field("issuer", help=_PARTY_HELP).with_field("guarantor", help=_PARTY_HELP),
        lambda given: _back_to(visit.book.subjects.register_issue(**given).id, "subject"),
        {"issuer": visit.query.get("issuer")},
        title="Register an issue",
        back=("Subjects", "/subjects"),
        verb="Register",
    )


def correct(visit: Visit) -> Response:
    """Only what was changed in the form is sent, so a stale page undoes no newer correction."""
    found = _named(visit)
    details = ["lei", "kind", "country"]
    if found.type == "issue":
        details = ["issuer", "isin", "guarantor", "parent"]
    shown = found.model_dump(include={"name", *details})
    seen = {key: visit.posted.get(f"was:{key}", value or "") for key, value in shown.items()}

    def send(given: dict[str, Any]) -> Response:
        changes = {key: given.get(key) for key in seen if given.get(key, "") != seen[key]}
        visit.book.subjects.correct(found.id, reason=given["reason"], **changes)
        return _back_to(found.id, "correction")

    return step(
        visit,
        shape_of(SubjectCorrection).only("name", *details, "reason"),
        send,
        shown,
        title="Correct the details",
        intro="The earlier details stay on record, and in the book as it was known before now.",
        back=(found.name, address("/subject", id=found.id)),
        verb="Record the correction",
        hidden={f"was:{key}": value for key, value in seen.items()},
    )


def change_debt_structure(visit: Visit) -> Response:
    found = _named(visit)

    def send(given: dict[str, Any]) -> Response:
        visit.book.subjects.change_debt_structure(found.id, **given)
        return _back_to(found.id, "step")

    return step(
        visit,
        shape_of(DebtStructureChange).with_field("on", label="Date", help="Today by default."),
        send,
        title="Record a change of debt structure",
        intro="Each issue rating that it bears on will be due for a review.",
        back=(found.name, address("/subject", id=found.id)),
        verb="Record",
    )


def _named(visit: Visit) -> SubjectView:
    return visit.book.subjects.get(visit.query.get("id", ""), **visit.times)


def _back_to(id: str, done: str) -> Response:
    return go_to("/subject", id=id, done=done)


PAGES = [
    Page("/subjects", subjects, timed=True),
    Page("/subject", subject, timed=True),
    form_page("/subjects/register-entity", register_entity, "analyst"),
    form_page("/subjects/register-issue", register_issue, "analyst"),
    form_page("/subject/correct", correct, "compliance"),
    form_page("/subject/debt-structure", change_debt_structure, "analyst"),
]
