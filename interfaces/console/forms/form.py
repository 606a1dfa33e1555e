"""A form as a template shows it: each field with its value, its faults and its origin."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from decimal import MAX_PREC, Context, Decimal
from typing import Any

from ratingbook.domain.errors import BookError, Fault, InvalidInput
from ratingbook.domain.exceptions import ReasonNeeded
from ratingbook.domain.ratings.events import InputSource
from ratingbook.interfaces.console.forms import values
from ratingbook.interfaces.console.forms.numbers import ambiguity
from ratingbook.interfaces.console.forms.shapes import Shape
from ratingbook.interfaces.console.forms.values import Typed, join
from ratingbook.interfaces.console.wording import label

_FEWEST_YEARS = 3


@dataclass(eq=False)
class Field:
    """`name` is its name in the page, and `path` is what the API calls it."""

    shape: Shape
    name: str
    path: str
    label: str
    within: tuple[str, ...] = ()  # the labels of the sections and rows that hold it
    text: str = ""
    key: str = ""  # of a mapping's row, or a series' year
    present: bool = True
    children: list["Field"] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    unreadable: str | None = None  # a fault that the form itself finds
    from_book: str | None = None
    was: str | None = None  # the earlier value, if it has changed
    source: InputSource | None = None
    has_left_source: bool = False  # it was edited after the source gave it
    picked: str | None = None  # the id behind a name
    suggestions: list[str] = field(default_factory=list)

    @property
    def full_label(self) -> str:
        return " › ".join([*self.within, self.label])

    @property
    def options(self) -> list[str]:
        """What was typed or uploaded stays on offer, even if it is none of the choices."""
        listed = (True, False) if self.shape.kind == "flag" else self.shape.choices
        return [*dict.fromkeys(filter(None, [*map(values.text_of, listed), self.text]))]

    @property
    def default(self) -> str:
        return values.text_of(self.shape.default)

    @property
    def meaning(self) -> object:
        """Its value, for comparing: `54,5` equals `54.50`, and a blank or a default is None."""
        if self.shape.parts:
            filled = {
                each.path: value for each in self.children if (value := each.meaning) is not None
            }
            return filled or None
        value = self.picked or values.to_data(self.shape, self.text)
        if self.shape.kind == "number" and value is not None:
            with suppress(ArithmeticError):
                value = str(Decimal(value).normalize(Context(prec=MAX_PREC)))
        return None if value == self.shape.default else value

    def walk(self) -> Iterator["Field"]:
        yield self
        for child in self.children:
            yield from child.walk()


class Form:
    """`prefix` keeps its names apart from those of another form in the same page.

    All its series share the columns of one grid. If they are empty, it ends with `last_year`.
    """

    def __init__(self, shape: Shape, typed: Typed, prefix: str, last_year: int) -> None:
        self.shape, self.prefix = shape, prefix
        self._typed = typed
        self.root = Field(shape, prefix, "", "")
        _bind(self.root, typed)
        self.series = [each for each in self.root.walk() if each.shape.kind == "series"]
        self.years = _align_years(self.series, last_year)
        self._by_path = {each.path: each for each in self.root.walk()}
        self.faults: list[tuple[Field | None, Fault]] = []

    def __getitem__(self, path: str) -> Field | None:
        """A row's number may be written `members.0.seca` or `members[0].seca`."""
        return self._by_path.get(re.sub(r"\[([0-9]+)\]", r".\1", path))

    @property
    def inputs(self) -> list[Field]:
        """Every field that is not a section. A series or a table counts as one."""
        return [*_outside_sections(self.root)]

    @property
    def in_grid(self) -> set[Field]:
        """The series and their cells."""
        return {each for series in self.series for each in series.walk()}

    def data(self) -> dict[str, Any]:
        """The values for the API: ids in place of names, and without what the book fills in."""
        data: dict[str, Any] = values.to_data(self.shape, self._typed)
        for each in self.root.walk():
            if each.picked is not None:
                holder, key = _place_of(each.path, data)
                holder[key] = each.picked
            if each.from_book is not None:
                holder, key = _place_of(each.path, data)
                holder.pop(key, None)
        return data

    def posted_fields(self) -> dict[str, str]:
        """What its page would send if nothing more were typed."""
        fields = {}
        for each in self.root.walk():
            if each.shape.kind in ("list", "mapping"):
                fields[each.name] = str(len(each.children))
            elif each.shape.nullable and each.shape.kind == "section" and each.present:
                fields[each.name] = "present"
            elif not each.shape.parts and each.from_book is None:
                fields[each.name] = each.text
            if each.shape.kind == "mapping":
                fields |= {f"{row.name}.key": row.key for row in each.children}
        return fields

    def require_filled(self) -> None:
        """Refuse blank required fields, before they become a method's missing arguments."""
        given = self.data()
        missing = [p.name for p in self.shape.parts if p.required and p.name not in given]
        _refuse([*(Fault(name, "is required") for name in missing), *self._unreadable()])

    def require_readable(self) -> None:
        """Refuse what would be lost or misread on the way to the API, such as a repeated key."""
        _refuse([*self._unreadable()])

    def fill_from_book(self, known: Mapping[str, str]) -> None:
        for path, value in known.items():
            if found := self._by_path.get(path):
                found.from_book = value

    def mark_changes_since(self, earlier: "Form") -> None:
        for each in self.root.walk():
            old = earlier[each.path]
            if old and old.present and not each.present:
                each.was = "given"
            elif each.shape.kind in ("list", "mapping"):
                if old and len(old.children) > len(each.children):
                    each.was = f"{len(old.children)} rows"
            elif (
                not each.shape.parts
                and each.from_book is None
                and each.meaning != (old and old.meaning)
            ):
                each.was = old.text if old else ""

    def attach_faults(self, error: BookError | None) -> None:
        """Put each fault beside its field, or on the nearest section that holds its place."""
        if isinstance(error, ReasonNeeded) and (reason := self["exception"]):
            reason.faults.append("is required")
            self.faults.append((reason, Fault("", "is required")))
        for fault in error.faults if isinstance(error, InvalidInput) else ():
            found = self.root
            rest: list[str] = []
            for key in re.findall(r"[^.\[\]]+", fault.path):
                if not rest and (inner := self._by_path.get(join(found.path, key))):
                    found = inner
                elif rest or found.shape.kind != "union" or key != found.text:
                    rest.append(key)
            if found is self.root:
                self.faults.append((None, fault))
            else:
                local = Fault(_place_in(found, rest), fault.message)
                found.faults.append(str(local))
                self.faults.append((found, local))

    def _unreadable(self) -> Iterator[Fault]:
        for each in self.root.walk():
            is_number = each.shape.kind in ("number", "integer")
            if fault := each.unreadable or (ambiguity(each.text) if is_number else None):
                yield Fault(each.path, fault)
            for key, count in Counter(row.key for row in each.children).items():
                if key and count > 1:
                    yield Fault(each.path, f"gives {key} twice")


