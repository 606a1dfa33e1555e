"""The single values in a calculator's inputs, each with the values that it could take."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from ratingbook.domain.methodologies.fields import InputField, fields_of
from ratingbook.domain.methodologies.numbers import exact
from ratingbook.domain.values import Value

Location = tuple[str | int, ...]
Choice = str | bool | Fraction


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
    return _leaves(inputs, fields_of(type(inputs)), ())


def _leaves(value: object, field: InputField, location: Location) -> Iterator[Leaf]:
    match value:
        case Value():
            for name, item in value:
                if child := field.find(type(value).model_fields[name].alias or name):
                    yield from _leaves(item, child, (*location, name))
        case Mapping():
            for key in sorted(value)[-1:] if field.kind == "series" else sorted(value):
                yield from _leaves(value[key], field, (*location, key))
        case list() | tuple():
            for index in _worth_trying(value):
                yield from _leaves(value[index], field, (*location, index))
        case bool():
            yield ChoiceLeaf(location, value, (False, True))
        case str() if field.options:
            yield ChoiceLeaf(location, value, tuple(map(str, field.options)))
        case int() | Fraction() if field.options:
            yield ChoiceLeaf(location, Fraction(value), tuple(map(exact, field.options)))
        case int() | Fraction():
            yield NumberLeaf(location, Fraction(value), field.lowest, field.highest)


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
