"""Composing a release from the book, the analyst's disclosure and the policy's standing texts."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from typing import NamedTuple

from ratingbook.application.committee.lookup import person
from ratingbook.application.committee.ports import CaseSearch
from ratingbook.application.committee.timing import under_calendar
from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.application.publication.release_actions import released_action
from ratingbook.application.publication.release_form import disclosure_form, grouped
from ratingbook.application.ratings.execution import Recorded
from ratingbook.domain.committee.case import Case
from ratingbook.domain.committee.published import (
    Attestation,
    Release,
    ReleasedAction,
    ReleaseDocument,
    Section,
)
from ratingbook.domain.committee.requests import Disclosure
from ratingbook.domain.ratings.rating import Rating
from ratingbook.domain.subjects.subject import Issue

_EARLIER_RELEASES_SEARCHED = 10


class ReleaseFacts(NamedTuple):
    case: Case
    actions: Sequence[Recorded]
    at: datetime
    conflicts: Sequence[str]
    calendar_deviation: str | None = None
    is_final: bool = False
    # For one entity of several: the texts that cover the whole case would tell it of the others.
    is_extract: bool = False


def compose_release(session: ReadSession, facts: ReleaseFacts) -> ReleaseDocument:
    case, policy, round = facts.case, session.policy, facts.case.round
    given, approval = case.draft.disclosure, round and round.approval
    if approval:
        given = given.model_copy(update={"minutes_summary": approval.minutes_summary})
    if facts.is_extract:
        given = Disclosure(**{key: value for key, value in given if isinstance(value, bool)})
    entity_of = {rating.key: _entity_of(session, rating) for rating, _ in facts.actions}
    sovereigns = set(under_calendar(session, set(entity_of.values()), facts.at))
    actions = [
        released_action(session, each, given, entity_of[each[0].key] in sovereigns)
        for each in facts.actions
    ]
    members = round.submission.members if round else ()
    attestation = None
    if approval and approval.attestation and "us" in policy.regimes:
        chair = person(session, approval.actor)
        attestation = Attestation(by=chair, at=approval.at, text=approval.attestation)
    form = disclosure_form(actions, given, facts.conflicts, policy)
    return ReleaseDocument(
        id=case.key,
        title=given.headline or _headline(actions),
        agency=session.agency.name,
        published_at=facts.at if facts.is_final else None,
        regimes=policy.regimes,
        lead=person(session, case.lead),
        chair=round and person(session, round.chair),
        members=tuple(
            person(session, name)
            for name in (round.members_who_voted if round and approval else members)
        ),
        actions=tuple(actions),
        calendar_deviation=facts.calendar_deviation,
        sections=tuple(_sections(session, facts, given, actions)),
        form=tuple(form) if "us" in policy.regimes else (),
        attestation=attestation,
    )


def _headline(actions: Sequence[ReleasedAction]) -> str:
    """The first action on an entity, or else on an issue. A case's own title is never published."""
    first = next((each for each in actions if each.entity == each.subject), actions[0])
    others = len(actions) - 1
    more = f", with {others:,} more action{'s' * (others > 1)}" if others else ""
    return f"{first.subject_name}: {first.summary.removesuffix('.')}{more}"


def _entity_of(session: ReadSession, rating: Rating) -> str:
    rated = session.subject(rating.identity.subject).particulars
    return rated.issuer if isinstance(rated, Issue) else rating.identity.subject


def _sections(
    session: ReadSession, facts: ReleaseFacts, given: Disclosure, actions: Sequence[ReleasedAction]
) -> Iterator[Section]:
    """What the analyst wrote is printed under any regime. A section with no text is left out."""
    text, eu = session.policy.text, "eu" in session.policy.regimes
    quality = given.information_quality
    changes = _quality_changes(session, quality, actions) if eu and quality else ()
    has_methodology = any(action.methodology for action in actions)
    sections: dict[tuple[str, str], Iterable[str | None]] = {
        ("calendar_deviation", "Deviation from the sovereign calendar"): [facts.calendar_deviation],
        ("conflicts", "Conflicts of interest"): facts.conflicts,
        ("sensitivity", "Sensitivity, best case and worst case"): [given.sensitivity],
        ("research_report", "Research report"): [given.research_report],
        ("minutes_summary", "Summary of the committee's minutes"): [given.minutes_summary],
        ("sources", "Sources"): [given.sources],
        ("information_quality", "Quality of information"): [quality, *changes],
        ("entity_notice", "Disclosure to the rated entity"): (
            grouped(actions, _NoticeStatements(facts).about) if eu else ()
        ),
        ("methodology_location", "Methodology"): [text("methodology_location")] * has_methodology,
        ("default_definition", "Definition of default"): [text("default_definition")] * eu,
        ("default_rates", "Historical default rates"): [text("default_rates")] * eu,
        ("opinion", "The nature of a rating"): [text("opinion")],
    }
    for (key, heading), paragraphs in sections.items():
        if printed := tuple(filter(None, paragraphs)):
            yield Section(key=key, heading=heading, paragraphs=printed)


def _quality_changes(
    session: ReadSession, quality: str, actions: Sequence[ReleasedAction]
) -> Iterator[str]:
    for entity, name in {action.entity: action.entity_name for action in actions}.items():
        found = session.db.cases.releases(
            CaseSearch(entity=entity), None, _EARLIER_RELEASES_SEARCHED
        )
        for release in session.load_each(Release, (id for _, id in found)):
            said = [s for s in release.document.sections if s.key == "information_quality"]
            if not said:
                continue
            last = f"the release on {name} of {release.published_on}"
            if (old := said[0].paragraphs[0]) == quality:
                yield f"This assessment is unchanged since {last}."
            else:
                yield f"This assessment has changed since {last}, which said: {old}"
            break


class _NoticeStatements:
    """Whether each entity saw the decision, and whether it was amended after that."""

    def __init__(self, facts: ReleaseFacts) -> None:
        self._facts, self._said = facts, dict[str, str]()

    def about(self, action: ReleasedAction) -> str:
        if action.entity not in self._said:
            self._said[action.entity] = self._statement(action.entity)
        return self._said[action.entity]

    def _statement(self, entity: str) -> str:
        case = self._facts.case
        seen = [round for round in case.rounds if round.first_notice(entity)]
        if not seen and not self._facts.is_final:
            return "The rated entity has not had its notice yet."
        if not seen:
            return "The action was not disclosed to the rated entity before publication."
        final = case.round.items_about(entity) if case.round else None
        amended = any(round.items_about(entity) != final for round in seen)
        return (
            "The rating was disclosed to the rated entity before publication, and was "
            f"{'amended' if amended else 'not amended'} after that disclosure."
        )
