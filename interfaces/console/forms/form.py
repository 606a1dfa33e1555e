"""A form as a template shows it: each field with its value, its faults and its origin."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from ratingbook.domain.errors import BookError, Fault, InvalidInput
from ratingbook.interfaces.console.forms import values
from ratingbook.interfaces.console.forms.shapes import Shape
from ratingbook.interfaces.console.forms.values import Typed, join
from ratingbook.interfaces.console.wording import label


@dataclass
class Field:
    """`name` is its name in the page, and `path` is what a fault calls it."""

    shape: Shape
    name: str
    path: str
    label: str
    text: str = ""
    key: str = ""  # of a mapping's row
    present: bool = True
    children: list["Field"] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    from_book: str | None = None

    @property
    def options(self) -> list[str]:
        """What was typed or uploaded stays on offer, even if it is none of the choices."""
        listed = (True, False) if self.shape.kind == "flag" else self.shape.choices
        return [*dict.fromkeys(filter(None, [*map(values.text_of, listed), self.text]))]

    @property
    def default(self) -> str:
        return values.text_of(self.shape.default)

    def walk(self) -> Iterator["Field"]:
        yield self
        for child in self.children:
            yield from child.walk()


class Form:
    """`prefix` keeps its names apart from those of another form in the same page."""

    def __init__(self, shape: Shape, typed: Typed, prefix: str = "") -> None:
        self.shape, self.typed, self.prefix = shape, typed, prefix
        self.root = _bind(shape, typed, prefix, "", "")
        self._by_path = {each.path: each for each in self.root.walk()}
        self.faults: list[tuple[Field | None, Fault]] = []

    def __getitem__(self, name: str) -> Field | None:
        return self._by_path.get(name)

    def data(self) -> dict[str, Any]:
        """The values for the API, without those that the book fills in."""
        data: dict[str, Any] = values.to_data(self.shape, self.typed)
        for path in (each.path for each in self.root.walk() if each.from_book is not None):
            *sections, key = path.split(".")
            section: Any = data
            for name in sections:
                section = section[int(name) if isinstance(section, list) else name]
            section.pop(key, None)
        return data

    def require_filled(self) -> None:
        """Refuse blank required fields, before they become a method's missing arguments."""
        given = self.data()
        missing = [p.name for p in self.shape.parts if p.required and p.name not in given]
        if missing:
            faults = [Fault(name, "is required") for name in missing]
            raise InvalidInput("The form is not complete.", "Fill it in and send it again.", faults)

    def require_distinct_keys(self) -> None:
        """Refuse a repeated key here, since converting to a dict would hide it from the model."""
        faults = [
            Fault(each.path, f"gives {key} twice")
            for each in self.root.walk()
            for key, count in Counter(row.key for row in each.children).items()
            if key and count > 1
        ]
        if faults:
            raise InvalidInput("A key is repeated.", "Remove one of its rows.", faults)

    def fill_from_book(self, known: Mapping[str, str]) -> None:
        for path, value in known.items():
            if found := self._by_path.get(path):
                found.from_book = value

    def attach_faults(self, error: BookError | None) -> None:
        """Put each fault beside its field, or on the nearest section that holds its place."""
        for fault in error.faults if isinstance(error, InvalidInput) else ():
            found = self.root
            rest: list[str] = []
            for key in re.findall(r"[^.\[\]]+", fault.path):
                if not rest and (inner := self._by_path.get(join(found.path, key))):
                    found = inner
                elif rest or found.shape.kind != "union" or key != found.text:
                    rest.append(key)
            if found is not self.root:
                found.faults.append(str(Fault(".".join(rest), fault.message)))
            self.faults.append((None if found is self.root else found, fault))


def _bind(shape: Shape, typed: Typed, name: str, path: str, title: str) -> Field:
    bound = Field(shape, name, path, title)

    def inner(part: Shape, value: Typed, place: str | int, key: str | int, title: str) -> Field:
        bound.children.append(_bind(part, value, join(name, place), join(path, key), title))
        return bound.children[-1]

    match shape.kind:
        case "section" if typed is None:
            bound.present = False
        case "section" | "union":
            if shape.kind == "union":
                names = tuple(variant.name for variant in shape.parts)
                tag = Shape("choice", shape.tag, required=True, choices=names)
                bound.text = typed[shape.tag]
                inner(tag, bound.text, shape.tag, shape.tag, label(shape.tag))
                shape = values.variant_of(shape, typed)
            for part in shape.parts:
                inner(part, typed[part.name], part.name, part.name, part.label)
        case "list":
            for index, item in enumerate(typed):
                inner(shape.parts[0], item, index, index, f"{title} {index + 1}")
        case "series" | "mapping":
            for index, (key, value) in enumerate(typed):
                row = inner(shape.parts[0], value, index, key, f"{title}, {key or index + 1}")
                row.key = key
        case _:
            bound.text = typed
    return bound
