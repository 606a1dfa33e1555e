"""The checks that cases and direct actions call, and what a release must disclose.

A refusal gives its grounds only to compliance and to the person whom they are about.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from typing import NamedTuple

from ratingbook.application.common.unit_of_work import ReadSession, UnitOfWork
from ratingbook.application.independence.inquiries import (
    REVIEWS,
    all_departures,
    answered_on,
    conflicts_with,
)
from ratingbook.application.independence.participation import (
    entities_behind,
    rotation_applies,
    tenures,
)
from ratingbook.application.ratings.batches import naming_the_item
from ratingbook.domain.errors import Refusal, Rule
from ratingbook.domain.people.conflicts import CONFLICT, Conflict, Interest
from ratingbook.domain.people.rotation import ROTATION, YEARS_AS
from ratingbook.domain.people.service_record import ServiceRecord
from ratingbook.domain.people.vocabulary import ConflictKind, Part
from ratingbook.domain.ratings.preparation import PreparedAction

_DESPITE_A_CONFLICT = ("withdraw", "assess")  # neither gives an opinion
_PARTS_IN_WORDS: dict[Part, str] = {"lead": "lead", "analyst": "take part", "chair": "chair"}
_KINDS_IN_WORDS: dict[ConflictKind, str] = {
    "holding": "an ownership interest",
    "board": "a seat on its board",
    "employment": "employment",
    "relationship": "a business or other relationship",
    "fees": "fees",
    "gift": "a gift",
}


class Bar(NamedTuple):
    """Why one person may not take one part."""

    user: str
    part: Part
    rule: Rule
    grounds: str


def bars(session: ReadSession, subjects: Iterable[str], on: date) -> Iterator[Bar]:
    """Every bar on deciding about these entities or issues on that day, conflicts first."""
    entities = entities_behind(session, subjects)
    for conflict in conflicts_with(session, entities):
        if conflict.person and conflict.holds_on(on):
            grounds = _grounds(conflict)
            yield from (Bar(conflict.person, part, CONFLICT, grounds) for part in YEARS_AS)
    if not rotation_applies(session):
        return
    for user, entity, tenure in tenures(session, entities, on):
        for part, verb in _PARTS_IN_WORDS.items():
            if on > (last_day := tenure.last_day_as(part)):
                grounds = (
                    f"Their time with {entity} began on {tenure.since}, and they could {verb} "
                    f"through {last_day}. If they stay away, it starts again after {tenure.ends}."
                )
                yield Bar(user, part, ROTATION, grounds)


def require_may_take_part(
    session: ReadSession, parts: Mapping[str, Part], entities: Iterable[str], on: date
) -> None:
    """For a case: when people join it, when they vote, and at publication."""
    for bar in bars(session, entities, on):
        if parts.get(bar.user) == bar.part:
            raise _refusal(session, bar, "take this part in the case")


def require_publishable(session: ReadSession, prepared: Sequence[PreparedAction], on: date) -> None:
    """Refuse an opinion on an entity with which the agency itself has a conflict."""
    for index, each in enumerate(prepared):
        with naming_the_item(index, len(prepared)):
            _require_agency_is_free(session, each, _conflicts_over(session, [each], {on}))


def require_may_act(session: ReadSession, prepared: Sequence[PreparedAction], today: date) -> None:
    """For direct actions. Neither dating one back nor waiting a day gets round a conflict."""
    for index, each in enumerate(prepared):
        conflicts = _conflicts_over(session, [each], {today, each.event.on})
        if not conflicts:
            continue
        with naming_the_item(index, len(prepared)):
            for conflict in conflicts:
                if conflict.person and conflict.person in (each.event.actor, each.event.approver):
                    bar = Bar(conflict.person, "analyst", CONFLICT, _grounds(conflict))
                    raise _refusal(session, bar, f"decide on {each.identity.subject}")
            _require_agency_is_free(session, each, conflicts)


def record_participation(
    uow: UnitOfWork, case: str, parts: Mapping[str, Part], prepared: Sequence[PreparedAction]
) -> None:
    """When a case is published: put who took part on the record of each entity concerned."""
    ratings = defaultdict(set)
    for each in prepared:
        for entity in entities_behind(uow, [each.identity.subject]):
            ratings[entity].add(each.identity.id)
    for entity, ids in ratings.items():
        uow.load_for_rules(ServiceRecord, entity).record_case(case, parts, sorted(ids), uow.stamp)
    for departure in all_departures(uow):
        if departure.person in parts:
            departure.widen(ratings, uow.stamp)


def disclosures_for(
    session: ReadSession, prepared: Sequence[PreparedAction], on: date
) -> list[str]:
    """What the release of these actions must print. Call it before they are recorded.

    A finding's disclosure is printed until the rating has been reviewed, and with that review.
    """
    texts = [
        _disclosure(session, conflict.interest)
        for conflict in _conflicts_over(session, prepared, {on})
        if conflict.interest.disclose_only
    ]
    entities = entities_behind(session, (each.identity.subject for each in prepared))
    ratings = {each.identity.id for each in prepared}
    for inquiry in (*conflicts_with(session, entities), *all_departures(session)):
        for id, finding in inquiry.findings.items():
            if id in ratings and finding.disclosure and not answered_on(session, finding, REVIEWS):
                texts.append(finding.disclosure)
    return [*dict.fromkeys(texts)]


def _conflicts_over(
    session: ReadSession, prepared: Sequence[PreparedAction], days: set[date]
) -> list[Conflict]:
    entities = entities_behind(session, (each.identity.subject for each in prepared))
    return [each for each in conflicts_with(session, entities) if any(map(each.holds_on, days))]


def _require_agency_is_free(
    session: ReadSession, action: PreparedAction, conflicts: Iterable[Conflict]
) -> None:
    if action.event.action in _DESPITE_A_CONFLICT:
        return
    for conflict in conflicts:
        if not conflict.person and not conflict.interest.disclose_only:
            grounds = f" {_grounds(conflict)}" if session.actor.may("oversee") else ""
            raise Refusal(
                CONFLICT,
                f"The agency may publish only a withdrawal for {action.identity.subject}.{grounds}",
                "Ask compliance.",
            )


def _refusal(session: ReadSession, bar: Bar, what: str) -> Refusal:
    may_know = session.actor.name == bar.user or session.actor.may("oversee")
    return Refusal(
        bar.rule,
        f"{bar.user} may not {what}." + (f" {bar.grounds}" if may_know else ""),
        "Someone else must take their place.",
    )


def _grounds(conflict: Conflict) -> str:
    interest = conflict.interest
    until = f" through {interest.until}" if interest.until else ""
    return (
        f"A conflict of interest ({interest.kind}) with {interest.entity} is on record, "
        f"from {interest.since}{until}."
    )


def _disclosure(session: ReadSession, interest: Interest) -> str:
    name = session.subject(interest.entity).particulars.name
    return interest.disclosure or (
        f"The agency, or one of its shareholders or members, has a potential conflict of interest "
        f"with {name}: {_KINDS_IN_WORDS[interest.kind]}."
    )
