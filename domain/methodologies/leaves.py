"""The single values in a calculator's inputs, found from the input model and its JSON Schema."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from ratingbook.domain.methodologies.numbers import exact
from ratingbook.domain.values import Value

Location = tuple[str | int, ...]
Choice = str | bool | Fraction
_Schema = Mapping[str, Any]


@dataclass(frozen=True)
class ChoiceLeaf:
    """A flag, a grade or one of a few words or numbers. `options` are in their listed order."""

    location: Location
    present: Choice
    options: tuple[Choice, ...]


@dataclass(frozen=True)
class NumberLeaf:
    """A number, with the limits of its field if it has any."""

    location: Location
    present: Fraction
    lowest: Fraction | None
    highest: Fraction | None


Leaf = ChoiceLeaf | NumberLeaf


def leaves(inputs: Value) -> Iterator[Leaf]:
    """Each number and choice that has a value, if only a default. A series gives its latest
    year, and a list of observations its lowest and its highest. Free text gives nothing."""
    root = type(inputs).model_json_schema(by_alias=False)

    def walk(value: object, schema: _Schema, location: Location) -> Iterator[Leaf]:
        schema = next(each for each in schema.get("anyOf", [schema]) if each.get("type") != "null")
        if "$ref" in schema:
            schema = root["$defs"][schema["$ref"].rpartition("/")[2]]
        match value:
            case Value():
                for name, item in value:
                    yield from walk(item, schema["properties"][name], (*location, name))
            case Mapping():
                is_series = all(isinstance(key, int) for key in value)
                for key in sorted(value)[-1:] if is_series else sorted(value):
                    yield from walk(value[key], schema["additionalProperties"], (*location, key))
            case list() | tuple():
                for index in _worth_trying(value):
                    yield from walk(value[index], schema["items"], (*location, index))
            case bool():
                yield ChoiceLeaf(location, value, (False, True))
            case str() if "enum" in schema:
                yield ChoiceLeaf(location, value, tuple(schema["enum"]))
            case int() | Fraction() if "enum" in schema:
                yield ChoiceLeaf(location, Fraction(value), tuple(map(exact, schema["enum"])))
            case int() | Fraction():
                limits = (
                    schema.get("minimum", schema.get("exclusiveMinimum")),
                    schema.get("maximum"),
                )
                lowest, highest = (None if limit is None else exact(limit) for limit in limits)
                yield NumberLeaf(location, Fraction(value), lowest, highest)

    return walk(inputs, root, ())


def _worth_trying(items: Sequence[Any]) -> Sequence[int]:
    if items and all(isinstance(item, Fraction) for item in items):
        return sorted({items.index(min(items)), items.index(max(items))})
    return range(len(items))


def replaced(inputs: Any, location: Location, value: object) -> object:
    """Data to validate, with one value changed. The sections that it leaves alone stay as
    validated models, which are not checked again."""
    if not location:
        return value
    key, rest = location[0], location[1:]
    if isinstance(inputs, Value):
        fields = type(inputs).model_fields
        data = {name: getattr(inputs, name) for name in inputs.model_fields_set}
        data[str(key)] = replaced(getattr(inputs, str(key)), rest, value)
        return {fields[name].alias or name: item for name, item in data.items()}
    copy: Any = dict(inputs) if isinstance(inputs, Mapping) else list(inputs)
    copy[key] = replaced(inputs[key], rest, value)
    return copy
