"""What a case must hold before its regimes let it make a release."""

from collections.abc import Iterator, Sequence
from datetime import datetime

from ratingbook.application.committee.lookup import person
from ratingbook.application.committee.proposals import transition_of
from ratingbook.application.committee.timing import under_calendar
from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.application.ratings.execution import Recorded
from ratingbook.domain.committee.case import Case
from ratingbook.domain.committee.rules import DISCLOSURE
from ratingbook.domain.errors import Refusal

_MOST_NAMED = 20


def missing_from_analyst(
    session: ReadSession, case: Case, done: Sequence[Recorded], at: datetime
) -> list[str]:
    regimes, given = session.policy.regimes, case.draft.disclosure
    states = {each[0].key: transition_of(each).after for each in done}
    if not regimes or any(state.estimate for state in states.values()):
        return []
    needed = ["sources", "information_quality"]
    if any(event.action != "withdraw" for _, event in done):
        needed.append("sensitivity")
    if "eu" in regimes and any(state.solicited is False for state in states.values()):
        needed += ["participation", "access"]
    if under_calendar(session, case.scope.entities, at):
        needed.append("research_report")
    missing = [f"disclosure.{key}" for key in needed if getattr(given, key) is None]
    if "eu" in regimes:
        missing += _of_ratings("solicited", [id for id, s in states.items() if s.solicited is None])
        for name in (case.lead, *([case.round.chair] if case.round else ())):
            if person(session, name).title is None:
                missing.append(f"the job title of {name}, which an admin sets")
    return missing


def warnings_for_analyst(session: ReadSession, done: Sequence[Recorded]) -> list[str]:
    if "us" not in session.policy.regimes:
        return []
    states = {each[0].key: transition_of(each).after for each in done}
    unknown = [id for id, s in states.items() if s.issuer_paid is None and not s.estimate]
    return [
        f"The US form will say that the payer is not stated. To state it, give {missing}."
        for missing in _of_ratings("issuer_paid", unknown)
    ]


def needed_from_chair(session: ReadSession, case: Case, at: datetime) -> list[str]:
    """What the step `close` must give, if it approves the case."""
    if case.round is None or case.round.submission.estimates:
        return []
    has_summary = case.draft.disclosure.minutes_summary is not None
    needs = {
        "minutes_summary": not has_summary and under_calendar(session, case.scope.entities, at),
        "attest": "us" in session.policy.regimes,
    }
    return [key for key, needed in needs.items() if needed]


def missing_from_chair(session: ReadSession, case: Case, at: datetime) -> list[str]:
    if case.round is None or (approval := case.round.approval) is None:
        return []
    given = {"minutes_summary": approval.minutes_summary, "attest": approval.attestation}
    return [key for key in needed_from_chair(session, case, at) if not given[key]]


def require_complete(session: ReadSession, missing: Sequence[str], remedy: str) -> None:
    if missing:
        regimes = " and ".join(regime.upper() for regime in session.policy.regimes)
        problem = f"Under the {regimes} rules, the case lacks: {'; '.join(missing)}."
        raise Refusal(DISCLOSURE, problem, remedy)


def _of_ratings(field: str, ratings: Sequence[str]) -> Iterator[str]:
    if ratings:
        more = len(ratings) - _MOST_NAMED
        listed = ", ".join(ratings[:_MOST_NAMED]) + (f" and {more:,} more" if more > 0 else "")
        yield f"`{field}` in the action on {listed}"
