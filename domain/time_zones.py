"""Time zones by name, and how an instant is written for people."""

from datetime import UTC, datetime, timedelta, tzinfo
from typing import Annotated
from zoneinfo import ZoneInfo

from pydantic import AfterValidator

from ratingbook.domain.values import Name


def _known_zone(name: str) -> str:
    try:
        ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise ValueError("must be an IANA time zone such as Europe/Berlin") from None
    return name


ZoneName = Annotated[Name, AfterValidator(_known_zone)]


def show_instant(instant: datetime, zone: tzinfo) -> str:
    """ISO 8601 in that zone, which can be pasted wherever an instant is asked for."""
    return whole_second(instant).astimezone(zone).isoformat()


def whole_second(instant: datetime) -> datetime:
    """Rounded up, so that what is allowed from the instant is allowed at the time shown."""
    return instant.astimezone(UTC) + timedelta(microseconds=-instant.microsecond % 1_000_000)
