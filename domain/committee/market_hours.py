"""When a sovereign rating may go out: after the markets close, and an hour before they open."""

from datetime import UTC, date, datetime, time
from zoneinfo import ZoneInfo

from ratingbook.domain.committee.policy import PolicyTerms


def market_day(instant: datetime, policy: PolicyTerms) -> date:
    return instant.astimezone(ZoneInfo(policy.market_timezone)).date()


def after_market_hours(instant: datetime, policy: PolicyTerms) -> datetime:
    """That instant if it lies outside market hours, and otherwise the end of those hours."""
    local = instant.astimezone(ZoneInfo(policy.market_timezone))
    if local.weekday() < 5 and policy.market_hours_start <= local.time() < policy.market_hours_end:
        return datetime.combine(local, policy.market_hours_end, local.tzinfo).astimezone(UTC)
    return instant


def first_window_on(day: date, not_before: datetime, policy: PolicyTerms) -> datetime:
    """The first instant from that day's start, and from `not_before`, outside market hours."""
    midnight = datetime.combine(day, time.min, ZoneInfo(policy.market_timezone))
    return after_market_hours(max(midnight.astimezone(UTC), not_before), policy)
