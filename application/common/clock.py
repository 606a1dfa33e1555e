"""The book's clock, which gives every write its `recorded_at`."""

import logging
from collections.abc import Callable
from datetime import UTC, datetime, timedelta

from ratingbook.domain.errors import Refusal, Rule
from ratingbook.domain.sources import RECORD

Clock = Callable[[], datetime]

CLOCK_BEHIND = Rule("clock-behind-record", RECORD)
TOLERATED_SKEW = timedelta(minutes=5)
REFUSED_SKEW = timedelta(days=1)
_TICK = timedelta(microseconds=1)
_REMEDY = (
    "If this machine's clock is wrong, set it. If the earlier clock was fast, run "
    "`ratingbook correct-clock`, which loses nothing."
)

log = logging.getLogger("ratingbook.clock")  # with no logging set up, it goes to standard error


class RecordClock:
    """Its times never run backwards, and never reach back to an instant that an answer has
    given as its `known_at`."""

    def __init__(self) -> None:
        self._stated: datetime | None = None

    def time_of_write(self, now: datetime, last_write: datetime | None) -> datetime:
        at = now
        if last_write is not None and now < last_write:
            if last_write - now > REFUSED_SKEW:
                raise Refusal(CLOCK_BEHIND, f"Cannot write. {_skew(now, last_write)}", _REMEDY)
            if problem := clock_problem(now, last_write):
                log.warning(problem)
            at = last_write + _TICK
        stated = self._stated
        return stated + _TICK if stated and at <= stated <= at + TOLERATED_SKEW else at

    def remember_stated(self, instant: datetime) -> None:
        self._stated = max(instant, self._stated or instant)

    def forget_stated(self) -> None:
        self._stated = None


def clock_problem(now: datetime, last_write: datetime | None) -> str | None:
    """What is wrong, if the record lies further ahead than machines' clocks may differ."""
    if last_write is None or last_write - now <= TOLERATED_SKEW:
        return None
    return f"{_skew(now, last_write)} {_REMEDY}"


def _skew(now: datetime, last_write: datetime) -> str:
    times = (f"{each.astimezone(UTC):%Y-%m-%d %H:%M} UTC" for each in (last_write, now))
    return "The book's last event is stamped {}, but the clock says {}.".format(*times)
