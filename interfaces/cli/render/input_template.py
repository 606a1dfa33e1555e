"""A commented YAML file of inputs, written from their JSON Schema and an example."""

import json
import re
import textwrap
from collections.abc import Iterator, Mapping
from typing import Any

Schema = Mapping[str, Any]

_PLAIN = re.compile(r"-?[0-9]+(\.[0-9]+)?|[A-Za-z]([\w +()-]*[\w+()-])?")
_KEYWORDS = {"true", "false", "null", "yes", "no", "on", "off", "y", "n"}


def template_of(methodology: str, schema: Schema, example: Mapping[str, Any]) -> str:
    lines = [
        f"## Inputs to {methodology}. The figures are invented: replace every one.",
        '## A line that starts with "# " is an optional input. Remove that mark to give it.',
        f"## Run it with: ratingbook calc {methodology} FILE",
    ]
    for line in _Writer(schema).mapping(schema, example, top=True):
        lines.append(line.rstrip())
    return "\n".join(lines)


class _Writer:
    def __init__(self, schema: Schema) -> None:
        self._definitions = schema.get("$defs", {})

    def mapping(self, schema: Schema, given: Mapping[str, Any], top: bool = False) -> Iterator[str]:
        """Every key that it can have. One that is neither given nor required is commented out."""
        for key, field in schema["properties"].items():
            if top:
                yield ""
            described = field.get("description", "")
            yield from textwrap.wrap(described, 90, initial_indent="## ", subsequent_indent="## ")
            lines = self._entry(key, field, given.get(key))
            wanted = key in given or key in schema.get("required", ())
            yield from lines if wanted else _prefixed("# ", lines)

    def _entry(self, key: str, field: Schema, value: Any) -> Iterator[str]:
        shapes = [*self._shapes(field)]
        models = [shape for shape in shapes if "properties" in shape]
        lists = [each for shape in shapes for each in self._shapes(shape.get("items", {}))]
        if models and value != {}:
            chosen = next(model for model in models if _fits(model, value or {}))
            yield f"{key}:"
            yield from _prefixed("  ", self.mapping(chosen, value or {}))
            for other in (model for model in models if model is not chosen):
                yield "  ## Or, in place of the keys above:"
                yield from _prefixed("  # ", self.mapping(other, {}))
        elif lists and "properties" in lists[0] and value != []:
            first, *others = value or [{}]
            yield f"{key}:"
            yield "  -"
            yield from _prefixed("    ", self.mapping(lists[0], first))
            yield from (f"  - {_inline(item)}" for item in others)
        else:
            value = field.get("const", value)
            yield f"{key}:" if value is None else f"{key}: {_inline(value)}"

    def _shapes(self, field: Schema) -> Iterator[Schema]:
        """What a field may be, with references and unions opened up."""
        if "$ref" in field:
            yield from self._shapes(self._definitions[field["$ref"].rpartition("/")[2]])
        elif options := field.get("anyOf") or field.get("oneOf"):
            for option in options:
                yield from self._shapes(option)
        else:
            yield field


def _fits(model: Schema, value: Mapping[str, Any]) -> bool:
    """A member of a tagged union fits the value that has its tag."""
    fields = model["properties"]
    return all(key in fields and fields[key].get("const", v) == v for key, v in value.items())


def _prefixed(prefix: str, lines: Iterator[str]) -> Iterator[str]:
    return (prefix + line for line in lines)


def _inline(value: object) -> str:
    """The example's numbers are decimal strings, which read best without quotes."""
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{_inline(k)}: {_inline(v)}" for k, v in value.items()) + "}"
    if isinstance(value, list):
        return f"[{', '.join(map(_inline, value))}]"
    if isinstance(value, str) and _PLAIN.fullmatch(value) and value.lower() not in _KEYWORDS:
        return value
    return json.dumps(value, ensure_ascii=False)
