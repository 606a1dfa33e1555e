"""Dates as people and spreadsheets write them."""

import re
from calendar import monthrange
from collections.abc import Callable, Iterable
from datetime import UTC, date, datetime, timedelta
from functools import cached_property, lru_cache
from typing import Literal, NamedTuple, get_args

from ratingbook.domain.errors import InvalidInput
from ratingbook.domain.values import FIRST_DAY, LAST_DAY

DateOrder = Literal["dmy", "mdy", "ymd"]

_IN_WORDS = {"dmy": "day-first", "mdy": "month-first", "ymd": "year-first"}
_ORDERS: tuple[DateOrder, ...] = get_args(DateOrder)
_TIME = re.compile(
    r"(?:t|,? )\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]m)? ?(?:z|utc|gmt|[+-]\d\d:?(?:\d\d)?)?$"
    r"|(?<=\d)(?:z|[+-]\d\d:\d\d)$| ?г(?:\.|ода)?$"
)
_YEAR_FIRST = re.compile(r"(\d{4})[-./ ](\d\d?)[-./ ](\d\d?)|(\d{4})(\d\d)(\d\d)")
_YEAR_LAST = re.compile(r"(\d\d?) ?[-./ ] ?(\d\d?) ?[-./ ] ?(\d{4}|\d\d)\.?")
_NAMED_MONTH = (
    re.compile(r"(?P<d>\d\d?)(?:st|nd|rd|th)?\W*(?P<m>[^\W\d]{3,})\W*(?P<y>\d{4}|\d\d)"),
    re.compile(r"(?P<m>[^\W\d]{3,})\W*(?P<d>\d\d?)(?:st|nd|rd|th)?\W+(?P<y>\d{4}|\d\d)"),
    re.compile(r"(?P<y>\d{4})\W*(?P<m>[^\W\d]{3,})\W*(?P<d>\d\d?)"),
)
_PERIODS = [
    re.compile(pattern)
    for pattern in (
        r"(?:fy ?)?(?P<y>\d{4})(?:[.,]0)?",
        r"(?P<y>\d{4})\W?q(?P<q>[1-4])",
        r"q(?P<q>[1-4])\W?(?P<y>\d{4})",
        r"(?P<y>\d{4})[-./m](?P<m>\d\d?)",
        r"(?P<m>\d\d?|[^\W\d]{3,})\W+(?P<y>\d{4})",
    )
]
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? ")
_SERIAL = re.compile(r"([1-7]\d{4})(?:[.,]\d+)?")  # 1927 to 2119: a bare year is not one
_EXCEL_EPOCH = date(1899, 12, 30)
_MONTHS = {
    name: number
    for names in (
        "jan feb mar apr may jun jul aug sep oct nov dec",
        "янв фев мар апр мая июн июл авг сен окт ноя дек",
    )
    for number, name in enumerate(names.split(), 1)
} | {"май": 5}


@lru_cache(maxsize=65536)
def read_date(text: str, order: DateOrder) -> date | None:
    """None if it is no date. A time of day is dropped."""
    if len(text) > 80:
        return None
    text = re.sub("[‐‑–—−]", "-", " ".join(text.lower().split())).strip("'\u200b\ufeff")
    text = _WEEKDAY.sub("", _TIME.sub("", text))
    if match := _YEAR_FIRST.fullmatch(text):
        year, month, day = filter(None, match.groups())
        return _date(year, int(month), day)
    if match := _YEAR_LAST.fullmatch(text):
        parts = dict(zip(order, match.groups(), strict=True))
        return _date(parts["y"], int(parts["m"]), parts["d"]) if len(parts["y"]) > 1 else None
    if match := _SERIAL.fullmatch(text):
        return _EXCEL_EPOCH + timedelta(int(match[1]))
    for pattern in _NAMED_MONTH:
        if match := pattern.fullmatch(text):
            return _date(match["y"], _MONTHS.get(match["m"][:3], 0), match["d"])
    return None


def period_end(text: str) -> date | None:
    """The last day of a year, a quarter or a month."""
    text = " ".join(text[:80].lower().split())
    if not (match := next(filter(None, (each.fullmatch(text) for each in _PERIODS)), None)):
        return None
    parts = match.groupdict()
    month = parts.get("m") or str(3 * int(parts.get("q", 4)))
    first = _date(parts["y"], int(month) if month.isdecimal() else _MONTHS.get(month[:3], 0), "1")
    return first and first.replace(day=monthrange(first.year, first.month)[1])


