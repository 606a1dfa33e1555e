"""The public side of a published case: who sat, and the release. Every user may read both."""

from datetime import date, datetime
from typing import Literal

from pydantic import Field

from ratingbook.domain.aggregate import Aggregate, Event, Stamp
from ratingbook.domain.committee.policy import Regime
from ratingbook.domain.ratings.moves import GradeChange
from ratingbook.domain.values import Value
from ratingbook.domain.vocabulary import Currency, Outlook, WatchDirection, WithdrawalReason


class CaseRecord(Value):
    """What everyone may know of a case once it is published."""

    id: str
    title: str = Field(description="Its release's headline, not its working title.")
    round: int
    lead: str
    chair: str
    members: tuple[str, ...] = Field(description="Those who voted, other than the chair.")
    entities: tuple[str, ...]
    opened_at: datetime
    earliest_publication: datetime
    published_at: datetime
    has_release: bool = Field(description="A case of credit estimates makes none.")

    @property
    def who_sat(self) -> str:
        return ", ".join([f"{self.chair} (chair)", *self.members])


class CaseRecorded(Event):
    TOPIC = "published_case.recorded"
    record: CaseRecord


class PublishedCase(Aggregate):
    PREFIX = "published-case:"

    def apply(self, event: Event) -> None:
        if isinstance(event, CaseRecorded):
            self.record = event.record

    def put(self, record: CaseRecord, stamp: Stamp) -> None:
        self._record(CaseRecorded, stamp, record=record)


class Person(Value):
    name: str
    title: str | None = None

    def __str__(self) -> str:
        return f"{self.name}, {self.title}" if self.title else self.name


class InputChange(Value):
    """One input of a calculation that differs from the last decision's."""

    path: str
    before: str | None = None
    after: str | None = None
    weight: str | None = Field(None, description="Its weight in the score, where it has one.")


class ReleasedAction(Value):
    rating: str
    subject: str
    subject_name: str
    identifier: str | None = Field(None, description="The LEI or ISIN.")
    entity: str = Field(description="The subject itself, or its issuer.")
    entity_name: str
    scale: str
    scale_name: str
    currency: Currency
    debt_class: str | None = None
    action: str
    change: GradeChange | None = None
    summary: str = Field(description="The action in a sentence.")
    symbol_before: str | None = None
    symbol: str | None = None
    outlook_before: Outlook | None = None
    outlook: Outlook | None = None
    outlook_horizon: str | None = None
    watch_before: WatchDirection | None = None
    watch: WatchDirection | None = None
    watch_reason: str | None = None
    decision_by: date | None = None
    withdrawal_reason: WithdrawalReason | None = None
    rationale: str
    meaning: str | None = Field(None, description="What the grade means.")
    methodology: str | None = None
    methodology_title: str | None = None
    methodology_version: str | None = None
    deviation: str | None = Field(None, description="The reason for a grade outside the range.")
    first_released: date
    first_released_is_exact: bool = Field(
        True, description="False if its imported history begins after its assignment."
    )
    last_updated: date | None = Field(None, description="The last action before this one.")
    solicited: bool | None = None
    issuer_paid: bool | None = None
    unsolicited: str | None = Field(None, description="The statement that goes with such a grade.")
    participation: bool | None = None
    access: bool | None = None
    colour: Literal["blue", "orange", "red"] | None = Field(
        None, description="Of an unsolicited grade: with participation and access, one, or neither."
    )
    new_instrument: bool | None = None
    first_rating: bool
    changed_inputs: tuple[InputChange, ...] = ()


class Section(Value):
    """A statement of the release, or an item of its numbered form."""

    key: str
    heading: str
    paragraphs: tuple[str, ...]
    number: int | None = None


class Attestation(Value):
    by: Person
    at: datetime
    text: str


class ReleaseDocument(Value):
    id: str = Field(description="Its case's id.")
    title: str
    agency: str | None = None
    published_at: datetime | None = Field(None, description="Null in a preview.")
    regimes: tuple[Regime, ...]
    lead: Person
    chair: Person | None = None
    members: tuple[Person, ...]
    actions: tuple[ReleasedAction, ...]
    calendar_deviation: str | None = None
    sections: tuple[Section, ...]
    form: tuple[Section, ...] = Field((), description="Under `us`: the form of Rule 17g-7(a).")
    attestation: Attestation | None = None


class CorrectionNotice(Value):
    release: str
    rating: str
    on: date
    text: str
    reason: str


class ReleasePublished(Event):
    TOPIC = "release.published"
    document: ReleaseDocument


class ReleaseCorrected(Event):
    TOPIC = "release.corrected"
    notice: CorrectionNotice


class Release(Aggregate):
    """Its document never changes. A later correction adds a notice beside it."""

    PREFIX = "release:"

    def begin(self) -> None:
        self.notices: list[CorrectionNotice] = []

    def apply(self, event: Event) -> None:
        match event:
            case ReleasePublished():
                self.document, self.published_on = event.document, event.on
            case ReleaseCorrected():
                self.notices.append(event.notice)

    def publish(self, document: ReleaseDocument, stamp: Stamp) -> None:
        self._record(ReleasePublished, stamp, document=document)

    def add_notice(self, notice: CorrectionNotice, stamp: Stamp) -> None:
        self._record(ReleaseCorrected, stamp, notice=notice)
