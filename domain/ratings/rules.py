"""What an action must satisfy, given the state that it meets.

The same checks refuse a new action and a correction that would newly break one of them.
"""

from collections.abc import Iterator
from datetime import timedelta
from typing import NamedTuple

from ratingbook.domain.errors import Refusal, Rule
from ratingbook.domain.ratings import events as e
from ratingbook.domain.ratings.state import State
from ratingbook.domain.scales import Scale, fold
from ratingbook.domain.sources import ACRA_IFI, ACRA_ISSUE, LIFECYCLE, RAEX_SOVEREIGN
from ratingbook.domain.vocabulary import Status

ALREADY_RATED = Rule("already-rated", LIFECYCLE)
STATUS = Rule("status", LIFECYCLE)
EXPIRY = Rule("expected-rating-expired", f"{ACRA_ISSUE} §1")
EXPECTED_FOR_ISSUES = Rule("expected-for-issues-only", f"{ACRA_ISSUE} §1")
NO_ISSUE_OUTLOOK = Rule("issues-have-no-outlook", f"{ACRA_ISSUE} §1")
NO_ISSUE_SCA = Rule("issues-have-no-sca", LIFECYCLE)
NO_OUTLOOK_IN_DEFAULT = Rule("no-outlook-in-default", LIFECYCLE)
NO_OUTLOOK_ON_WATCH = Rule("no-outlook-change-on-watch", LIFECYCLE)
NO_WATCH_IN_DEFAULT = Rule("no-watch-in-default", LIFECYCLE)
DEFAULT_GRADE = Rule("default-grade", LIFECYCLE)
MUST_DIFFER = Rule("must-differ", LIFECYCLE)
WATCH_PERIOD = Rule("watch-period", f"{RAEX_SOVEREIGN} §5")
DEVIATION = Rule("deviation-needs-reason", f"{ACRA_ISSUE} §1; {ACRA_IFI} §1")
ONE_ASSESSMENT = Rule("one-assessment-per-change", f"{ACRA_ISSUE} §1; {ACRA_IFI} §1")

SHORTEST_WATCH = timedelta(days=30)
LONGEST_WATCH = timedelta(days=90)

ALLOWED_WHEN: dict[str, tuple[Status, ...]] = {
    "assign": ("withdrawn",),
    "finalize": ("expected",),
    "revise": ("active", "expected"),
    "affirm": ("active", "expected"),
    "outlook": ("active",),
    "watch": ("active", "expected"),
    "default": ("active",),
    "withdraw": ("active", "expected"),
    "assess": ("active", "expected"),
}


class Breach(NamedTuple):
    rule: Rule
    problem: str
    remedy: str


def standing_breaches(
    action: str, before: State | None, scale: Scale, is_issue: bool
) -> Iterator[Breach]:
    """Why this kind of action cannot be taken in this state, whatever its details."""
    if (before.status if before else "withdrawn") not in ALLOWED_WHEN[action]:
        yield _wrong_status(action, before)
    elif before is None:
        return
    elif action == "outlook":
        yield from _outlook_bans(before.grade, scale, is_issue)
        if before.watch:
            yield Breach(
                NO_OUTLOOK_ON_WATCH,
                "it is on watch",
                "End the watch with a revise or an affirm, which can set the outlook.",
            )
    elif action == "watch" and before.grade and scale.is_default(before.grade):
        yield Breach(NO_WATCH_IN_DEFAULT, "it is in default", "Revise it out of default first.")
    elif action == "assess" and all(each.assessed for each in before.observations):
        yield Breach(
            ONE_ASSESSMENT,
            "no methodology change awaits its assessment",
            "Re-rate it with a revise or an affirm, if it is under observation.",
        )


def breaches(
    event: e.AnalystAction, before: State | None, scale: Scale, is_issue: bool
) -> Iterator[Breach]:
    yield from standing_breaches(event.action, before, scale, is_issue)
    before = before or State("withdrawn")
    match event:
        case e.Decision():
            yield from _decision(event, before, scale, is_issue)
        case e.OutlookChanged() if event.outlook == before.outlook:
            yield Breach(
                MUST_DIFFER,
                f"its outlook is {event.outlook} already",
                "Give another outlook, or affirm the rating.",
            )
        case e.PlacedOnWatch():
            yield from _watch(event, before)
        case e.Defaulted() if scale.grades and not scale.is_default(event.grade):
            yield Breach(
                DEFAULT_GRADE,
                f"{event.grade} is not a default grade",
                f"Give {' or '.join(scale.default_grades)}, or revise the rating.",
            )