def is_date(text: str) -> bool:
    return any(read_date(text, order) for order in _ORDERS)


def _date(year: str, month: int, day: str) -> date | None:
    century = 0 if len(year) == 4 else 2000 if int(year) < 69 else 1900
    try:
        found = date(century + int(year), month, int(day))
    except ValueError:
        return None
    return found if FIRST_DAY <= found <= LAST_DAY else None


class DateHabits(NamedTuple):
    """What the user says of a file's dates."""

    order: DateOrder | None = None
    period_end: bool = False


class DateColumn:
    """Reads one column's dates, looking through all its `cells` once if the order matters.

    `dotted_order` is the layout's own habit, for when a column of dotted dates leaves it open.
    """

    def __init__(
        self,
        cells: Callable[[], Iterable[tuple[int, str]]],
        place: str,
        habits: DateHabits,
        dotted_order: DateOrder | None = None,
    ) -> None:
        self._cells, self._place, self._dotted_order = cells, place, dotted_order
        self._order, self._period_end = habits
        self.order_shown: DateOrder | None = None  # that of the dates read so far
        self.read = lru_cache(maxsize=65536)(self._read)

    def refuse_periods(self, text: str) -> None:
        """For a cell that is no date: a column of years needs an option, not a rejection."""
        if period_end(text) and not self._has_dates:
            raise InvalidInput(
                f"In {self._place}, {text.strip()} is a period and not a date.",
                "Give --period-end to read a year, a quarter or a month as its last day.",
            )

    @cached_property
    def _has_dates(self) -> bool:
        return any(is_date(text) for _, text in self._cells())

    def _read(self, text: str) -> date | None:
        days = {read_date(text, order) for order in _ORDERS}
        if days == {None}:
            return period_end(text) if self._period_end else None
        if len(days) == 1:
            if _YEAR_FIRST.match(text.strip()):
                self.order_shown = self.order_shown or "ymd"
            return days.pop()
        self.order_shown = self._order = self._order or self._settle(text)
        return read_date(text, self._order)

    def _settle(self, text: str) -> DateOrder:
        possible, proof = set(_ORDERS), ""
        for line, cell in self._cells():
            if (orders := _orders_of(cell)) and not possible <= orders:
                if not possible & orders:
                    told = f"{cell.strip()} on line {line} is {_in_words(orders)}"
                    problem = f"In {self._place}, {proof} is {_in_words(possible)} but {told}."
                    raise _order_needed(problem, possible | orders)
                possible, proof = possible & orders, f"{cell.strip()} on line {line}"
        if len(possible) == 1:
            return possible.pop()
        if "." in text and self._dotted_order in possible:
            return self._dotted_order
        for _, cell in self._cells():
            if len({read_date(cell, order) for order in possible}) > 1:
                problem = f"In {self._place}, {cell.strip()} may be {_in_words(possible)},"
                raise _order_needed(f"{problem} and no date in the column settles it.", possible)
        return min(possible)


def half_converted(cells: Iterable[tuple[int, str]]) -> tuple[int, date] | None:
    """A sheet's first date that its spreadsheet may have read in the wrong order, and its line.

    One that expects the month first makes 4 May of 05/04, and leaves 26/03 as text. So the sign is
    that each real date could be swapped, and that none of those in text could.
    """
    first, has_text = None, False
    for line, text in cells:
        days = {read_date(text, "dmy"), read_date(text, "mdy")}
        if _YEAR_FIRST.fullmatch(text) and (day := days.pop()):
            if day.day > 12:
                return None
            if first is None and day.day != day.month:
                first = line, day
        elif len(days) == 2:
            if None not in days:
                return None
            has_text = True
    return first if has_text else None


@lru_cache(maxsize=65536)
def _orders_of(text: str) -> frozenset[DateOrder]:
    """Year-first with two digits is rare, so it is ruled out where it would be in the future."""
    today = datetime.now(UTC).date() + timedelta(days=1)
    days = {order: day for order in _ORDERS if (day := read_date(text, order))}
    if len({*days.values()}) == 1 and len(days) == len(_ORDERS):
        return frozenset(_ORDERS)
    return frozenset(order for order, day in days.items() if order != "ymd" or day <= today)


def _in_words(orders: Iterable[DateOrder]) -> str:
    return " or ".join(_IN_WORDS[order] for order in sorted(orders))


def _order_needed(problem: str, orders: Iterable[DateOrder]) -> InvalidInput:
    options = " or ".join(f"--date-order {order}" for order in sorted(orders))
    return InvalidInput(problem, f"Give {options}.")
