"""Time zones by name, and how an instant is written for people."""

from datetime import datetime, tzinfo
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
    return instant.astimezone(zone).isoformat()
