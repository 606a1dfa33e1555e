"""Dates as people and spreadsheets write them."""

import re
from collections.abc import Callable, Iterable
from datetime import date, timedelta
from functools import lru_cache
from typing import Literal, get_args

from ratingbook.domain.errors import InvalidInput
from ratingbook.domain.values import FIRST_DAY, LAST_DAY

DateOrder = Literal["dmy", "mdy"]
DateReader = Callable[[str], date | None]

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
        day, month = match.group(1, 2) if order == "dmy" else match.group(2, 1)
        return _date(match[3], int(month), day)
    if match := _SERIAL.fullmatch(text):
        return _EXCEL_EPOCH + timedelta(int(match[1]))
    for pattern in _NAMED_MONTH:
        if match := pattern.fullmatch(text):
            return _date(match["y"], _MONTHS.get(match["m"][:3], 0), match["d"])
    return None


def is_date(text: str) -> bool:
    return any(read_date(text, order) for order in _ORDERS)


def _date(year: str, month: int, day: str) -> date | None:
    century = 0 if len(year) == 4 else 2000 if int(year) < 69 else 1900
    try:
        found = date(century + int(year), month, int(day))
    except ValueError:
        return None
    return found if FIRST_DAY <= found <= LAST_DAY else None


def column_reader(
    cells: Callable[[], Iterable[tuple[int, str]]],
    place: str,
    order: DateOrder | None,
    dotted_order: DateOrder | None = None,
) -> DateReader:
    """Reads one column's dates, looking through all its `cells` once if the order matters.

    `dotted_order` is the layout's own habit, for when a column of dotted dates leaves it open.
    """

    @lru_cache(maxsize=65536)
    def read(text: str) -> date | None:
        nonlocal order
        if order is None:
            day_first = read_date(text, "dmy")
            if day_first == read_date(text, "mdy"):
                return day_first
            order = _shown_order(cells(), place) or (dotted_order if "." in text else None)
        if order is None:
            problem = f"In {place}, {text.strip()} may be day-first or month-first,"
            raise _order_needed(f"{problem} and no date in the column settles it.")
        return read_date(text, order)

    return read


def _shown_order(cells: Iterable[tuple[int, str]], place: str) -> DateOrder | None:
    proofs: dict[DateOrder, str] = {}
    for line, text in cells:
        if (order := _only_order(text)) and order not in proofs:
            proofs[order] = f"{text.strip()} on line {line}"
    if len(proofs) > 1:
        raise _order_needed(
            f"In {place}, {proofs['dmy']} is day-first but {proofs['mdy']} is month-first."
        )
    return next(iter(proofs), None)


@lru_cache(maxsize=65536)
def _only_order(text: str) -> DateOrder | None:
    possible = [order for order in _ORDERS if read_date(text, order)]
    return possible[0] if len(possible) == 1 else None


def _order_needed(problem: str) -> InvalidInput:
    return InvalidInput(problem, "Give --date-order dmy or --date-order mdy.")
