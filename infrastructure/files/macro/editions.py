"""Which edition of a database a file holds, from its title lines and footer."""

import re
from contextlib import suppress
from datetime import date, timedelta
from typing import NamedTuple

_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec"
_WEO_FOOTER = re.compile(r"World Economic Outlook\D{0,20}?([A-Za-z]{3,9}) (20\d\d)", re.IGNORECASE)
_UPDATED = re.compile(r"Last Updated(?: Date)?\W+(.+)", re.IGNORECASE)
_EXCEL_DAY_ZERO = date(1899, 12, 30)


class Published(NamedTuple):
    """`text` is as exact as the file is, and `day` is the first that it could mean."""

    text: str
    day: date


def published_in(line: str) -> Published | None:
    """The date in a line above or below the table, if it is the edition's."""
    if (footer := _WEO_FOOTER.search(line)) and footer[1][:3].lower() in _MONTHS.split():
        day = date(int(footer[2]), _MONTHS.split().index(footer[1][:3].lower()) + 1, 1)
        return Published(f"{day:%Y-%m}", day)
    if re.match(r"\W*IMF, 20\d\d\s*$", line):  # the DataMapper's copyright line
        return read_date(line)
    updated = _UPDATED.search(line)
    # DataBank's footer is text, and always has the month first. Excel rewrites a date in a cell.
    return read_date(updated[1], month_first="Updated:" in line) if updated else None


def read_date(text: str, month_first: bool = False) -> Published | None:
    with suppress(ValueError):
        if iso := re.match(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)", text):
            return _exactly(date(*map(int, iso.groups())))
        if written := re.match(r"(\d\d?)([-/.])(\d\d?)\2(\d{4}|\d\d)\b", text):
            first, second, year = int(written[1]), int(written[3]), int(written[4]) % 2000 + 2000
            if written[2] == "." or first > 12:
                return _exactly(date(year, second, first))
            if month_first or second > 12 or first == second:
                return _exactly(date(year, first, second))
            return Published(str(year), date(year, min(first, second), max(first, second)))
        if serial := re.match(r"[3-6]\d{4}\b", text):
            return _exactly(_EXCEL_DAY_ZERO + timedelta(days=int(serial[0])))
    year_alone = re.search(r"\b20\d\d\b", text)
    return Published(year_alone[0], date(int(year_alone[0]), 1, 1)) if year_alone else None


def _exactly(day: date) -> Published:
    return Published(day.isoformat(), day)
