"""What queries return about methodologies."""

from collections.abc import Callable, Iterator, Sequence
from datetime import date, datetime
from typing import Any, Literal

from pydantic import Field

from ratingbook.application.common.context import Config
from ratingbook.application.publication.allow_list import has_public_text
from ratingbook.domain.aggregate import Event
from ratingbook.domain.exceptions import MarkedEvent, RuleException
from ratingbook.domain.governance import events as e
from ratingbook.domain.governance.charters import Recipient
from ratingbook.domain.governance.methodology import Methodology, Notice, Version
from ratingbook.domain.governance.obligations import Usage, obligations
from ratingbook.domain.values import Value

# Of the ratings that an event lists, those that the public may be told of.
Published = Callable[[e.OpensNotices], Sequence[str]]


class CommentView(Value):
    on: date
    author: str
    text: str
    confidential: bool = False


class Written(Value):
    warnings: list[str] = Field(default=[], description="About the write that this answers.")


class VersionView(Written):
    methodology: str
    version: str
    status: Literal["proposed", "adopted", "abandoned"]
    in_force: bool
    material: bool | None
    reason: str | None
    proposed_on: date | None
    consultation_ends: date | None
    adopted_on: date | None
    abandoned_on: date | None
    changes: dict[str, Any] | None
    comments: list[CommentView]
    corrects_error: bool = False


class Adoption(VersionView):
    under_observation: int = Field(description="How many ratings the adoption affected.")


class NoticeView(Written):
    id: str
    recipient: Recipient
    about: str
    due_on: date
    sent_on: date | None
    reason: str | None
    comments: list[CommentView] = Field(description="For an adoption: the consultation's results.")
    ratings: list[str] = Field(description="The ratings affected; for the public, no estimates.")
    impact: e.PublicImpact | None = Field(None, description="For a proposal: what it would do.")


class GovernanceEntry(Value):
    event: int
    what: str
    on: date
    recorded_at: datetime
    actor: str
    rationale: str | None
    details: dict[str, Any]
    exceptions: list[RuleException] = Field(default=[], description="Those that it made.")
    exception: str | None = Field(None, description="The reason for them.")


class MethodologyView(Written):
    id: str
    title: str
    has_calculator: bool
    scale: str | None
    version: str | None = Field(description="The one in force. Null while it is only proposed.")
    review_due: date | None
    review_reason: str | None
    versions: list[VersionView]
    notices: list[NoticeView]
    history: list[GovernanceEntry]


def methodology_view(
    methodology: Methodology, usage: Usage, as_of: date, published: Published, config: Config
) -> MethodologyView:
    in_force = methodology.in_force_on(as_of)
    owed = obligations(methodology, usage)
    review = next((o for o in owed if o.kind == "methodology_review" and o.is_open(as_of)), None)
    return MethodologyView(
        id=methodology.key,
        title=methodology.charter.title,
        has_calculator=methodology.charter.is_built_in,
        scale=methodology.charter.scale,
        version=in_force and in_force.name,
        review_due=review.due_on if review else None,
        review_reason=review.detail if review else None,
        versions=[
            version_view(methodology, version, as_of)
            for version in methodology.versions.values()
            if version.proposal is None or version.proposal.on <= as_of
        ],
        notices=[
            notice_view(methodology, notice, as_of, published)
            for notice in methodology.notices.values()
            if notice.cause.on <= as_of
        ],
        history=[each for each in governance_history(methodology, config) if each.on <= as_of],
    )


def version_view(methodology: Methodology, version: Version, as_of: date) -> VersionView:
    proposal = version.proposal
    adopted_on, abandoned_on = _by(version.adoption, as_of), _by(version.abandonment, as_of)
    undecided = proposal and not adopted_on
    return VersionView(
        methodology=methodology.key,
        version=version.name,
        status="abandoned" if abandoned_on else "proposed" if undecided else "adopted",
        in_force=methodology.in_force_on(as_of) is version,
        material=proposal.material if proposal else None,
        reason=proposal.rationale if proposal else None,
        proposed_on=_by(proposal, as_of),
        consultation_ends=version.consultation_ends,
        adopted_on=adopted_on,
        abandoned_on=abandoned_on,
        changes=proposal.changes if proposal else None,
        comments=_comments(version.comments, as_of),
        corrects_error=bool(proposal and proposal.corrects_error),
    )


def notice_view(
    methodology: Methodology, notice: Notice, as_of: date, published: Published
) -> NoticeView:
    cause = notice.cause
    is_public, comments = notice.recipient == "public", list[e.CommentRecorded]()
    if isinstance(cause, e.VersionAdopted):
        received = methodology.versions[cause.version].comments
        comments = [each for each in received if has_public_text(each) or not is_public]
    return NoticeView(
        id=notice.id,
        recipient=notice.recipient,
        about=notice.about,
        due_on=cause.on,
        sent_on=_by(notice.sent, as_of),
        reason=cause.rationale,
        comments=_comments(comments, as_of),
        ratings=list(published(cause) if is_public else cause.ratings),
        impact=cause.impact if isinstance(cause, e.VersionProposed) else None,
    )


def governance_history(methodology: Methodology, config: Config) -> Iterator[GovernanceEntry]:
    bulky = {"parameters", "changes", "ratings", "notices", "impact"}
    for event in methodology.events:
        found = getattr(event, "exceptions", ())
        if found is None:  # it was stored before exceptions were marked
            found = methodology.exceptions_of(event, *config.days_of_entry(event.timestamp))
        yield GovernanceEntry(
            event=event.originator_version,
            what=event.TOPIC.partition(".")[2],
            recorded_at=event.timestamp,
            details=event.model_dump(mode="json", exclude=bulky | set(MarkedEvent.model_fields)),
            exceptions=found,
            **event.model_dump(include={"on", "actor", "rationale", "exception"}),
        )


def _comments(comments: Sequence[e.CommentRecorded], as_of: date) -> list[CommentView]:
    shown = {"on", "author", "confidential"}
    return [
        CommentView(text=comment.rationale or "", **comment.model_dump(include=shown))
        for comment in comments
        if comment.on <= as_of
    ]


def _by(event: Event | None, as_of: date) -> date | None:
    return event.on if event and event.on <= as_of else None
