"""Convert between posted fields, a form's values as they were typed, and the API's data.

`Typed` has the structure of the data. A section is a dict, or None if it is optional and left out.
A list is a list. A mapping is a list of (key, value) pairs, so that a blank or repeated key is not
lost. Everything else is text.
"""

import re
from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any

from ratingbook.domain.errors import Fault, did_you_mean
from ratingbook.domain.methodologies.series import MOST_YEARS
from ratingbook.interfaces.console.forms.numbers import plain_number
from ratingbook.interfaces.console.forms.shapes import Shape

Typed = Any
_FLAGS = {"yes": True, "no": False}


def join(path: str, key: str | int) -> str:
    return f"{path}.{key}" if path else str(key)


def text_of(value: object) -> str:
    match value:
        case None:
            return ""
        case bool():
            return "yes" if value else "no"
        case Decimal() if value.is_finite() and abs(value.adjusted()) < 40:
            return f"{value:f}"
    return str(value)


def variant_of(shape: Shape, typed: Mapping[str, Any]) -> Shape:
    return next((each for each in shape.parts if each.name == typed.get(shape.tag)), shape.parts[0])


def from_data(shape: Shape, data: Any) -> Typed:
    """Fill a form from data, leaving out what `structure_faults` would report."""
    given = data if isinstance(data, Mapping) else {}
    match shape.kind:
        case "section" if shape.nullable and data is None:
            return None
        case "section":
            return {p.name: from_data(p, given.get(p.name)) for p in shape.parts}
        case "union":
            variant = variant_of(shape, given)
            return {shape.tag: variant.name, **from_data(variant, given)}
        case "list":
            items = data if isinstance(data, list | tuple) else [None] * _fewest(shape)
            return [from_data(shape.parts[0], item) for item in items[: shape.most]]
        case "series":
            years = [(str(key), _scalar(value)) for key, value in given.items() if _is_year(key)]
            return years[:MOST_YEARS]
        case "mapping":
            pairs = [(str(key), _scalar(value)) for key, value in given.items()]
            return pairs[: shape.most] or [("", "")] * _fewest(shape)
    return _scalar(data)


def structure_faults(shape: Shape, data: Any, path: str = "") -> Iterator[Fault]:
    """Find the parts of a file's data that the form has no field for."""
    if data is None:
        return
    if shape.kind == "list":
        if not isinstance(data, list):
            yield Fault(path, "must be a list")
        elif len(data) > shape.most:
            yield Fault(path, f"must have at most {shape.most} items")
        else:
            for index, item in enumerate(data):
                yield from structure_faults(shape.parts[0], item, join(path, index))
    elif not shape.parts:
        if isinstance(data, Mapping | list):
            yield Fault(path, "must be a single value")
    elif not isinstance(data, Mapping):
        yield Fault(path, "must be a mapping of keys to values")
    elif len(data) > shape.most:
        yield Fault(path, f"must have at most {shape.most} keys")
    elif shape.kind == "series" and (strays := [key for key in data if not _is_year(key)]):
        yield Fault(path, f"must have years as its keys, not {strays[0]}")
    elif shape.kind == "series" and len(data) > MOST_YEARS:
        yield Fault(path, f"must have at most {MOST_YEARS} years")
    elif shape.kind == "union":
        if data.get(shape.tag) != (variant := variant_of(shape, data)).name:
            names = ", ".join(each.name for each in shape.parts)
            yield Fault(join(path, shape.tag), f"must be one of {names}")
        else:
            yield from structure_faults(
                variant, {k: v for k, v in data.items() if k != shape.tag}, path
            )
    else:
        known = {part.name: part for part in shape.parts}
        for key, value in data.items():
            if part := known.get(key) if shape.kind == "section" else shape.parts[0]:
                yield from structure_faults(part, value, join(path, key))
            else:
                hint = did_you_mean(key, known)
                yield Fault(join(path, key), f"is not a known key. {hint}".strip())


