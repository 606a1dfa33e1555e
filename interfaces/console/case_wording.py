"""How case pages spell the book's sentences, and the times from which something is allowed."""

import re
from datetime import UTC, datetime, timedelta

from ratingbook.domain.time_zones import whole_second
from ratingbook.interfaces.console.wording import clock, hint, words

_FIELD = re.compile(r"\bdisclosure\.([a-z_]+)|`([a-z_]+)`")
_INSTANT = re.compile(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?[+-]\d\d:\d\d")


def whole_minute(instant: datetime) -> datetime:
    """Rounded up, so that the time shown is never too early."""
    later = instant.astimezone(UTC) + timedelta(minutes=1, microseconds=-1)
    return later.replace(second=0, microsecond=0)


def with_clock_times(sentence: str, now: datetime) -> str:
    """One of the book's sentences, with times and the names of fields as the console shows them.

    `now` is in the agency's time zone. Only a time still to come is rounded up.
    """

    def shown(found: re.Match[str]) -> str:
        try:
            at = datetime.fromisoformat(found[0])
            is_ahead = at > whole_second(now)  # the book rounds its times up to a second
            return clock(whole_minute(at) if is_ahead else at, now.tzinfo or UTC)
        except (ValueError, OverflowError):  # something that a user typed
            return found[0]

    return _INSTANT.sub(shown, hint(_FIELD.sub(lambda name: words(name[1] or name[2]), sentence)))
