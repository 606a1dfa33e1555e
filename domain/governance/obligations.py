"""What a methodology has owed over time: its reviews and its notices."""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date, datetime
from typing import Literal, NamedTuple

from ratingbook.domain.dates import add_months, quarter_of
from ratingbook.domain.governance import events as e
from ratingbook.domain.governance.methodology import Methodology

DEVIATIONS_THAT_FORCE_REVIEW = 4  # "more than three" in a quarter: both ACRA methodologies, §1


class Moment(NamedTuple):
    """When something took effect and, to order those of one day, when it was recorded."""

    on: date
    recorded_at: datetime


class Usage(NamedTuple):
    """What the ratings say about a methodology."""

    first_action: Moment | None
    deviations: Sequence[Moment]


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


def _reviews(methodology: Methodology, usage: Usage) -> Iterator[Obligation]:
    owed: Obligation | None = None
    for (on, _), what, ground in sorted(_milestones(methodology, usage), key=lambda m: m[0]):
        if what == "ground":
            if owed and owed.due_on <= on:
                continue
            if owed:
                yield owed._replace(closed_on=on, replaced=True)
            owed = Obligation("methodology_review", f"Review at once: {ground}", on, on)
        elif what == "review" or owed is None:
            if owed:
                yield owed._replace(closed_on=on)
            owed = Obligation("methodology_review", "Annual review", on, add_months(on, 12))
    if owed:
        yield owed


def _milestones(methodology: Methodology, usage: Usage) -> Iterator[tuple[Moment, str, str]]:
    if usage.first_action and methodology.charter.is_built_in:
        yield usage.first_action, "start", ""
    in_quarter: Counter[str] = Counter()
    for deviation in sorted(usage.deviations):
        in_quarter[quarter := quarter_of(deviation.on)] += 1
        if in_quarter[quarter] == DEVIATIONS_THAT_FORCE_REVIEW:
            yield deviation, "ground", f"the fourth deviation in {quarter}"
    for event in methodology.events:
        moment = Moment(event.on, event.timestamp)
        match event:
            case e.MethodologyRegistered():
                yield moment, "start", ""
            case e.MethodologyReviewed() | e.VersionAdopted():
                yield moment, "review", ""
            case e.ReviewRequested():
                yield moment, "ground", f"a {event.ground.replace('_', ' ')}"
            case e.ErrorReported():
                yield moment, "ground", "a reported error"
