"""YAML, built from the parser's events under YAML 1.2's rules for plain values.

PyYAML's own loaders follow YAML 1.1, where `NO` is false, `0123` is octal and `1.1` is inexact.
"""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import yaml

from ratingbook.infrastructure.files.cells import quoted
from ratingbook.infrastructure.files.document_values import (
    BadSyntax,
    Misread,
    exact_number,
    require_new_key,
    require_no_decimal_comma,
    require_within_limits,
)

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_WORDS = {"true": True, "false": False, "null": None, "~": None, "": None}
# A leading zero makes it an identifier, so it stays text.
_NUMBER = re.compile(r"[-+]?((0|[1-9][0-9]*)(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?")
_NUMBER_SIGN = re.compile(r"[ \t]+(#[0-9].*)")
_COMMENT = re.compile(r"(?<!\S)#.*+")
# The rest of a list or mapping of plain values.
_FLAT = re.compile(rf"""((?:[^][{{}}"'#]++|{_COMMENT.pattern})*+)[]}}]""")
# In an indent, or after a key or a list's dash. YAML takes only the plain space for one.
_ODD_SPACE = re.compile(r"(?m)^(?: *(?:- +)*(?:[\w.]+:|-)?)([\xa0\u2000-\u200a\u202f\u3000])")
_HARMLESS_TAGS = {
    None,
    *(f"tag:yaml.org,2002:{tag}" for tag in ("str", "int", "float", "bool", "null", "map", "seq")),
}
_CHARACTERS_PER_VALUE = 64  # so that aliases of one long text are bounded too


class _Anchored(NamedTuple):
    value: object
    values: int
    height: int


def parse_yaml(text: str) -> object:
    builder = _Builder(text)
    try:
        return builder.document()
    except Misread as fault:
        mark = builder.event.start_mark
        raise fault.at(mark.line + 1, mark.column + 1) from None
    except yaml.MarkedYAMLError as error:
        cause = " ".join(filter(None, (error.problem, error.context)))
        line, column = (mark.line, mark.column) if (mark := error.problem_mark) else (0, 0)
        remedy = "Indent with spaces, not tabs, and put quotes around text that holds : or #."
        invalid = BadSyntax(f"this is not valid YAML: {cause}", remedy)
        raise _odd_space(text, line + 1) or invalid.at(line + 1, column + 1) from None
    except yaml.reader.ReaderError as error:
        offset = max(text.find(chr(max(error.character, 0))), 0)
        raise BadSyntax("YAML allows no control character").at_offset(text, offset) from None


def _odd_space(text: str, last_line: int) -> Misread | None:
    """Text copied from a page or a mail has no-break spaces, which look like any other."""
    if not (found := _ODD_SPACE.search(text)):
        return None
    fault = _odd_space_fault().at_offset(text, found.start(1))
    return fault if fault.line <= last_line else None


def _odd_space_fault() -> Misread:
    return BadSyntax(
        "this is not valid YAML: it has a no-break or wide space where a plain one belongs",
        "Replace every such space. They come with text that is copied from a page or a mail.",
    )


class _Builder:
    def __init__(self, text: str) -> None:
        self._text = text
        self._events: Iterator[Any] = yaml.parse(text, _LOADER)
        self._anchors: dict[str, _Anchored] = {}
        self._values = 0
        self.event: Any = None

    def document(self) -> object:
        self._advance()
        if self._advance() is not yaml.DocumentStartEvent:
            raise Misread("there is nothing but comments", "Give a JSON or YAML file.")
        self._advance()
        value, _ = self._node(0)
        self._advance()
        if self._advance() is yaml.DocumentStartEvent:
            self._advance()
            if getattr(self.event, "value", None) != "":
                raise Misread("a second document starts here", "Keep one document in a file.")
        return value

    def _advance(self) -> type:
        self.event = next(self._events)
        return type(self.event)

    def _node(self, depth: int) -> tuple[object, int]:
        """The value that starts at the current event, and how many levels it has."""
        event, before = self.event, self._values
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                raise Misread(f"the alias *{event.anchor} names no finished anchor above it")
            anchored = self._anchors[event.anchor]
            self._count(depth + anchored.height, anchored.values)
            return anchored.value, anchored.height
        if event.tag not in _HARMLESS_TAGS:
            raise Misread(f"the tag {event.tag} is not allowed", "Remove it.")
        if isinstance(event, yaml.ScalarEvent):
            self._count(depth, 1 + len(event.value) // _CHARACTERS_PER_VALUE)
            value, height = _scalar(event), 0
            if not event.style and isinstance(value, str | None):
                self._require_whole(event)
        else:
            self._count(depth + 1, 1)
            if event.flow_style and (flat := _FLAT.match(self._text, event.end_mark.index)):
                require_no_decimal_comma(_COMMENT.sub("", flat[1]))
            is_list = isinstance(event, yaml.SequenceStartEvent)
            value, height = self._list(depth + 1) if is_list else self._mapping(depth + 1)
        if event.anchor:
            self._anchors[event.anchor] = _Anchored(value, self._values - before, height)
        return value, height

    def _list(self, depth: int) -> tuple[object, int]:
        items, tallest = [], 0
        while self._advance() is not yaml.SequenceEndEvent:
            item, height = self._node(depth)
            items.append(item)
            tallest = max(tallest, height)
        return items, tallest + 1

    def _mapping(self, depth: int) -> tuple[object, int]:
        own: dict[str, object] = {}
        tallest = 0
        while (kind := self._advance()) is not yaml.MappingEndEvent:
            if kind is not yaml.ScalarEvent:
                raise Misread("a key must be plain text")
            key = self.event.value
            if not self.event.style and key[:1].isspace():
                raise _odd_space_fault()
            require_new_key(key, own)
            self._count(depth, 1 + len(key) // _CHARACTERS_PER_VALUE)
            self._advance()
            own[key], height = self._node(depth)
            tallest = max(tallest, height)
        return _merged(own), tallest + 1

    def _require_whole(self, scalar: Any) -> None:
        """In `committee #14`, YAML takes the number and all after it for a comment."""
        if rest := _NUMBER_SIGN.match(self._text, scalar.end_mark.index):
            raise Misread(
                f"{quoted(rest[1])} would be dropped as a comment, and the text cut short",
                "Put the whole text in quotes. If it is a comment, put a space after the #.",
            )

    def _count(self, depth: int, values: int) -> None:
        self._values += values
        require_within_limits(depth, self._values)


def _scalar(event: Any) -> object:
    text: str = event.value
    if not (event.implicit[0] or (event.tag and not event.tag.endswith(":str"))):
        return text
    if text.lower() in _WORDS:
        return _WORDS[text.lower()]
    return exact_number(text) if _NUMBER.fullmatch(text) else text


def _merged(own: dict[str, object]) -> dict[str, object]:
    """`<<` brings in other mappings' keys. A mapping's own win, then the earliest."""
    sources = own.pop("<<", [])
    for source in sources if isinstance(sources, list) else [sources]:
        if not isinstance(source, dict):
            raise Misread("<< must be given a mapping, or a list of them")
        own = source | own
    return own
