"""The names of a table's columns, in a header of one row or two, and how a user refers to one."""

import re
from functools import lru_cache
from itertools import zip_longest
from typing import NamedTuple

from ratingbook.infrastructure.files.cells import clean

_UNTELLING = re.compile(r"\([dmyдмг]{2,4}(\W[dmyдмг]{2,4}){2}\)|[\W_]")


class ColumnName(NamedTuple):
    """`group` is the name above it, in a header of two rows."""

    own: str
    group: str = ""

    @property
    def label(self) -> str:
        return f"{self.group}/{self.own}" if self.group else self.own

    @property
    def keys(self) -> set[str]:
        return {column_key(self.own), column_key(self.label)} - {""}


@lru_cache(maxsize=4096)
def column_key(name: str) -> str:
    """A column's name without case, spaces, punctuation and a hint such as (dd.mm.yyyy)."""
    return _UNTELLING.sub("", clean(name[:500]).casefold().replace("ё", "е"))


def stacked(upper: list[str], lower: list[str]) -> list[ColumnName]:
    """An upper name covers the columns up to the next. With nothing below it, it stands alone."""
    names, group = [], ""
    for above, below in zip_longest(upper, lower, fillvalue=""):
        group = (above or group) if below else ""
        names.append(ColumnName(below or above, group))
    return names


def positions(column: str, names: list[ColumnName]) -> list[int]:
    """The columns that a user may mean by a name, by UPPER/LOWER, or by #3 for the third."""
    text, key = clean(column), column_key(column)
    if exact := [index for index, name in enumerate(names) if text and name.label == text]:
        return exact
    if number := re.fullmatch(r"#([1-9][0-9]{0,5})", text):
        return [int(number[1]) - 1] if int(number[1]) <= len(names) else []
    return [index for index, name in enumerate(names) if key in name.keys]


def labels(names: list[ColumnName]) -> list[str]:
    """What `--map` takes for each: its name, or its number if that is empty or not its alone."""
    all_labels = [name.label for name in names]
    return [
        label if label and all_labels.count(label) == 1 else f"#{number}"
        for number, label in enumerate(all_labels, 1)
    ]
