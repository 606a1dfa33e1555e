"""Finds a table's header, and from it the layout and each field's column."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from itertools import dropwhile, islice
from typing import NamedTuple, Self

from ratingbook.application.importing.reading import map_option
from ratingbook.domain.errors import Fault, InvalidInput, did_you_mean
from ratingbook.infrastructure.files import contents, limits, words
from ratingbook.infrastructure.files.cells import clean, optional
from ratingbook.infrastructure.files.column_names import (
    ColumnName,
    column_key,
    labels,
    positions,
    stacked,
)
from ratingbook.infrastructure.files.dates import is_date
from ratingbook.infrastructure.files.layouts.layout import Layout
from ratingbook.infrastructure.files.layouts.own import OWN
from ratingbook.infrastructure.files.layouts.plain import PLAIN
from ratingbook.infrastructure.files.layouts.register import REGISTER
from ratingbook.infrastructure.files.layouts.sec import SEC
from ratingbook.infrastructure.files.rating_cells import holds_a_grade
from ratingbook.infrastructure.files.tables import Line, Table

LAYOUTS = (SEC, REGISTER, OWN, PLAIN)
_FIELD_ALIASES = {"date": "on", "rating": "grade", "symbol": "grade", "subject_name": "name"}
_ESSENTIAL = ("subject", "on", "grade")
_NEVER_EMPTY = (*_ESSENTIAL, "entity", "issuer", "id", "agency")
_SAMPLE_ROWS = 1000


class Header(NamedTuple):
    """It lies on the lines from `first_line` to `line`."""

    table: Table
    first_line: int
    line: int
    names: list[ColumnName]
    layout: Layout
    indexes: dict[str, int]

    def body(self) -> Iterator[Line]:
        return dropwhile(lambda line: line[0] <= self.line, self.table.filled_lines(self.line))

    def full_body(self) -> Iterator[Line]:
        """With every row at least one cell wider than the header."""
        width = len(self.names)
        return ((at, cells + [""] * (max(width - len(cells), 0) + 1)) for at, cells in self.body())


class UnclearColumns(InvalidInput):
    """The user must say which column holds a field. `columns` are as `--map` takes them."""

    columns: Sequence[str] = ()

    def among(self, names: list[ColumnName]) -> Self:
        self.columns = [label for label, name in zip(labels(names), names, strict=True) if name.own]
        return self


class NoHeader(UnclearColumns):
    """No row of the table names a subject, a date and a grade."""


def checked_mapping(columns: Mapping[str, str]) -> dict[str, str]:
    """The user's --map, with each field under its proper name."""
    known = {field for layout in LAYOUTS for field in layout.names}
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
    """The first row or pair of rows, in any way to read one table, with the columns we need."""
    nearest: list[ColumnName] = []
    for table in readings:
        for first_line, line, names in _candidates(table):
            for layout in LAYOUTS:
                header = _fitted(Header(table, first_line, line, names, layout, {}), mapping)
                if header is not None:
                    _require_distinct(header, mapping)
                    return header
            nearest = max(nearest, names, key=lambda names: _likeness(names, mapping))
    raise _no_header(readings[0].place, nearest, mapping)


def top_rows(table: Table) -> Iterator[Line]:
    """The filled rows among which a header can be."""
    try:
        with closing(table.lines()) as lines:
            filled = ((line, cells) for line, cells in lines if any(cells))
            for line, cells in islice(filled, limits.TITLE_ROWS + 2):
                if any(cells[limits.COLUMNS :]):
                    break
                yield line, [clean(cell) for cell in cells[: limits.COLUMNS]]
            else:
                return
    except InvalidInput:
        return  # a wrong delimiter can make quotes seem unclosed
    problem = f"line {line} has more than {limits.COLUMNS:,} columns"
    raise limits.exceeded(table.place, problem, "Keep the columns of the history alone.")


