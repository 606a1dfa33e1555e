"""Conflicts of interest, from Regulation (EC) 1060/2009, Annex I, B 3, B 3a and C 2."""

from collections.abc import Sequence
from datetime import date

from ratingbook.domain.aggregate import Event, Stamp
from ratingbook.domain.errors import Rule
from ratingbook.domain.people.findings import Inquiry
from ratingbook.domain.people.permissions import Audience
from ratingbook.domain.people.vocabulary import ConflictKind
from ratingbook.domain.values import Value

CONFLICT = Rule("conflict", "Regulation (EC) 1060/2009, Annex I, B 3 and C 2")


class Interest(Value):
    """With no `user` it is the agency's own, such as a shareholder's seat on the entity's board."""

    entity: str
    kind: ConflictKind
    user: str | None = None
    since: date
    until: date | None = None
    disclose_only: bool = False
    disclosure: str | None = None


class ConflictDeclared(Event):
    TOPIC = "conflict.declared"
    interest: Interest
    ratings: tuple[str, ...] = ()  # the live ones that it touched, if it had begun


class ConflictEnded(Event):
    TOPIC = "conflict.ended"
    until: date


class Conflict(Inquiry):
    PREFIX = "conflict:"

    @property
    def audience(self) -> Audience:
        person = self.person if self.exists else None
        return Audience(frozenset([person] if person else []), "oversee")

    def apply(self, event: Event) -> None:
        match event:
            case ConflictDeclared():
                self.declared, self.interest = event, event.interest
            case ConflictEnded():
                self.interest = self.interest.model_copy(update={"until": event.until})
            case _:
                super().apply(event)

    @property
    def person(self) -> str | None:
        return self.interest.user

    @property
    def opens_on(self) -> date:
        """When its findings are due: as soon as it has begun and is known."""
        return max(self.declared.on, self.interest.since)

    def holds_on(self, day: date) -> bool:
        return self.interest.since <= day <= (self.interest.until or date.max)

    def declare(
        self, interest: Interest, ratings: Sequence[str], note: str | None, stamp: Stamp
    ) -> None:
        self._record(ConflictDeclared, stamp, interest=interest, ratings=ratings, rationale=note)

    def end(self, until: date, reason: str, stamp: Stamp) -> None:
        """A last day before its first says that it never held."""
        self._require_someone_else(stamp)
        self._record(ConflictEnded, stamp, until=until, rationale=reason)
