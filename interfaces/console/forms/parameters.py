"""A form for a methodology's parameters, built from their present values."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from ratingbook.interfaces.console.forms.shapes import Kind, Shape
from ratingbook.interfaces.console.wording import label


def parameters_shape(parameters: Mapping[str, Any]) -> Shape:
    return _shape("parameters", [parameters])


def changed_parameters(before: Mapping[str, Any], after: Mapping[str, Any]) -> dict[str, Any]:
    """As a proposal takes them: only the keys that differ, and a changed table whole."""
    changes: dict[str, Any] = {}
    for key in {**before, **after}:
        old, new = before.get(key), after.get(key)
        if isinstance(old, Mapping) and isinstance(new, Mapping):
            if inner := changed_parameters(old, new):
                changes[key] = inner
        elif old != new:
            changes[key] = new
    return changes


def _shape(name: str, samples: Sequence[Any]) -> Shape:
    """`samples` are the values that one field must hold: several, if it is a table's column."""
    given = [each for each in samples if each is not None]
    if mappings := [each for each in given if isinstance(each, Mapping)]:
        keys = dict.fromkeys(key for each in mappings for key in each if each[key] not in ({}, []))
        parts = tuple(_shape(key, [each.get(key) for each in mappings]) for key in keys)
        return Shape("section", name, label(name), required=True, parts=parts)
    if lists := [each for each in given if isinstance(each, list)]:
        item = _shape(name, [item for each in lists for item in each])
        return Shape("list", name, label(name), parts=(item,))
    return Shape(_kind(given), name, label(name))


def _kind(given: Sequence[Any]) -> Kind:
    """Decimals are stored as text. A blank one takes a whole number or any text."""
    if given and all(isinstance(each, bool) for each in given):
        return "flag"
    if all(isinstance(each, int) for each in given):
        return "integer"
    return "number" if all(re.fullmatch(r"-?[0-9.]+", str(each)) for each in given) else "text"
