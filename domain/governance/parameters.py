"""Changing a calculator's parameters, and telling two sets of them apart."""

from collections.abc import Iterator, Mapping
from typing import Any

from ratingbook.domain.values import Value


class Difference(Value):
    path: str
    before: Any
    after: Any


def merged(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """Mappings merge key by key. Anything else, a table's list of rows too, is replaced whole."""
    result = dict(base)
    for name, change in changes.items():
        old = result.get(key := str(name))
        both_mappings = isinstance(old, Mapping) and isinstance(change, Mapping)
        result[key] = merged(result[key], change) if both_mappings else change
    return result


def narrowed(whole: Any, changes: Any) -> Any:
    """The part of `whole` that `changes` speaks of: the changes, in their validated spelling."""
    if isinstance(whole, Mapping) and isinstance(changes, Mapping):
        keys = {str(name): change for name, change in changes.items()}
        if keys.keys() <= whole.keys():
            return {key: narrowed(whole[key], change) for key, change in keys.items()}
    return whole


def differences(before: Any, after: Any, path: str = "") -> Iterator[Difference]:
    if isinstance(before, Mapping) and isinstance(after, Mapping):
        for key in {**before, **after}:
            yield from differences(before.get(key), after.get(key), f"{path}.{key}".lstrip("."))
    elif isinstance(before, list) and isinstance(after, list) and len(before) == len(after):
        for index, pair in enumerate(zip(before, after, strict=True)):
            yield from differences(*pair, path=f"{path}[{index}]")
    elif before != after:
        yield Difference(path=path, before=before, after=after)
