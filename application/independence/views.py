"""The registers' entries, as callers see them."""

from collections.abc import Iterable
from datetime import date

from pydantic import Field

from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.application.independence.inquiries import acted_on, ratings_in_question
from ratingbook.domain.people.conflicts import Conflict, Interest
from ratingbook.domain.people.look_back import Departure, Move
from ratingbook.domain.people.rotation import Tenure
from ratingbook.domain.people.service_record import ServiceRecord
from ratingbook.domain.people.vocabulary import Outcome, Part
from ratingbook.domain.values import Value


class FindingView(Value):
    outcome: Outcome
    reason: str | None
    disclosure: str | None
    on: date
    actor: str
    acted_on: date | None = Field(description="When the review or withdrawal was done.")


class RatingInQuestion(Value):
    rating: str
    finding: FindingView | None


class ConflictView(Interest):
    id: str
    entity_name: str
    in_force: bool
    note: str | None
    declared_on: date
    declared_by: str
    ratings: list[RatingInQuestion]


class InvolvementView(Value):
    id: str
    user: str
    entity: str
    entity_name: str
    role: Part
    since: date
    until: date
    recorded_on: date
    recorded_by: str
    voided: str | None = Field(description="Why it no longer counts.")


class DepartureView(Move):
    id: str
    reviewed_from: date | None = Field(description="Null if the policy had no regime.")
    recorded_on: date
    recorded_by: str
    ratings: list[RatingInQuestion]


class TenureView(Value):
    """One person's time with one entity."""

    user: str
    entity: str
    entity_name: str
    since: date
    years: float = Field(description="From `since` to the day of the report, or to the limit.")
    first_led: date | None
    first_chaired: date | None
    last_took_part: date
    limit: date = Field(description="The last day on which they may take any part.")
    must_stay_away: bool
    starts_again_after: date = Field(description="If they take no further part.")


class BarredUser(Value):
    """Someone who may not take these parts. It does not say why."""

    user: str
    parts: list[Part]


def conflict_view(session: ReadSession, conflict: Conflict, today: date) -> ConflictView:
    return ConflictView(
        **dict(conflict.interest),
        id=conflict.key,
        entity_name=session.subject(conflict.interest.entity).particulars.name,
        in_force=conflict.holds_on(today),
        note=conflict.declared.rationale,
        declared_on=conflict.declared.on,
        declared_by=conflict.declared.actor,
        ratings=_in_question(session, conflict, ratings_in_question(session, conflict, today)),
    )


def involvement_view(session: ReadSession, service: ServiceRecord, id: str) -> InvolvementView:
    event, voided = service.recorded[id], service.voided.get(id)
    return InvolvementView(
        id=id,
        user=event.user,
        entity=service.key,
        entity_name=session.subject(service.key).particulars.name,
        role=event.part,
        since=event.since,
        until=event.until,
        recorded_on=event.on,
        recorded_by=event.actor,
        voided=voided.rationale if voided else None,
    )


def departure_view(session: ReadSession, departure: Departure) -> DepartureView:
    event = departure.recorded
    return DepartureView(
        **dict(event.move),
        id=departure.key,
        reviewed_from=event.reviewed_from,
        recorded_on=event.on,
        recorded_by=event.actor,
        ratings=_in_question(session, departure, departure.ratings),
    )


def tenure_view(
    session: ReadSession, user: str, entity: str, tenure: Tenure, on: date
) -> TenureView:
    served_until = max(min(on, tenure.limit), tenure.last_took_part)
    return TenureView(
        **vars(tenure),
        user=user,
        entity=entity,
        entity_name=session.subject(entity).particulars.name,
        years=round((served_until - tenure.since).days / 365.25, 1),
        limit=tenure.limit,
        must_stay_away=on > tenure.limit,
        starts_again_after=tenure.ends,
    )


def _in_question(
    session: ReadSession, inquiry: Conflict | Departure, ratings: Iterable[str]
) -> list[RatingInQuestion]:
    return [RatingInQuestion(rating=id, finding=_finding(session, inquiry, id)) for id in ratings]


def _finding(
    session: ReadSession, inquiry: Conflict | Departure, rating: str
) -> FindingView | None:
    if (finding := inquiry.findings.get(rating)) is None:
        return None
    return FindingView(
        outcome=finding.outcome,
        reason=finding.rationale,
        disclosure=finding.disclosure,
        on=finding.on,
        actor=finding.actor,
        acted_on=None if finding.outcome == "stands" else acted_on(session, inquiry, rating),
    )
