"""The insider list of a case: who has known of it, why, and since when."""

from collections.abc import Iterable, Mapping
from datetime import datetime
from typing import Literal

from pydantic import Field

from ratingbook.domain.committee.events import EntityNotified
from ratingbook.domain.values import Value

InsiderReason = Literal["lead", "team", "chair", "member", "compliance", "recipient"]


class Insider(Value):
    name: str
    reason: InsiderReason = Field(description="Why they first came to know of it.")
    since: datetime
    until: datetime | None = Field(None, description="When they were taken off the case.")
    entity: str | None = Field(None, description="For a recipient: whose notice they received.")


class InsiderList:
    """Nobody is ever removed. Recipients are kept apart, so that no name can pass for a user's."""

    def __init__(self) -> None:
        self._users: dict[str, Insider] = {}
        self._recipients: dict[tuple[str, str], Insider] = {}
        self._have_looked: set[str] = set()
        self.with_access: frozenset[str] = frozenset()

    def grant(self, people: Mapping[str, InsiderReason], at: datetime) -> None:
        """From now on, these are the people whose part in the case lets them read it."""
        for name in self.with_access - people.keys() - self._have_looked:
            self._users[name] = self._users[name].model_copy(update={"until": at})
        for name, reason in people.items():
            self._add(name, reason, at)
        self.with_access = frozenset(people)

    def add_look(self, name: str, at: datetime) -> None:
        self._have_looked.add(name)
        self._add(name, "compliance", at)

    def add_recipients(self, notice: EntityNotified) -> None:
        for name in notice.recipients:
            known = self._recipients.get((notice.entity, name))
            if known is None or notice.at < known.since:
                new = Insider(name=name, reason="recipient", since=notice.at, entity=notice.entity)
                self._recipients[notice.entity, name] = new

    def lists(self, user: str) -> bool:
        return user in self.with_access or user in self._have_looked

    def entries(self) -> list[Insider]:
        everyone: Iterable[Insider] = (*self._users.values(), *self._recipients.values())
        return sorted(everyone, key=lambda each: each.since)

    def _add(self, name: str, reason: InsiderReason, at: datetime) -> None:
        known = self._users.get(name) or Insider(name=name, reason=reason, since=at)
        self._users[name] = known.model_copy(update={"until": None})
