"""What can happen to a methodology."""

from typing import Any, Literal

from ratingbook.domain.aggregate import Event
from ratingbook.domain.governance.charters import Recipient

ReviewGround = Literal["monitoring_finding", "breach_of_law", "compliance_request"]


class MethodologyRegistered(Event):
    TOPIC = "methodology.registered"
    title: str
    version: str


class OpensNotices(Event):
    notices: tuple[Recipient, ...] = ()
    ratings: tuple[str, ...] = ()  # those affected, which the notices list


class VersionProposed(OpensNotices):
    TOPIC = "methodology.version_proposed"
    version: str
    material: bool
    changes: dict[str, Any] | None = None


class CommentRecorded(Event):
    """The comment's text is the event's rationale."""

    TOPIC = "methodology.comment_recorded"
    version: str
    author: str


class VersionAdopted(OpensNotices):
    """It holds every parameter, not only the changed ones, so that it depends on nothing else."""

    TOPIC = "methodology.version_adopted"
    version: str
    material: bool
    parameters: dict[str, Any] | None = None


class VersionAbandoned(Event):
    TOPIC = "methodology.version_abandoned"
    version: str


class ReviewRequested(Event):
    TOPIC = "methodology.review_requested"
    ground: ReviewGround


class MethodologyReviewed(Event):
    TOPIC = "methodology.reviewed"


class ErrorReported(OpensNotices):
    TOPIC = "methodology.error_reported"


class NoticeSent(Event):
    TOPIC = "methodology.notice_sent"
    notice: str
