"""What notifications show. Receivers depend on these shapes, so fields are only ever added."""

from datetime import date, datetime
from typing import Any, Literal, Self

from pydantic import Field

from ratingbook.application.notifications.attempts import Attempts
from ratingbook.application.ratings.views import WatchView
from ratingbook.domain.committee.published import CorrectionNotice, ReleaseDocument
from ratingbook.domain.ratings.moves import GradeChange
from ratingbook.domain.values import Value
from ratingbook.domain.vocabulary import Currency, DeadlineKind, Outlook, Status, WithdrawalReason


class RatingAfter(Value):
    """A rating as one event left it. It holds no free text, no inputs and no working."""

    id: str
    subject: str
    subject_name: str
    scale: str
    currency: Currency
    debt_class: str | None
    estimate: bool
    methodology: str | None
    status: Status
    grade: str | None
    symbol: str | None
    sca: str | None
    outlook: Outlook | None
    watch: WatchView | None
    review_due: date | None
    expires_on: date | None
    under_observation: bool
    withdrawal_reason: WithdrawalReason | None


class Deadline(Value):
    kind: DeadlineKind
    due_on: date


class Facts(Value):
    on: date = Field(description="When it took effect.")
    rating: RatingAfter | None = None
    change: GradeChange | None = None
    deadline: Deadline | None = Field(None, description="The one that it opened or flagged.")
    corrects: str | None = Field(None, description="The `id` of the event that it corrects.")
    release: ReleaseDocument | None = Field(None, description="For `release.published`.")
    notice: CorrectionNotice | None = Field(None, description="For `release.corrected`.")


class Message(Value):
    """The body of a webhook."""

    id: str = Field(description="The same in every attempt, and in the feed.")
    position: int
    type: str
    timestamp: datetime = Field(description="When the book recorded it.")
    data: Facts


class FeedItem(Facts):
    id: str
    position: int = Field(description="Its place in the chain. Send it as `after` to go on later.")
    type: str
    recorded_at: datetime
    actor: str
    rationale: str | None
    about: str | None = Field(description="The id of the rating, subject or methodology.")


class Health(Value):
    failures: int = Field(description="Failed attempts in a row.")
    last_error: str | None
    retry_at: datetime | None
    delivered_at: datetime | None = Field(description="The last success.")

    @classmethod
    def fields_of(cls, attempts: Attempts) -> dict[str, Any]:
        return {name: getattr(attempts, name) for name in Health.model_fields}


class WebhookView(Health):
    name: str
    url: str
    paused: bool
    position: int = Field(description="The last event that it has dealt with.")
    behind: int = Field(description="Events after that one. Not every event is for a webhook.")
    added_by: str
    added_at: datetime


class WebhookSecret(Value):
    """The only time that the secret is shown."""

    name: str
    url: str
    secret: str = Field(repr=False)


class RecipientView(Health):
    user: str
    email: str
    enabled: bool = Field(description="Whether a mail server is set, where this was asked.")
    settled_on: date | None = Field(description="The last day whose digest needs no more attempts.")


class Digest(Value):
    user: str
    email: str | None
    deadlines: int = Field(description="With none, nothing is sent.")
    subject: str
    text: str


Channel = Literal["webhook", "digest", "checkpoint"]


class Failure(Value):
    channel: Channel
    name: str = Field(description="The webhook's, the user's, or the checkpoint's destination.")
    error: str
    retry_at: datetime | None = Field(description="Null if it will not be tried again.")

    @classmethod
    def of(cls, channel: Channel, name: str, attempts: Attempts) -> Self:
        error = attempts.last_error or ""
        return cls(channel=channel, name=name, error=error, retry_at=attempts.retry_at)


class Delivery(Value):
    """What one call sent, and what failed in it."""

    messages: int
    digests: int
    checkpoints: int = 0
    failures: list[Failure]
