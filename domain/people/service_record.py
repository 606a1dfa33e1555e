"""Who has worked on an entity: in this book's published cases, and before them."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date

from ratingbook.domain.aggregate import Aggregate, Event, Stamp
from ratingbook.domain.errors import NotFound
from ratingbook.domain.people.permissions import COMPLIANCE_ONLY, Audience
from ratingbook.domain.people.rotation import Involvement
from ratingbook.domain.people.vocabulary import Part


class PartsTaken(Event):
    TOPIC = "service.parts_taken"
    case: str
    parts: dict[str, Part]
    ratings: tuple[str, ...]


class InvolvementRecorded(Event):
    """Service that no case in this book shows."""

    TOPIC = "service.involvement_recorded"
    id: str
    user: str
    part: Part
    since: date
    until: date


class InvolvementVoided(Event):
    TOPIC = "service.involvement_voided"
    id: str


class ServiceRecord(Aggregate):
    """Its key is the entity's id."""

    PREFIX = "service:"

    @property
    def audience(self) -> Audience:
        return COMPLIANCE_ONLY

    def begin(self) -> None:
        self.cases: list[PartsTaken] = []
        self.recorded: dict[str, InvolvementRecorded] = {}
        self.voided: dict[str, InvolvementVoided] = {}

    def apply(self, event: Event) -> None:
        match event:
            case PartsTaken():
                self.cases.append(event)
            case InvolvementRecorded():
                self.recorded[event.id] = event
            case InvolvementVoided():
                self.voided[event.id] = event

    @property
    def earlier_service(self) -> list[InvolvementRecorded]:
        return [each for id, each in self.recorded.items() if id not in self.voided]

    def involvements(self) -> dict[str, list[Involvement]]:
        """By user."""
        found = defaultdict(list)
        for each in self.earlier_service:
            found[each.user].append(Involvement(each.part, each.since, each.until))
        for case in self.cases:
            for user, part in case.parts.items():
                found[user].append(Involvement(part, case.on, case.on))
        return found

    def record_case(
        self, case: str, parts: Mapping[str, Part], ratings: Sequence[str], stamp: Stamp
    ) -> None:
        self._record(PartsTaken, stamp, case=case, parts=parts, ratings=ratings)

    def record(self, id: str, user: str, involvement: Involvement, stamp: Stamp) -> None:
        self._record(InvolvementRecorded, stamp, id=id, user=user, **involvement._asdict())

    def void(self, id: str, reason: str, stamp: Stamp) -> None:
        if id in self.voided:
            raise NotFound(f"The involvement {id} is void already.", "There is nothing to undo.")
        self._record(InvolvementVoided, stamp, id=id, rationale=reason)
