"""The only ways in which text and JSON reach the terminal. Neither lets a control code through."""

import json
import os
import re
import shutil
import sys
import textwrap
from collections.abc import Iterator
from typing import Any

# Control codes, the marks that reorder a line, and the halves of characters that bad bytes leave.
_UNSAFE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_KEPT_IN_MEMORY = 8 * 2**20


def harmless(text: str) -> str:
    """Control codes are spelt out, so that a terminal shows them and does not obey them."""
    return _UNSAFE.sub(lambda found: f"\\u{ord(found[0]):04x}", text.replace("\r\n", "\n"))


def say(text: str = "") -> None:
    """To standard output, as it is."""
    print(harmless(text))


def screen_width() -> int | None:
    """None in a pipe or a file, unless COLUMNS says how wide its reader is."""
    has_width = sys.stdout.isatty() or os.environ.get("COLUMNS")
    return shutil.get_terminal_size().columns if has_width else None


def paragraph(text: str, first: str = "", rest: str | None = None) -> None:
    """To standard output, wrapped between words. `first` and `rest` start the lines."""
    rest = " " * len(first) if rest is None else rest
    width = min(screen_width() or 80, 120)
    wrapper = textwrap.TextWrapper(width, first, rest, break_long_words=False)
    wrapper.break_on_hyphens = False
    for line in harmless(text).split("\n"):
        say(wrapper.fill(line))
        wrapper.initial_indent = rest


def note(text: str) -> None:
    """To standard error: what is said about the result, and is no part of it."""
    print(harmless(text), file=sys.stderr)


def write_json(value: object) -> None:
    """One JSON value. An iterator among a dict's values is written as a list, in flat memory.

    Nothing is printed until all of it is known, so an error leaves no half of a value behind.
    """
    from tempfile import SpooledTemporaryFile

    from pydantic_core import to_jsonable_python

    in_ascii = (sys.stdout.encoding or "").lower() != "utf-8"
    encoder = json.JSONEncoder(ensure_ascii=in_ascii, default=to_jsonable_python)
    with SpooledTemporaryFile(_KEPT_IN_MEMORY, "w+", encoding="utf-8") as spool:
        for piece in _pieces(value, encoder):
            spool.write(harmless(piece))
        spool.write("\n")
        spool.seek(0)
        shutil.copyfileobj(spool, sys.stdout)


def _pieces(value: Any, encoder: json.JSONEncoder) -> Iterator[str]:
    if isinstance(value, Iterator):
        yield "["
        for index, item in enumerate(value):
            yield f"{',' if index else ''}\n{encoder.encode(item)}"
        yield "]"
    elif isinstance(value, dict) and any(isinstance(each, Iterator) for each in value.values()):
        for index, (key, each) in enumerate(value.items()):
            yield f"{', ' if index else '{'}{encoder.encode(key)}: "
            yield from _pieces(each, encoder)
        yield "}"
    else:
        yield encoder.encode(value)


def counted(count: int, noun: str) -> str:
    """`1 rating`, `1,200 ratings`."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
