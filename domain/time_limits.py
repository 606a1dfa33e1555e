"""The periods that deadlines are worked out from, as dated data.

Each event names the edition that applied when it was recorded, and is replayed under that one for
ever. To change a period, add an edition. Never edit one that was released.
"""

from datetime import date, timedelta
from functools import lru_cache
from typing import NamedTuple

from ratingbook.domain.dates import add_months
from ratingbook.domain.vocabulary import EntityKind


class TimeLimits(NamedTuple):
    effective_from: date
    expected_rating_days: int
    review_months: int
    short_review_days: int  # of a regional authority, an IFI or a sovereign
    sovereign_review_months: int
    rerating_months: int
    consultation_months: int
    methodology_review_months: int


EDITIONS = [
    TimeLimits(
        effective_from=date.min,
        expected_rating_days=180,  # ACRA Issue Methodology §1
        review_months=12,  # ACRA Issue Methodology §1
        short_review_days=182,  # ACRA Issue Methodology §1, ACRA IFI Methodology §1
        sovereign_review_months=6,  # Regulation (EC) 1060/2009, art. 8(5)
        rerating_months=6,  # ACRA Issue Methodology §1, RAEX Sovereign Methodology §1.4
        consultation_months=1,  # RAEX Sovereign Methodology §1.4
        methodology_review_months=12,  # RAEX Sovereign Methodology §1.4
    ),
]


def edition_on(day: date) -> date | None:
    """What an event of that day stores as its `time_limits`. None stands for the first edition."""
    for edition in EDITIONS[:0:-1]:
        if edition.effective_from <= day:
            return edition.effective_from
    return None


def limits_of(edition: date | None) -> TimeLimits:
    if edition is None:
        return EDITIONS[0]
    return next(each for each in EDITIONS if each.effective_from == edition)


@lru_cache(maxsize=32_768)
def review_deadline(limits: TimeLimits, kind: EntityKind, last_action: date) -> date:
    """The last day for the next review of a rating whose entity, or issuer, is of this kind."""
    short = last_action + timedelta(days=limits.short_review_days)
    if kind in ("regional", "ifi"):
        return short
    if kind == "sovereign":
        return min(short, add_months(last_action, limits.sovereign_review_months))
    return add_months(last_action, limits.review_months)
