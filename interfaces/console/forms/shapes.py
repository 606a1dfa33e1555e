"""Convert a JSON Schema to a `Shape`: a tree of the kinds of field that a form can show."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from pydantic import BaseModel

from ratingbook.interfaces.console.wording import label

Schema = Mapping[str, Any]
Kind = Literal[
    "text",
    "prose",
    "number",
    "integer",
    "date",
    "choice",
    "flag",
    "section",
    "union",
    "list",
    "mapping",
    "series",
]

Picks = Literal["entity", "subject", "rating"]

# Text fields with these names hold an id, so people may type a name in them.
_PICKS: dict[str, Picks] = {
    **dict.fromkeys(("entity", "issuer", "guarantor", "parent"), "entity"),
    "subject": "subject",
    "rating": "rating",
    "ratings": "rating",
}
_LABELS = {"on": "Date", "email": "E-mail", "exception": "Reason for the exception"}
_LONGEST_LINE = 500
_MOST_ROWS = 1000


@dataclass(frozen=True)
class Shape:
    """`parts` are a section's fields, a union's variants, or a collection's one kind of item."""

    kind: Kind
    name: str = ""
    label: str = ""
    help: str = ""
    required: bool = False
    nullable: bool = False
    default: Any = None
    choices: tuple[Any, ...] = ()
    choice_labels: Mapping[str, str] = field(default_factory=dict)
    picks: Picks | None = None
    percent: bool = False
    blank: str = ""  # what it means to choose nothing
    parts: tuple["Shape", ...] = ()
    tag: str = ""  # the field that names a union's variant
    least: int = 0
    most: int = _MOST_ROWS

    def only(self, *names: str) -> "Shape":
        """This section with those of the named fields that it has, in that order."""
        by_name = {part.name: part for part in self.parts}
        return replace(self, parts=tuple(by_name[name] for name in names if name in by_name))

    def without(self, *names: str) -> "Shape":
        return replace(self, parts=tuple(part for part in self.parts if part.name not in names))

    def with_field(self, name: str, **changes: Any) -> "Shape":
        parts = (replace(part, **changes) if part.name == name else part for part in self.parts)
        return replace(self, parts=tuple(parts))

    def offering(self, name: str, choices: Sequence[str] | Mapping[str, str]) -> "Shape":
        """Turn a text field into a choice, if there is any. A mapping gives each choice a label."""
        if not choices:
            return self
        labels = choices if isinstance(choices, Mapping) else {}
        changes = {"choices": tuple(choices), "choice_labels": labels, "picks": None}
        return self.with_field(name, kind="choice", **changes)


def shape_of(source: Schema | type[BaseModel]) -> Shape:
    schema = source if isinstance(source, Mapping) else source.model_json_schema()
    return _shape(schema, schema.get("$defs", {}), "", required=True)


def _shape(schema: Schema, definitions: Schema, name: str, required: bool) -> Shape:
    options = schema.get("anyOf", ())
    if options:
        schema = {**next(each for each in options if each.get("type") != "null"), **schema}
    if "$ref" in schema:
        schema = {**definitions[schema["$ref"].rpartition("/")[2]], **schema}
    shape = Shape(
        kind=_kind(schema),
        name=name,
        label=_LABELS.get(name) or label(name),
        help=schema.get("description", ""),
        required=required,
        nullable=any(each.get("type") == "null" for each in options),
        default=schema.get("default"),
        choices=tuple(schema.get("enum", ())),
        picks=_PICKS.get(name) if _kind(schema) == "text" else None,
        percent=name.endswith("_pct"),
        least=schema.get("minItems", schema.get("minProperties", 0)),
        most=schema.get("maxItems", schema.get("maxProperties", _MOST_ROWS)),
    )
    match shape.kind:
        case "section":
            needed = schema.get("required", ())
            fields = schema["properties"].items()
            parts = [_shape(each, definitions, key, key in needed) for key, each in fields]
        case "union":
            tag, variants = (schema["discriminator"][key] for key in ("propertyName", "mapping"))
            named = {reference: key for key, reference in variants.items()}
            parts = [
                _shape(each, definitions, named[each["$ref"]], True).without(tag)
                for each in schema["oneOf"]
            ]
            shape = replace(shape, tag=tag)
        case "list":
            parts = [_shape(schema["items"], definitions, name, True)]
        case "mapping" | "series":
            item = schema.get("additionalProperties")
            parts = [_shape(item if isinstance(item, Mapping) else {}, definitions, name, True)]
        case _:
            parts = []
    return replace(shape, parts=tuple(parts))


def _kind(schema: Schema) -> Kind:
    if "discriminator" in schema:
        return "union"
    if "enum" in schema:
        return "choice"
    match schema.get("type"):
        case "object" if "properties" in schema:
            return "section"
        case "object":
            return "series" if "pattern" in schema.get("propertyNames", ()) else "mapping"
        case "array":
            return "list"
        case "boolean":
            return "flag"
        case "integer":
            return "integer"
        case "number" | ["number", "string"]:
            return "number"
    if schema.get("format") == "date":
        return "date"
    return "prose" if schema.get("maxLength", 0) > _LONGEST_LINE else "text"
