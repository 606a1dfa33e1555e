"""Finding cases, their people, and what their items are about."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from datetime import datetime
from typing import Any

from ratingbook.application.committee.ports import CaseKey
from ratingbook.application.common.lookup import clean, find_rating, find_subject
from ratingbook.application.common.paging import bad_cursor, read_cursor
from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.domain.committee.case import Case
from ratingbook.domain.committee.events import Scope
from ratingbook.domain.committee.published import Person, PublishedCase
from ratingbook.domain.errors import BookError, Forbidden, NotFound
from ratingbook.domain.people.permissions import Permission, permissions_of
from ratingbook.domain.people.user import User
from ratingbook.domain.subjects.subject import Issue


def find_case(session: ReadSession, id: str) -> Case:
    """To an outsider, a case is missing in just the words that an unknown id is."""
    id = clean(id, "The case's id")
    if (case := session.load(Case, id)).exists:
        return case
    if session.load(PublishedCase, id).exists:
        raise Forbidden(
            "The case is published, but its drafts, votes and minutes stay with its insiders.",
            "Read its release.",
        )
    raise NotFound("There is no such case.", "Check its id in the list of cases.")


def reader_of(session: ReadSession) -> str | None:
    """Whose cases to search. It only saves work: `load` decides what the actor may read."""
    return None if session.actor.may("oversee") else session.actor.name


def key_after(cursor: str | None) -> CaseKey | None:
    if (key := read_cursor(cursor, 2)) is None:
        return None
    try:
        at = datetime.fromisoformat(key[0])
    except ValueError:
        raise bad_cursor() from None
    if at.tzinfo is None:
        raise bad_cursor()
    return CaseKey(at, key[1])


def rating_id(session: ReadSession, name: str | None) -> str | None:
    """For a filter. A rating that a case is to assign does not exist yet, and matches by its id."""
    try:
        return find_rating(session, name).key if name else None
    except NotFound:
        return name


def user_may(session: ReadSession, name: str, permission: Permission) -> bool:
    user = session.load_for_rules(User, name)
    return user.active and permission in permissions_of(user.roles)


def person(session: ReadSession, name: str) -> Person:
    return Person(name=name, title=session.load_for_rules(User, name).title)


def scope_of(session: ReadSession, ratings: Iterable[str], subjects: Iterable[str]) -> Scope:
    entities, backers = {}, {}
    for id in subjects:
        rated = session.subject(id).particulars
        entities[id] = rated.issuer if isinstance(rated, Issue) else id
        if isinstance(rated, Issue) and (rated.guarantor or rated.parent):
            backers[id] = tuple(filter(None, (rated.guarantor, rated.parent)))
    return Scope(ratings=tuple(dict.fromkeys(ratings)), subjects=entities, backers=backers)


def scope_of_draft(session: ReadSession, items: Sequence[Mapping[str, Any]]) -> Scope:
    """A draft may be incomplete, so whatever names nothing yet is passed over."""
    ratings, subjects = [], []
    for item in items:
        if not isinstance(name := item.get("rating") or item.get("subject"), str | int):
            continue
        with suppress(BookError):
            if item.get("rating"):
                rating = find_rating(session, str(name))
                ratings.append(rating.key)
                subjects.append(rating.identity.subject)
                continue
        with suppress(BookError):
            subjects.append(find_subject(session, str(name)).key)
    return scope_of(session, ratings, subjects)