def _candidates(table: Table) -> Iterator[tuple[int, int, list[ColumnName]]]:
    """Each row, and before it the pair that it opens, if the two look like one header."""
    rows = top_rows(table)
    upper = next(rows, None)
    for _ in range(limits.TITLE_ROWS + 1):
        if upper is None:
            return
        (line, cells), lower = upper, next(rows, None)
        if lower and lower[0] == line + 1 and _are_one_header(cells, lower[1]):
            yield line, lower[0], stacked(cells, lower[1])
        yield line, line, [*map(ColumnName, cells)]
        upper = lower


def _are_one_header(upper: list[str], lower: list[str]) -> bool:
    """An upper name spans lower ones, and the lower row holds no data and is no header alone,
    unless its upper names say which rating a column is."""
    named = [name for name in lower if name]
    if len(named) < 2 or any(is_date(name) or holds_a_grade(name) for name in named):
        return False
    padded = upper + [""] * (len(lower) - len(upper))
    spans = any(below and not above for above, below in zip(padded, lower, strict=False))
    repeats = len({*upper} - {""}) < sum(map(bool, upper))
    has_gaps = any(above and not below for above, below in zip(padded, lower, strict=False))
    is_title = not any(upper[1:]) or not (upper[0] == "" or has_gaps or len({*named}) < len(named))
    return (spans or repeats) and (repeats or not is_title)


def _fitted(header: Header, mapping: Mapping[str, str]) -> Header | None:
    """With each field's column, by the names and then by a look at the cells."""
    layout, names = header.layout, header.names
    indexes = _indexes(layout, names, mapping)
    if indexes is None or _missing(layout, [*indexes, "subject" * ("country" in indexes)]):
        return None
    groups = {name.group for name in names} - {""}
    if groups == {names[indexes["on"]].group} and not any("/" in c for c in mapping.values()):
        return None  # one name over the date and all the rest is a title
    if layout.names_are_loose:
        filled = (cells for _, cells in header.full_body() if any(cells))
        sample = [*islice(filled, _SAMPLE_ROWS)]
        unfit: set[tuple[str, int]] = set()
        while found := _unfit(header, indexes, sample, mapping) - unfit:
            unfit |= found
            better = _indexes(layout, names, mapping, unfit) or {}
            if len(_missing(layout, better)) <= len(_missing(layout, indexes)):
                indexes = better
        if _missing(layout, indexes) and not _has_other_names(header, indexes, sample):
            indexes["entity"] = indexes.pop("country")  # a table of sovereigns
    return None if _missing(layout, indexes) else header._replace(indexes=indexes)


def _indexes(
    layout: Layout,
    names: list[ColumnName],
    mapping: Mapping[str, str],
    unfit: Collection[tuple[str, int]] = (),
) -> dict[str, int] | None:
    """None unless the layout fits these names and has all that is mapped."""
    by_key: dict[str, list[int]] = {}
    for index, name in enumerate(names):
        for key in name.keys:
            by_key.setdefault(key, []).append(index)
    if layout.signature and not any(column_key(name) in by_key for name in layout.signature):
        return None
    indexes = {f: found[0] for f, column in mapping.items() if (found := positions(column, names))}
    if len(indexes) < len(mapping) or not mapping.keys() <= layout.names.keys():
        return None
    mapped = set(indexes.values())
    for field in sorted(layout.names.keys() - mapping.keys(), key=lambda field: field != "grade"):
        keys = map(column_key, layout.names[field].split())
        found = [index for key in keys for index in by_key.get(key, ()) if index not in mapped]
        found = [index for index in found if (field, index) not in unfit]
        if "grade" in indexes:
            found = _beside_grade(field, found, names, names[indexes["grade"]])
        if found:
            indexes[field] = found[0]
    return {field: indexes[field] for field in layout.names if field in indexes}


def _beside_grade(
    field: str, found: list[int], names: list[ColumnName], grade: ColumnName
) -> list[int]:
    """Where a table has several ratings side by side, those columns that are this one's."""
    if field in ("outlook", "watch"):
        if words.term_named(grade.label) == "short":
            return []  # they are the long-term rating's
        found = [
            index for index in found if names[index].group in ("", grade.group) or not grade.group
        ]
    return sorted(found, key=lambda index: names[index].group != grade.group)


