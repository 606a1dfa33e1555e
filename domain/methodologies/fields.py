"""A calculator's inputs as a tree of fields, for whatever lays them out or looks for gaps."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from typing import Any, Literal

from ratingbook.domain.methodologies.numbers import exact
from ratingbook.domain.values import Value

Kind = Literal[
    "section",  # named fields
    "table",  # a list of rows, each with the same fields
    "series",  # numbers by year
    "numbers",  # a list of numbers
    "amounts",  # numbers under names of the analyst's choice
    "number",
    "flag",
    "text",
]
_Schema = Mapping[str, Any]

_ABBREVIATIONS = "cfo dcf ebit ebitda fcf fdi ffo fx gdp hdi hla ppp roa roe sca seca"


@dataclass(frozen=True)
class InputField:
    """`path` has no row numbers: every member's SECA is `members.seca`.

    `required` holds where the section or row around it is given. A number or a text with
    `options` must be one of them. A series needs `years` years.
    """

    path: str
    kind: Kind
    description: str = ""
    required: bool = False
    options: tuple[str | float, ...] = ()
    lowest: Fraction | None = None
    highest: Fraction | None = None
    years: int = 0
    children: tuple["InputField", ...] = ()

    @property
    def key(self) -> str:
        return self.path.rpartition(".")[2]

    @property
    def label(self) -> str:
        return label_of(self.key)

    def find(self, path: str) -> "InputField | None":
        """The field at a path below this one. Row numbers, as in `members[0].seca`, are skipped."""
        found: InputField | None = self
        for key in location_of(path):
            if found and found.children and not str(key).isdigit():
                found = next((child for child in found.children if child.key == key), None)
        return found

    def entries(self) -> Iterator["InputField"]:
        """Every field below this one that is not a section. A table counts as one."""
        for child in self.children:
            yield from child.entries() if child.kind == "section" else [child]

    def required_paths(self, path: str) -> Iterator[str]:
        """What must be given if this field, at `path`, is absent."""
        if self.kind != "section":
            yield path
            return
        for child in self.children:
            if child.required:
                yield from child.required_paths(f"{path}.{child.key}".removeprefix("."))


def label_of(key: str) -> str:
    """`debt_to_gdp_pct` reads "Debt to GDP, %"."""
    words = key.removesuffix("_pct").split("_")
    text = " ".join(word.upper() if word in _ABBREVIATIONS.split() else word for word in words)
    return text[:1].upper() + text[1:] + (", %" if key.endswith("_pct") else "")


def location_of(path: str) -> list[str | int]:
    """The keys and row numbers in a path such as `members[0].seca`."""
    parts = re.findall(r"\[(\d{1,9})\]|([^.\[\]]+)", path)
    return [int(row) if row else key for row, key in parts]


def value_at(data: object, path: str) -> Any:
    """What plain data holds at a path, or None."""
    for key in location_of(path):
        if isinstance(data, list) and re.fullmatch("[0-9]{1,9}", str(key)):
            data = data[int(key)] if int(key) < len(data) else None
        else:
            data = data.get(key) if isinstance(data, Mapping) else None
    return data


def put(data: dict[str, Any], path: str, value: object) -> None:
    """Set the value at a path, making the sections on the way."""
    *parents, last = location_of(path)
    section: Any = data
    for key in parents:
        section = section[key] if isinstance(key, int) else section.setdefault(key, {})
    section[last] = value


@cache
def fields_of(model: type[Value]) -> InputField:
    """The whole model, as a section with an empty path."""
    root = model.model_json_schema()

    def shapes(schema: _Schema) -> Iterator[_Schema]:
        if "$ref" in schema:
            yield from shapes(root["$defs"][schema["$ref"].rpartition("/")[2]])
        elif members := schema.get("anyOf") or schema.get("oneOf"):
            yield from (shape for member in members for shape in shapes(member))
        elif schema.get("type") != "null":
            yield schema

    def children(models: list[_Schema], path: str) -> tuple[InputField, ...]:
        """Alternative models are merged, and their tags become one choice."""
        merged: dict[str, InputField] = {}
        for each in models:
            for key, schema in each["properties"].items():
                required = all(key in other.get("required", ()) for other in models)
                found = field(schema, f"{path}.{key}".removeprefix("."), required)
                if earlier := merged.get(key):
                    found = replace(
                        found,
                        options=earlier.options + found.options,
                        description=f"{earlier.description}; {found.description}",
                    )
                merged[key] = found
        return tuple(merged.values())

    def field(schema: _Schema, path: str, required: bool) -> InputField:
        found = [*shapes(schema)]
        shape = found[0]
        plain = InputField(path, "number", schema.get("description", ""), required)
        if "properties" in shape:
            return replace(plain, kind="section", children=children(found, path))
        if shape["type"] == "array":
            rows = [*shapes(shape["items"])]
            if "properties" in rows[0]:
                return replace(plain, kind="table", children=children(rows, path))
            return _limited(replace(plain, kind="numbers"), rows[0])
        if shape["type"] == "object":
            years = shape.get("minProperties", 0)
            mapping = replace(plain, kind="series" if years else "amounts", years=years)
            return _limited(mapping, shape["additionalProperties"])
        if shape["type"] == "boolean":
            return replace(plain, kind="flag")
        options = tuple(shape.get("enum", [shape["const"]] if "const" in shape else ()))
        kind: Kind = "text" if shape["type"] == "string" else "number"
        return _limited(replace(plain, kind=kind, options=options), shape)

    return field(root, "", required=True)


def _limited(field: InputField, schema: _Schema) -> InputField:
    limits = (schema.get("minimum", schema.get("exclusiveMinimum")), schema.get("maximum"))
    lowest, highest = (None if limit is None else exact(limit) for limit in limits)
    return replace(field, lowest=lowest, highest=highest)
