"""Who and what is rated: an entity, or one of its issues. The two share one set of ids."""

from datetime import date
from typing import Annotated, Literal

from pydantic import Field

from ratingbook.domain.aggregate import Aggregate, Event, Stamp
from ratingbook.domain.errors import Refusal, Rule
from ratingbook.domain.values import Value
from ratingbook.domain.vocabulary import EntityKind

ID_TAKEN = Rule("id-taken", "ratingbook's rules on names")
CHANGES_SOMETHING = Rule("changes-something", "ratingbook's rules on the record")


class Entity(Value):
    type: Literal["entity"] = "entity"
    name: str
    kind: EntityKind
    lei: str | None = None
    country: str | None = None
    timezone: str | None = None


class Issue(Value):
    """A debt instrument. `parent` stands for an issuer that has no rating of its own."""

    type: Literal["issue"] = "issue"
    name: str
    issuer: str
    isin: str | None = None
    guarantor: str | None = None
    parent: str | None = None


Particulars = Annotated[Entity | Issue, Field(discriminator="type")]


class SubjectRegistered(Event):
    TOPIC = "subject.registered"
    particulars: Particulars
    file: str | None = None  # the history that it was imported from
    details: dict[str, str] | None = None  # that file's further columns


class SubjectCorrected(Event):
    TOPIC = "subject.corrected"
    particulars: Particulars


class DebtStructureChanged(Event):
    TOPIC = "subject.debt_structure_changed"


class Subject(Aggregate):
    PREFIX = "subject:"

    def begin(self) -> None:
        self.editions: list[SubjectRegistered | SubjectCorrected] = []
        self.debt_structure_changes: list[DebtStructureChanged] = []

    def apply(self, event: Event) -> None:
        match event:
            case SubjectRegistered() | SubjectCorrected():
                self.editions.append(event)
            case DebtStructureChanged():
                self.debt_structure_changes.append(event)

    @property
    def particulars(self) -> Entity | Issue:
        return self.editions[-1].particulars

    @property
    def registration(self) -> SubjectRegistered:
        first = self.editions[0]
        assert isinstance(first, SubjectRegistered)
        return first

    def register(
        self,
        particulars: Entity | Issue,
        stamp: Stamp,
        file: str | None = None,
        details: dict[str, str] | None = None,
    ) -> None:
        if self.exists:
            raise Refusal(
                ID_TAKEN,
                f"Cannot register {self.key}: that id belongs to {self.particulars.name}.",
                "Choose another id, or correct the details of that one.",
            )
        self._record(SubjectRegistered, stamp, particulars=particulars, file=file, details=details)

    def correct(self, particulars: Entity | Issue, reason: str, stamp: Stamp) -> None:
        if particulars == self.particulars:
            raise Refusal(
                CHANGES_SOMETHING,
                f"Cannot correct {self.key}: the book says that already.",
                "Give at least one detail that differs.",
            )
        self._record(SubjectCorrected, stamp, particulars=particulars, rationale=reason)

    def change_debt_structure(self, on: date, rationale: str, stamp: Stamp) -> None:
        self._record(DebtStructureChanged, stamp, on=on, rationale=rationale)