def _unfit(
    header: Header, indexes: Mapping[str, int], sample: list[list[str]], mapping: Mapping[str, str]
) -> set[tuple[str, int]]:
    """Columns that have a field's usual name, but are empty or hold something else."""
    unfit = set()
    for field, index in indexes.items():
        if field in _NEVER_EMPTY and field not in mapping:
            in_sample = any(cells[index].strip() for cells in sample)
            if not (in_sample or any(optional(cells[index]) for _, cells in header.full_body())):
                unfit.add((field, index))
        elif field in ("term", "status") and field not in mapping:
            own_name = header.names[index].own
            if not contents.suits(field, {cells[index] for cells in sample} - {own_name}):
                unfit.add((field, index))
    return unfit


def _has_other_names(header: Header, indexes: Mapping[str, int], sample: list[list[str]]) -> bool:
    usual = {column_key(name) for names in header.layout.names.values() for name in names.split()}
    return any(
        contents.may_name_subjects({cells[index] for cells in sample})
        for index, name in enumerate(header.names)
        if name.own and index not in indexes.values() and not name.keys & usual
    )


def _missing(layout: Layout, fields: Iterable[str]) -> list[str]:
    found = {"subject" if field in layout.subject_fields else field for field in fields}
    return [field for field in _ESSENTIAL if field not in found]


def _require_distinct(header: Header, mapping: Mapping[str, str]) -> None:
    names = header.names
    grade_group = names[header.indexes["grade"]].group
    for field, index in header.indexes.items():
        if field in mapping:
            same = positions(mapping[field], names)
        elif field == "grade" or (
            field in _ESSENTIAL and not names[index].group == grade_group != ""
        ):
            same = [other for other, name in enumerate(names) if name.own == names[index].own]
        else:
            continue
        if len(same) > 1:
            choices = " or ".join(map_option(field, labels(names)[other]) for other in same[:20])
            problem = f"{header.table.place} has more than one column named {names[index].own}."
            raise UnclearColumns(problem, f"Pick one with {choices}.").among(names)


def _likeness(names: list[ColumnName], mapping: Mapping[str, str]) -> tuple[int, int]:
    mapped = sum(bool(positions(column, names)) for column in mapping.values() if column[:1] != "#")
    return mapped + len(_indexes(PLAIN, names, {}) or ()), sum(bool(name.own) for name in names)


def _names_a_date(joined: str) -> bool:
    return "on" in (_indexes(PLAIN, [*map(ColumnName, re.split("[,;|]", joined))], {}) or ())


def _no_header(place: str, names: list[ColumnName], mapping: Mapping[str, str]) -> NoHeader:
    if not names:
        return NoHeader(f"{place} is empty.", "Give a table with a header and a row per action.")
    shown = [name.label[: limits.NAME_LENGTH] for name in names if name.own]
    if len(shown) == 1 and max(map(shown[0].count, ",;|")) > 1 and _names_a_date(shown[0]):
        return NoHeader(
            f"In {place}, each row is in one cell, as when Excel opens a CSV file with another "
            "delimiter than its own.",
            "Import the CSV file as it first was, or split the cells with Data, Text to Columns.",
        )
    faults = [
        Fault(
            f"--map {field}", f"there is no column {column}. {did_you_mean(column, shown)}".strip()
        )
        for field, column in mapping.items()
        if not positions(column, names)
    ]
    faults += [
        Fault(f"--map {field}", "is a field of another layout")
        for field in mapping.keys() - PLAIN.names.keys()
    ]
    missing = _missing(PLAIN, [*(_indexes(PLAIN, names, {}) or ()), *mapping])
    faults += [Fault(field, "no column has a usual name for it") for field in missing]
    listed = ", ".join(shown[:100]) + (f" and {len(shown) - 100} more" if shown[100:] else "")
    options = " ".join(f"--map {field}=COLUMN" for field in missing) or "--map FIELD=COLUMN"
    return NoHeader(
        f"Cannot tell which columns of {place} hold the subject, the date and the grade.",
        f"Its columns seem to be: {listed}. Name the right ones with {options}.",
        faults,
    ).among(names)