def refusal(rating: str, action: str, breach: Breach) -> Refusal:
    attempt = {
        "outlook": "change the outlook of {}",
        "watch": "place {} on watch",
        "default": "record a default of {}",
    }.get(action, action + " {}")
    problem = f"Cannot {attempt.format(rating)}: {breach.problem}."
    return Refusal(breach.rule, problem, breach.remedy)


def deviates(basis: e.Basis | None, grade: str | None, scale: Scale) -> bool:
    """Whether the grade lies outside the range that the methodology allows."""
    if basis is None or grade is None:
        return False
    result = basis.calculation
    if result is None or result.best is None or result.worst is None:
        return basis.objection is not None
    return not scale.lies_within(grade, result.best, result.worst)


def _wrong_status(action: str, before: State | None) -> Breach:
    if before is None:
        return Breach(STATUS, "there is no rating on that date", "Assign a rating first.")
    if action == "assign":
        return Breach(
            ALREADY_RATED,
            f"it is rated {before.symbol} already",
            "Revise or affirm that rating, or withdraw it first.",
        )
    if before.withdrawal_reason == "expired":
        return Breach(
            EXPIRY,
            "the expected rating has expired after its last valid day",
            "Assign a new rating, or date the action inside the period if it was taken then.",
        )
    remedy = {
        "withdrawn": "Assign a new rating first.",
        "expected": "Finalize it first.",
        "active": "Revise or affirm it instead.",
    }[before.status]
    needed = " or ".join(ALLOWED_WHEN[action])
    return Breach(STATUS, f"it is {before.status}, not {needed}", remedy)


def _outlook_bans(grade: str | None, scale: Scale, is_issue: bool) -> Iterator[Breach]:
    if is_issue:
        yield Breach(NO_ISSUE_OUTLOOK, "an issue has no outlook", "Set it on the issuer's rating.")
    elif grade and scale.is_default(grade):
        yield Breach(
            NO_OUTLOOK_IN_DEFAULT,
            "a rating in default has no outlook",
            "Leave the outlook out, or revise the rating out of default.",
        )


def _decision(event: e.Decision, before: State, scale: Scale, is_issue: bool) -> Iterator[Breach]:
    given = event.grade if isinstance(event, e.Assigned | e.Finalized | e.Revised) else None
    grade = given or before.grade
    if given and scale.is_default(given):
        yield Breach(
            DEFAULT_GRADE,
            f"{given} is a default grade",
            "Record a default with the default action, on an active rating.",
        )
    if isinstance(event, e.Revised) and fold(event.grade) == fold(before.grade or ""):
        yield Breach(MUST_DIFFER, f"it is {grade} already", "Give another grade, or affirm it.")
    if isinstance(event, e.Assigned) and event.expected and not is_issue:
        yield Breach(
            EXPECTED_FOR_ISSUES,
            "only an issue can have an expected rating",
            "Assign a final rating.",
        )
    if event.outlook:
        yield from _outlook_bans(grade, scale, is_issue)
    if event.sca and is_issue:
        yield Breach(NO_ISSUE_SCA, "an issue has no SCA", "Set it on the issuer's rating.")
    if event.basis and not event.deviation and deviates(event.basis, grade, scale):
        if result := event.basis.calculation:
            allowed = (
                result.best if result.best == result.worst else f"{result.best} to {result.worst}"
            )
            why = f"{event.basis.methodology} indicates {result.indicated} and allows {allowed}"
        else:
            why = f"{event.basis.methodology} gives no grade while the issuer is in default"
        yield Breach(
            DEVIATION,
            f"{grade} is a deviation, since {why}",
            "Give the reason as `deviation`, which will be disclosed, or choose a grade in range.",
        )


def _watch(event: e.PlacedOnWatch, before: State) -> Iterator[Breach]:
    watch = before.watch
    if watch and watch.decision_by == event.decision_by:
        if watch.direction == event.direction:
            yield Breach(
                MUST_DIFFER, "it is on that watch already", "Give another direction or date."
            )
        return
    since = watch.since if watch else event.on
    earliest, latest = max(since + SHORTEST_WATCH, event.on), since + LONGEST_WATCH
    if event.decision_by < earliest:
        yield Breach(
            WATCH_PERIOD,
            f"{event.decision_by} is too soon for a watch that starts on {since}",
            f"Plan the decision for {earliest} or later. It can still be taken on any day.",
        )
    elif event.decision_by > latest and not event.justification:
        yield Breach(
            WATCH_PERIOD,
            f"{event.decision_by} is more than 90 days after the watch starts on {since}",
            f"Plan the decision for {latest} or sooner, or give a `justification`.",
        )
