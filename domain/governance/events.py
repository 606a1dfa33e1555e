"""What can happen to a methodology."""

from typing import Any, Literal

from ratingbook.domain.exceptions import MarkedEvent
from ratingbook.domain.governance.charters import Recipient
from ratingbook.domain.values import Value

ReviewGround = Literal["monitoring_finding", "breach_of_law", "compliance_request"]


class MethodologyRegistered(MarkedEvent):
    TOPIC = "methodology.registered"
    title: str
    version: str
    proposed: bool = False  # if so, its first version waits for consultation and adoption


class PublicImpact(Value):
    """What a proposal would do to the public ratings. It counts them, and names none."""

    examined: int
    outcomes: dict[str, int]
    outside_range: int


class OpensNotices(MarkedEvent):
    notices: tuple[Recipient, ...] = ()
    ratings: tuple[str, ...] = ()  # those affected, which the notices list


class VersionProposed(OpensNotices):
    TOPIC = "methodology.version_proposed"
    version: str
    material: bool
    changes: dict[str, Any] | None = None
    corrects_error: bool = False
    impact: PublicImpact | None = None


class CommentRecorded(MarkedEvent):
    """The comment's text is the event's rationale."""

    TOPIC = "methodology.comment_recorded"
    version: str
    author: str
    confidential: bool = False


class VersionAdopted(OpensNotices):
    """It holds every parameter, not only the changed ones, so that it depends on nothing else."""

    TOPIC = "methodology.version_adopted"
    version: str
    material: bool
    parameters: dict[str, Any] | None = None


class VersionAbandoned(MarkedEvent):
    TOPIC = "methodology.version_abandoned"
    version: str


class ReviewRequested(MarkedEvent):
    TOPIC = "methodology.review_requested"
    ground: ReviewGround


class MethodologyReviewed(MarkedEvent):
    TOPIC = "methodology.reviewed"


class ErrorReported(OpensNotices):
    TOPIC = "methodology.error_reported"


class NoticeSent(MarkedEvent):
    TOPIC = "methodology.notice_sent"
    notice: str
