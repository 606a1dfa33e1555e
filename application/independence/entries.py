"""What the registers share: reading the names and dates of an entry, and giving it an id."""

import secrets
from datetime import date

from ratingbook.application.common.context import criteria
from ratingbook.application.common.lookup import find_subject, require_known_person
from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.application.independence.requests import RegisterFilter
from ratingbook.domain.errors import Fault, InvalidInput
from ratingbook.domain.subjects.subject import Issue


def new_id() -> str:
    """Random, so that it tells nobody how many entries there are."""
    return secrets.token_hex(6)


def find_entity(session: ReadSession, name: str) -> str:
    subject = find_subject(session, name)
    if isinstance(subject.particulars, Issue):
        raise InvalidInput(
            f"{subject.key} is an issue, and the registers are kept by entity.",
            f"Name its issuer, {subject.particulars.issuer}. That covers all its issues.",
        )
    return subject.key


def register_filter(session: ReadSession, user: str | None, entity: str | None) -> RegisterFilter:
    """A misspelt name is an error, since an empty register would look like a clean one."""
    only = criteria(RegisterFilter, {"user": user, "entity": entity})
    require_known_person(session, only.user)
    return RegisterFilter(user=only.user, entity=only.entity and find_entity(session, only.entity))


def require_in_order(since: date, until: date | None) -> None:
    if until and until < since:
        raise InvalidInput(
            "It would end before it begins.",
            "Correct the dates.",
            [Fault("until", f"must not be before `since`, {since}")],
        )
