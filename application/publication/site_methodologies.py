"""The public site's methodologies: versions, consultations, deviations and error notices."""

from collections.abc import Iterator
from datetime import date, datetime, tzinfo
from typing import Any, Literal, NamedTuple

from ratingbook.application.common.progress import no_progress
from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.application.impact.deviations import quarters_of
from ratingbook.application.impact.views import Deviation
from ratingbook.application.publication.allow_list import has_public_text, public_ratings_in
from ratingbook.domain.aggregate import Event
from ratingbook.domain.governance import events as e
from ratingbook.domain.governance.methodology import Methodology, Version
from ratingbook.domain.governance.parameters import Difference, differences


class Statement(NamedTuple):
    """Something that the agency said on a day."""

    on: date
    recorded_at: datetime
    text: str

    @classmethod
    def of(cls, event: Event) -> "Statement":
        return cls(event.on, event.timestamp, event.rationale or "")


class Comment(NamedTuple):
    on: date
    author: str
    text: str


class PublicVersion(NamedTuple):
    name: str
    status: Literal["proposed", "adopted", "abandoned"]
    in_force: bool
    proposal: Statement | None  # only a material one is announced
    consultation_ends: date | None
    expected_impact: e.PublicImpact | None
    comments: list[Comment]  # the consultation's results, once the version is decided
    adoption: Statement | None
    abandoned_on: date | None
    affected: list[str]  # the ratings that its adoption put under observation
    changes: list[Difference]
    parameters: dict[str, Any] | None


class ErrorNotice(NamedTuple):
    statement: Statement
    ratings: list[str]


class PublicMethodology(NamedTuple):
    id: str
    title: str
    last_reviewed_on: date | None
    versions: list[PublicVersion]  # oldest first
    deviations: list[Deviation]
    errors: list[ErrorNotice]


def public_methodology(
    session: ReadSession, methodology: Methodology, today: date, zone: tzinfo
) -> PublicMethodology:
    events = methodology.events
    quarters = quarters_of(session, methodology.key, today, no_progress)
    errors = [
        ErrorNotice(Statement.of(event), [*public_ratings_in(session, event, zone)])
        for event in events
        if isinstance(event, e.ErrorReported)
    ]
    return PublicMethodology(
        id=methodology.key,
        title=methodology.charter.title,
        last_reviewed_on=max(
            (event.on for event in events if isinstance(event, e.MethodologyReviewed)), default=None
        ),
        versions=[*_versions(session, methodology, today, zone)],
        deviations=[each for quarter in quarters for each in quarter.deviations],
        errors=[error for error in errors if error.ratings],
    )


def _versions(
    session: ReadSession, methodology: Methodology, today: date, zone: tzinfo
) -> Iterator[PublicVersion]:
    for version in methodology.versions.values():
        proposal, adoption = version.proposal, version.adoption
        announced = proposal if proposal and "public" in proposal.notices else None
        if version.status != "adopted" and not announced:
            continue
        parameters, changes = _parameters(methodology, version, today)
        has_results = announced and version.status != "proposed"
        yield PublicVersion(
            name=version.name,
            status=version.status,
            in_force=methodology.in_force_on(today) is version,
            proposal=Statement.of(announced) if announced else None,
            consultation_ends=version.consultation_ends,
            expected_impact=announced.impact if announced else None,
            comments=[
                Comment(each.on, each.author, each.rationale or "")
                for each in version.comments
                if has_results and has_public_text(each)
            ],
            adoption=Statement.of(adoption) if adoption else None,
            abandoned_on=version.abandonment.on if version.abandonment else None,
            affected=[*public_ratings_in(session, adoption, zone)] if adoption else [],
            changes=changes,
            parameters=parameters,
        )


def _parameters(
    methodology: Methodology, version: Version, today: date
) -> tuple[dict[str, Any] | None, list[Difference]]:
    """A version's parameters, and how they differ from those that it replaces."""
    if version.status == "abandoned" or not methodology.charter.is_built_in:
        return None, []
    own = methodology.as_if_adopted(version.name, today).parameter_data
    if version.proposal is None:
        return own, []
    return own, [*differences(methodology.baseline_of(version.name, today).parameter_data, own)]
