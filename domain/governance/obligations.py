"""What a methodology has owed over time: its reviews and its notices."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, datetime
from operator import itemgetter
from typing import Literal, NamedTuple

from ratingbook.domain.dates import add_months, quarter_of
from ratingbook.domain.governance import events as e
from ratingbook.domain.governance.methodology import Methodology
from ratingbook.domain.time_limits import TimeLimits, limits_of

DEVIATIONS_THAT_FORCE_REVIEW = 4  # "more than three" in a quarter: both ACRA methodologies, §1


class Moment(NamedTuple):
    """When something took effect and, to order those of one day, when it was recorded."""

    on: date
    recorded_at: datetime


class KnownDeviation(NamedTuple):
    """A deviating decision's date, and the span of the book's clock in which it stood."""

    on: date
    known_from: datetime
    known_to: datetime | None


class Usage(NamedTuple):
    """What the ratings say about a methodology."""

    first_action: Moment | None
    deviations: Sequence[KnownDeviation]


class Obligation(NamedTuple):
    """Owed from `opened_on` until `closed_on`. One that an earlier deadline `replaced` was
    neither met nor missed."""

    kind: Literal["methodology_review", "notice"]
    detail: str
    opened_on: date
    due_on: date
    closed_on: date | None = None
    notice: str | None = None
    replaced: bool = False

    def is_open(self, day: date) -> bool:
        return self.opened_on <= day and (self.closed_on is None or day < self.closed_on)


def obligations(methodology: Methodology, usage: Usage) -> Iterator[Obligation]:
    yield from _reviews(methodology, usage)
    for notice in methodology.notices.values():
        yield Obligation(
            "notice",
            f"To the {notice.recipient.replace('_', ' ')}, of {notice.about}",
            opened_on=notice.cause.on,
            due_on=notice.cause.on,
            closed_on=notice.sent.on if notice.sent else None,
            notice=notice.id,
        )


class _Milestone(NamedTuple):
    moment: Moment
    kind: Literal["start", "adoption", "review", "ground"]
    limits: TimeLimits = limits_of(None)
    ground: str = ""


def _reviews(methodology: Methodology, usage: Usage) -> Iterator[Obligation]:
    """A material adoption starts the year again. Only a review ends a duty that is due at once."""
    owed: Obligation | None = None
    at_once = False
    for (on, _), kind, limits, ground in _in_order([*_milestones(methodology, usage)]):
        if kind == "ground":
            if owed and owed.due_on <= on:
                at_once = True  # the review that is overdue already stands for both
                continue
            if owed:
                yield owed._replace(closed_on=on, replaced=True)
            owed = Obligation("methodology_review", f"Review at once: {ground}", on, on)
            at_once = True
        elif owed is None or kind == "review" or (kind == "adoption" and not at_once):
            if owed:
                yield owed._replace(closed_on=on)
            due_on = add_months(on, limits.methodology_review_months)
            owed, at_once = Obligation("methodology_review", "Annual review", on, due_on), False
    if owed:
        yield owed


def _in_order(milestones: list[_Milestone]) -> list[_Milestone]:
    """By date. A review cannot answer a ground that was entered after it, so such a ground is
    moved up to that review's day."""
    reviews = [each.moment for each in milestones if each.kind == "review"]

    def placed(each: _Milestone) -> _Milestone:
        on, at = each.moment
        earlier = (review.on for review in reviews if review.recorded_at < at)
        return each._replace(moment=Moment(max([on, *earlier]), at))

    return sorted((placed(m) if m.kind == "ground" else m for m in milestones), key=itemgetter(0))


def _milestones(methodology: Methodology, usage: Usage) -> Iterator[_Milestone]:
    if usage.first_action and methodology.charter.is_built_in:
        yield _Milestone(usage.first_action, "start")
    yield from _fourth_deviations(usage.deviations)
    for event in methodology.events:
        moment = Moment(event.on, event.timestamp)
        match event:
            case e.MethodologyRegistered(proposed=False):
                yield _Milestone(moment, "start", event.limits)
            case e.VersionAdopted(material=True):
                yield _Milestone(moment, "adoption", event.limits)
            case e.MethodologyReviewed():
                yield _Milestone(moment, "review", event.limits)
            case e.ReviewRequested():
                yield _Milestone(moment, "ground", ground=f"a {event.ground.replace('_', ' ')}")
            case e.ErrorReported():
                yield _Milestone(moment, "ground", ground="a reported error")


def _fourth_deviations(deviations: Sequence[KnownDeviation]) -> Iterator[_Milestone]:
    """Each write that brought a quarter's count up to the limit. It goes by the order of entry,
    so voiding a deviation neither ends the duty that it opened nor makes a later one the fourth."""
    writes: defaultdict[tuple[str, datetime], Counter[date]] = defaultdict(Counter)
    for on, known_from, known_to in deviations:
        writes[quarter_of(on), known_from][on] += 1
        if known_to is not None:
            writes[quarter_of(on), known_to][on] -= 1
    counts: defaultdict[str, Counter[date]] = defaultdict(Counter)
    for (quarter, at), change in sorted(writes.items()):
        before = counts[quarter].total()
        counts[quarter].update(change)
        if before < DEVIATIONS_THAT_FORCE_REVIEW <= counts[quarter].total():
            on = sorted(counts[quarter].elements())[DEVIATIONS_THAT_FORCE_REVIEW - 1]
            yield _Milestone(Moment(on, at), "ground", ground=f"the fourth deviation in {quarter}")