def _refuse(faults: Sequence[Fault]) -> None:
    if faults:
        raise InvalidInput("The form is not complete.", "Correct it and send it again.", faults)


def _place_in(field: Field, rest: Sequence[str]) -> str:
    """A list that is typed as lines of text names an item by its line, and not by its number."""
    place = ".".join(rest)
    lines = [*filter(None, map(str.strip, field.text.splitlines()))]
    is_line = field.shape.kind == "prose" and place.isdecimal() and int(place) < len(lines)
    return lines[int(place)] if is_line else place


def _place_of(path: str, data: Any) -> tuple[Any, Any]:
    """The dict or list that holds the value at a path, and its key there."""
    *sections, last = path.split(".")
    for name in sections:
        data = data[int(name)] if isinstance(data, list) else data.get(name, {})
    return data, int(last) if isinstance(data, list) else last


def _outside_sections(section: Field) -> Iterator[Field]:
    for child in section.children:
        yield from _outside_sections(child) if child.shape.kind in ("section", "union") else [child]


def _add(parent: Field, shape: Shape, place: str | int, key: str | int, title: str) -> Field:
    is_item = parent.shape.kind in ("list", "mapping", "series")  # its title names its parent
    within = parent.within if is_item or not parent.label else (*parent.within, parent.label)
    child = Field(shape, join(parent.name, place), join(parent.path, key), title, within)
    parent.children.append(child)
    return child


def _bind(bound: Field, typed: Typed) -> None:
    shape = bound.shape
    match shape.kind:
        case "section" if typed is None:
            bound.present = False
        case "section" | "union":
            if shape.kind == "union":
                names = tuple(variant.name for variant in shape.parts)
                tag = Shape("choice", shape.tag, required=True, choices=names)
                bound.text = typed[shape.tag]
                _add(bound, tag, shape.tag, shape.tag, label(shape.tag)).text = bound.text
                shape = values.variant_of(shape, typed)
            for part in shape.parts:
                _bind(_add(bound, part, part.name, part.name, part.label), typed[part.name])
        case "list":
            for index, item in enumerate(typed):
                _bind(_add(bound, shape.parts[0], index, index, f"{bound.label} {index + 1}"), item)
        case "series" | "mapping":
            for index, (key, text) in enumerate(typed):
                _add_pair(bound, key if shape.kind == "series" else index, key, text)
        case _:
            bound.text = typed


def _add_pair(parent: Field, place: str | int, key: str, text: str) -> None:
    title = f"{parent.label}, {key or len(parent.children) + 1}"
    row = _add(parent, parent.shape.parts[0], place, key, title)
    row.key, row.text = key, text


def _align_years(series: Sequence[Field], last_year: int) -> list[str]:
    """Give every series a cell for each year that any has, and for as many as the longest needs."""
    if not series:
        return []
    given = {int(cell.key) for each in series for cell in each.children}
    needed = max(_FEWEST_YEARS, *(each.shape.least for each in series))
    last = max(given, default=last_year)
    years = [f"{year:04}" for year in sorted(given | {last - back for back in range(needed)})]
    for each in series:
        texts = {cell.key: cell.text for cell in each.children}
        each.children = []
        for year in years:
            _add_pair(each, year, year, texts.get(year, ""))
    return years