def from_post(shape: Shape, posted: Mapping[str, str], path: str) -> Typed:
    """Read the posted fields, and apply the pressed button's `edit`: `add X` or `remove X`."""

    def read(part: Shape, at: str) -> Typed:
        return from_post(part, posted, at)

    def blank(part: Shape) -> Typed:
        return from_data(part, {} if part.kind == "section" else None)

    edit, text = posted.get("edit"), posted.get(path, "")
    match shape.kind:
        case "section" if shape.nullable and (not text or edit == f"remove {path}"):
            return blank(shape) if edit == f"add {path}" else None
        case "section":
            return {part.name: read(part, join(path, part.name)) for part in shape.parts}
        case "union":
            variant = variant_of(shape, {shape.tag: posted.get(join(path, shape.tag))})
            return {shape.tag: variant.name, **read(variant, path)}
        case "series":
            return _posted_series(posted, path)
        case "list" | "mapping" if path not in posted:
            return blank(shape)
        case "list" | "mapping":
            count = min(int(text), shape.most) if re.fullmatch(r"[0-9]{1,5}", text) else 0
            places = [at for i in range(count) if edit != f"remove {(at := join(path, i))}"]
            adding = edit == f"add {path}" and count < shape.most
            if shape.kind == "list":
                (item,) = shape.parts
                return [read(item, at) for at in places] + [blank(item)] * adding
            pairs = [(posted.get(f"{at}.key", "").strip(), posted.get(at, "")) for at in places]
            return pairs + [("", "")] * adding
    return text.replace("\r\n", "\n")


def to_data(shape: Shape, typed: Typed) -> Any:
    """None for what is left blank. A blank item in a list is sent, for the model to refuse."""
    match shape.kind:
        case "section" if typed is None:
            return None
        case "section":
            fields = ((part.name, to_data(part, typed[part.name])) for part in shape.parts)
            given = {name: value for name, value in fields if value is not None}
            return given if given or shape.required or shape.nullable else None
        case "union":
            return {shape.tag: typed[shape.tag], **to_data(variant_of(shape, typed), typed)}
        case "list":
            items = [to_data(shape.parts[0], item) for item in typed]
            filled = any(item is not None for item in items)
            return ["" if item is None else item for item in items] if filled else None
        case "series":
            cells = {year: to_data(shape.parts[0], text) for year, text in typed}
            return {year: value for year, value in cells.items() if value is not None} or None
        case "mapping":
            rows = ((key, to_data(shape.parts[0], text)) for key, text in typed)
            pairs = {key: "" if value is None else value for key, value in rows if key or value}
            return pairs if any(value != "" for value in pairs.values()) else None
    return _value(shape, typed.strip()) if typed.strip() else None


def _value(shape: Shape, text: str) -> object:
    """Text that is not of the field's type stays text, so that the model says what is wrong."""
    if shape.kind == "flag":
        return _FLAGS.get(text, text)
    if shape.kind in ("number", "integer"):
        text = plain_number(text, percent=shape.percent)
    if shape.kind == "integer" and re.fullmatch(r"[+-]?[0-9]{1,18}", text):
        return int(text)
    return next((choice for choice in shape.choices if text_of(choice) == text), text)


def _scalar(value: object) -> str:
    return "" if isinstance(value, Mapping | list) else text_of(value)


def _fewest(shape: Shape) -> int:
    return max(shape.least, 1) if shape.required else 0


def _is_year(key: object) -> bool:
    return bool(re.fullmatch(r"[12][0-9]{3}", str(key)))


def _posted_series(posted: Mapping[str, str], path: str) -> list[tuple[str, str]]:
    """A cell is named by its year. The grid's buttons add a year to every series at once."""
    keys = (name.removeprefix(f"{path}.") for name in posted if name.startswith(f"{path}."))
    years = sorted(map(int, filter(_is_year, keys)))[-MOST_YEARS:]
    if years and posted.get("edit") == "next-year":
        years.append(years[-1] + 1)
    if years and posted.get("edit") == "earlier-year":
        years.insert(0, years[0] - 1)
    return [(str(year), posted.get(join(path, year), "")) for year in years]
