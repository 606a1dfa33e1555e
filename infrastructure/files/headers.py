"""Finds a table's header, and from it the layout and each field's column."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

from ratingbook.domain.errors import Fault, InvalidInput, did_you_mean
from ratingbook.infrastructure.files import limits
from ratingbook.infrastructure.files.cells import clean
from ratingbook.infrastructure.files.layouts.layout import Layout
from ratingbook.infrastructure.files.layouts.own import OWN
from ratingbook.infrastructure.files.layouts.plain import PLAIN
from ratingbook.infrastructure.files.layouts.register import REGISTER
from ratingbook.infrastructure.files.layouts.sec import SEC
from ratingbook.infrastructure.files.tables import Table

_LAYOUTS = (SEC, REGISTER, OWN, PLAIN)
_FIELD_ALIASES = {"date": "on", "rating": "grade", "symbol": "grade", "subject_name": "name"}
_UNTELLING = re.compile(r"\([dmyдмг]{2,4}(\W[dmyдмг]{2,4}){2}\)|[\W_]")


class Header(NamedTuple):
    table: Table
    line: int
    names: list[str]
    layout: Layout
    indexes: dict[str, int]


class NoHeader(InvalidInput):
    """No row of the table names a subject, a date and a grade."""


def checked_mapping(columns: Mapping[str, str]) -> dict[str, str]:
    """The user's --map, with each field under its proper name."""
    known = {field for layout in _LAYOUTS for field in layout.names}
    mapping = {}
    for given, column in columns.items():
        field = given.strip().lower().replace("-", "_")
        field = _FIELD_ALIASES.get(field, field)
        if field not in known:
            remedy = f"{did_you_mean(field, known)} The usual fields are {', '.join(PLAIN.names)}."
            raise InvalidInput(f"--map has no field {given}.", remedy.strip())
        mapping[field] = column
    return mapping


def find_header(readings: Sequence[Table], mapping: Mapping[str, str]) -> Header:
    """The first row, in any of the ways to read one table, that has the columns we need."""
    nearest: list[str] = []
    for table in readings:
        for line, names in _top(table):
            for layout in _LAYOUTS:
                indexes = _indexes(layout, names, mapping)
                if indexes is not None and not _missing(layout, indexes):
                    _require_distinct(table, names, indexes)
                    return Header(table, line, names, layout, indexes)
            nearest = max(nearest, names, key=lambda names: _likeness(names, mapping))
    raise _no_header(readings[0].place, nearest, mapping)


@lru_cache(maxsize=4096)
def column_key(name: str) -> str:
    """A column's name without case, spaces, punctuation and a hint such as (dd.mm.yyyy)."""
    return _UNTELLING.sub("", clean(name[:200]).casefold().replace("ё", "е"))


def _top(table: Table) -> Iterator[tuple[int, list[str]]]:
    try:
        with closing(table.lines()) as lines:
            filled = ((line, cells) for line, cells in lines if any(cells))
            for line, cells in islice(filled, limits.TITLE_ROWS + 1):
                yield line, [clean(cell) for cell in cells]
    except InvalidInput:
        return  # a wrong delimiter can make quotes seem unclosed


def _indexes(layout: Layout, names: list[str], mapping: Mapping[str, str]) -> dict[str, int] | None:
    """None unless the layout fits these names and has all that is mapped."""
    free = {column_key(name): index for index, name in reversed(list(enumerate(names)))}
    if layout.signature and not any(column_key(name) in free for name in layout.signature):
        return None
    mapped = {field: _position(column, names) for field, column in mapping.items()}
    indexes = {field: index for field, index in mapped.items() if index is not None}
    if len(indexes) < len(mapping) or not mapping.keys() <= layout.names.keys():
        return None
    free = {key: index for key, index in free.items() if index not in indexes.values()}
    for field, usual in layout.names.items():
        found = (free[key] for key in map(column_key, usual.split()) if key in free)
        if field not in indexes and (index := next(found, None)) is not None:
            indexes[field] = index
    all_known = set(free.values()) - {free.get("")} <= set(indexes.values())
    if all_known and "country" in indexes and "subject" in _missing(layout, indexes):
        indexes["entity"] = indexes.pop("country")  # a table of sovereigns
    return indexes


def _position(column: str, names: list[str]) -> int | None:
    if clean(column) in names:
        return names.index(clean(column))
    keys = list(map(column_key, names))
    return keys.index(key) if (key := column_key(column)) and key in keys else None


def _missing(layout: Layout, fields: Iterable[str]) -> list[str]:
    found = {"subject" if field in layout.subject_fields else field for field in fields}
    return [field for field in ("subject", "on", "grade") if field not in found]


def _require_distinct(table: Table, names: list[str], indexes: Mapping[str, int]) -> None:
    for field in ("subject", "on", "grade"):
        if field in indexes and names.count(name := names[indexes[field]]) > 1:
            problem = f"{table.place} has more than one column named {name}."
            raise InvalidInput(problem, "Rename or remove all but one.")


def _likeness(names: list[str], mapping: Mapping[str, str]) -> tuple[int, int]:
    mapped = sum(_position(column, names) is not None for column in mapping.values())
    return mapped + len(_indexes(PLAIN, names, {}) or ()), sum(map(bool, names))


def _no_header(place: str, names: list[str], mapping: Mapping[str, str]) -> NoHeader:
    if not names:
        return NoHeader(f"{place} is empty.", "Give a table with a header and a row per action.")
    faults = [
        Fault(
            f"--map {field}", f"there is no column {column}. {did_you_mean(column, names)}".strip()
        )
        for field, column in mapping.items()
        if _position(column, names) is None
    ]
    faults += [
        Fault(f"--map {field}", "is a field of another layout")
        for field in mapping.keys() - PLAIN.names.keys()
    ]
    missing = _missing(PLAIN, [*(_indexes(PLAIN, names, {}) or ()), *mapping])
    faults += [Fault(field, "no column has a usual name for it") for field in missing]
    listed = ", ".join(name[:40] for name in names[:40] if name)
    options = " ".join(f"--map {field}=COLUMN" for field in missing) or "--map FIELD=COLUMN"
    return NoHeader(
        f"Cannot tell which columns of {place} hold the subject, the date and the grade.",
        f"Its columns seem to be: {listed}. Name the right ones with {options}.",
        faults,
    )
