"""The words that mark out a workbook of inputs. The writer and the reader both go by these."""

import zlib
from collections.abc import Iterable

from ratingbook.domain.methodologies.numbers import exact

METHODOLOGY = "Methodology"
KEY = "Key"
VALUE = "Value"
NAME = "Name"
LAST_REVIEW = "Last review"
SOURCE_COLUMNS = {"source": "Source", "date": "Date", "note": "Note"}
CHECK = "Check"
LISTS = ("table", "numbers", "amounts")  # the kinds of field that get a sheet of their own


def checksum(values: Iterable[object]) -> str:
    """Stays the same when a spreadsheet saves a number again with fewer digits."""
    return f"{zlib.crc32('|'.join(map(_canonical, values)).encode()):08x}"


def _canonical(value: object) -> str:
    if isinstance(value, dict):
        return checksum(part for pair in sorted(value.items(), key=str) for part in pair)
    try:
        return f"{float(exact(value)):.12g}"
    except ValueError:
        return str(value).strip().casefold()
