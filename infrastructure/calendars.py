"""Each country's days off, from the holidays package."""

from datetime import date
from functools import cache

from ratingbook.domain.ratings.defaults import BusinessCalendar


class _Weekends:
    def __contains__(self, day: object) -> bool:
        return isinstance(day, date) and day.weekday() >= 5


class _DaysOff:
    """The country's own weekend and its holidays, less any weekend day that it works."""

    def __init__(self, code: str) -> None:
        import holidays

        self.holidays = holidays.country_holidays(code)

    def __contains__(self, day: object) -> bool:
        return isinstance(day, date) and not self.holidays.is_working_day(day)


def business_calendar(country: str | None) -> BusinessCalendar:
    """`country` is an ISO 3166 code or an English name. An unknown one has weekends only, and
    the calendar's name, which the event keeps, says so."""
    if country and (code := _codes().get(_key(country))):
        days_off = _DaysOff(code)
        return BusinessCalendar(code, days_off, days_off.holidays)
    return BusinessCalendar("Monday to Friday, no holidays known", _Weekends())


@cache
def _codes() -> dict[str, str]:
    from holidays.registry import COUNTRIES  # slow to import, and seldom needed

    return {_key(name): names[1] for names in COUNTRIES.values() for name in names}


def _key(name: str) -> str:
    return "".join(filter(str.isalpha, name)).casefold()
