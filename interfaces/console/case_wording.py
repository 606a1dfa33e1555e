"""How pages about cases spell the times from which something is allowed."""

import re
from datetime import UTC, datetime, timedelta, tzinfo

from ratingbook.interfaces.console.wording import clock, hint

_INSTANT = re.compile(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?[+-]\d\d:\d\d")


def whole_minute(instant: datetime) -> datetime:
    """Rounded up, so that the time shown is never too early."""
    later = instant.astimezone(UTC) + timedelta(minutes=1, microseconds=-1)
    return later.replace(second=0, microsecond=0)


def with_clock_times(sentence: str, zone: tzinfo) -> str:
    """One of the book's sentences, with its ISO instants as the console shows times."""

    def shown(found: re.Match[str]) -> str:
        try:
            return clock(whole_minute(datetime.fromisoformat(found[0])), zone)
        except (ValueError, OverflowError):  # something that a user typed
            return found[0]

    return _INSTANT.sub(shown, hint(sentence))
