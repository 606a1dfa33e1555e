"""`book.subjects`: the entities and issues that can be rated."""

import builtins
from datetime import date
from typing import Any, Unpack

from pydantic import Field

from ratingbook.application.common.context import Service, criteria
from ratingbook.application.common.lookup import find_subject, subject_id
from ratingbook.application.common.ordering import SUBJECT_SORTS, read_order
from ratingbook.application.common.paging import Page, one_more, page_of, read_cursor
from ratingbook.application.common.times import Times
from ratingbook.application.common.unit_of_work import ReadSession, UnitOfWork
from ratingbook.application.ratings.consequences import Consequences
from ratingbook.application.subjects.filters import SubjectFilter, SubjectQuery
from ratingbook.application.subjects.views import SubjectEntry, SubjectView
from ratingbook.domain.errors import Fault, InvalidInput
from ratingbook.domain.ratings.lookups import entity
from ratingbook.domain.subjects.identifiers import Isin, Lei
from ratingbook.domain.subjects.subject import Entity, Issue, Subject
from ratingbook.domain.time_zones import ZoneName
from ratingbook.domain.values import Day, Name, Text, Value, parse
from ratingbook.domain.vocabulary import EntityKind


class NewEntity(Value):
    id: Name
    name: Name
    kind: EntityKind
    lei: Lei | None = None
    country: Name | None = Field(None, description="An ISO 3166 code, for its business days.")
    timezone: ZoneName | None = Field(None, description="Such as Europe/Berlin, for its notices.")


class NewIssue(Value):
    id: Name
    name: Name
    issuer: Name
    isin: Isin | None = None
    guarantor: Name | None = None
    parent: Name | None = Field(None, description="It stands for an issuer that has no rating.")


class SubjectCorrection(Value):
    """Only the details that are given change. An explicit null removes an optional one."""

    reason: Text
    name: Name | None = None
    kind: EntityKind | None = None
    lei: Lei | None = None
    country: Name | None = None
    timezone: ZoneName | None = None
    issuer: Name | None = None
    isin: Isin | None = None
    guarantor: Name | None = None
    parent: Name | None = None


class DebtStructureChange(Value):
    rationale: Text
    on: Day | None = None


class Subjects(Service):
    def register_entity(
        self,
        id: str,
        *,
        name: str,
        kind: EntityKind,
        lei: str | None = None,
        country: str | None = None,
        timezone: str | None = None,
    ) -> SubjectView:
        given = {"id": id, "name": name, "kind": kind, "lei": lei, "country": country}
        new = parse(NewEntity, given | {"timezone": timezone}, "The entity")
        with self._context.writing("rate", create=True) as uow:
            subject = uow.load(Subject, new.id)
            subject.register(Entity(**new.model_dump(exclude={"id"})), uow.stamp)
            return _view(subject.key, subject.particulars)

    def register_issue(
        self,
        id: str,
        *,
        name: str,
        issuer: str,
        isin: str | None = None,
        guarantor: str | None = None,
        parent: str | None = None,
    ) -> SubjectView:
        parties = {"issuer": issuer, "guarantor": guarantor, "parent": parent}
        new = parse(NewIssue, {"id": id, "name": name, "isin": isin, **parties}, "The issue")
        with self._context.writing("rate") as uow:
            subject = uow.load(Subject, new.id)
            issue = Issue(**_with_party_ids(uow, new.model_dump(exclude={"id"})))
            subject.register(issue, uow.stamp)
            return _view(subject.key, subject.particulars)

    def correct(self, subject: str, *, reason: str, **details: str | None) -> SubjectView:
        """Correct a subject's details. Those known before stay readable with `known_at`."""
        correction = parse(SubjectCorrection, {"reason": reason, **details}, "The correction")
        changes = correction.model_dump(exclude={"reason"}, exclude_unset=True)
        with self._context.writing("correct") as uow:
            found = find_subject(uow, subject)
            old = found.particulars
            if strays := [key for key in changes if key not in type(old).model_fields]:
                faults = [Fault(key, f"is not a detail of an {old.type}") for key in strays]
                raise InvalidInput(f"Cannot correct {found.key}.", "Leave those out.", faults)
            corrected = old.model_dump() | _with_party_ids(uow, changes)
            found.correct(
                parse(type(old), corrected, "The correction"), correction.reason, uow.stamp
            )
            self._consequences(uow).of_subject_correction(found)
            for rating in uow.db.ratings.of_subject(found.key):
                state = uow.state_on(rating.id, uow.stamp.today)
                if state and state.is_live and state.methodology:
                    uow.methodology(state.methodology).charter.require_fit(found, rating.scale)
            return _view(found.key, found.particulars)

    def change_debt_structure(
        self, issuer: str, *, rationale: str, on: date | str | None = None
    ) -> SubjectEntry:
        """Record it, and open a dependency item on each issue rating that it bears on."""
        change = parse(DebtStructureChange, {"rationale": rationale, "on": on}, "The change")
        with self._context.writing("rate") as uow:
            found = find_subject(uow, issuer)
            entity(found.key, uow)
            day = self._context.dated(change.on, uow.stamp)
            found.change_debt_structure(day, change.rationale, uow.stamp)
            event = found.debt_structure_changes[-1]
            self._consequences(uow).of_debt_structure_change(found.key, event)
            return _history(found)[-1]

    def get(self, subject: str, **times: Unpack[Times]) -> SubjectView:
        """Details are only ever corrected, so they depend on `known_at` and not on `as_of`."""
        with self._context.reading(self._context.when(times).known_at) as session:
            found = find_subject(session, subject)
            return _view(found.key, found.particulars)

    def history(self, subject: str, **times: Unpack[Times]) -> Page[SubjectEntry]:
        when = self._context.when(times)
        with self._context.reading(when.known_at) as session:
            entries = _history(find_subject(session, subject))
        return Page(items=[e for e in entries if e.details or e.on <= when.as_of])

    def list(
        self, *, limit: int | None = None, cursor: str | None = None, **query: Unpack[SubjectQuery]
    ) -> Page[SubjectView]:
        known_at, after = self._context.when(query).known_at, read_cursor(cursor, 1)
        with self._context.reading(known_at) as session:
            found = session.db.subjects.page(
                known_at, _filter(session, query), after[0] if after else None, one_more(limit)
            )
        return page_of(found, limit, lambda each: [each.id])

    def sorted_by(
        self, sort: str, *, offset: int = 0, limit: int | None = None, **query: Unpack[SubjectQuery]
    ) -> builtins.list[SubjectView]:
        """The same subjects as `list`, by one of `SUBJECT_SORTS`. A leading minus reverses it."""
        known_at = self._context.when(query).known_at
        order = read_order(sort, SUBJECT_SORTS, offset, limit)
        with self._context.reading(known_at) as session:
            return session.db.subjects.in_order(known_at, _filter(session, query), order)

    def count(self, **query: Unpack[SubjectQuery]) -> int:
        known_at = self._context.when(query).known_at
        with self._context.reading(known_at) as session:
            return session.db.subjects.count(known_at, _filter(session, query))

    def _consequences(self, uow: UnitOfWork) -> Consequences:
        return Consequences(uow, uow.stamp, self._context.config.dependency_days)


def _filter(session: ReadSession, query: SubjectQuery) -> SubjectFilter:
    only = criteria(SubjectFilter, query)
    return only.model_copy(update={"issuer": subject_id(session, only.issuer)})


def _with_party_ids(session: ReadSession, details: dict[str, Any]) -> dict[str, Any]:
    for role in ("issuer", "guarantor", "parent"):
        if details.get(role):
            details[role] = find_subject(session, details[role]).key
            entity(details[role], session)
    return details


def _view(id: str, particulars: Entity | Issue) -> SubjectView:
    return SubjectView(id=id, **particulars.model_dump())


def _history(subject: Subject) -> list[SubjectEntry]:
    stamped = {"on", "actor", "rationale"}
    entries = [
        SubjectEntry(
            event=event.originator_version,
            action="correct" if index else "register",
            recorded_at=event.timestamp,
            details=_view(subject.key, event.particulars),
            **event.model_dump(include=stamped),
        )
        for index, event in enumerate(subject.editions)
    ] + [
        SubjectEntry(
            event=event.originator_version,
            action="debt_structure_change",
            recorded_at=event.timestamp,
            **event.model_dump(include=stamped),
        )
        for event in subject.debt_structure_changes
    ]
    return sorted(entries, key=lambda entry: entry.event)
