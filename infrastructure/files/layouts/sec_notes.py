"""Notes of what 17g-7(b) has no element for, so that an export imports again as it was.

A note is a JSON object, such as `{"withdrawal_reason": "expired"}`, of each field that the
standard elements would give back wrongly. `xbrl_notes` keeps them outside the elements.
Release 0.1.0 wrote each at the end of the announcement, as `[ratingbook {...}]`.
"""

import json
from collections.abc import Iterable
from functools import cache, lru_cache
from typing import Any, get_type_hints

from pydantic import TypeAdapter

from ratingbook.application.importing.rows import HistoryRow, RowSubject
from ratingbook.infrastructure.files.cells import quoted

_OPENING = "[ratingbook "
_SUBJECT = "subject."
_FIELDS = HistoryRow._fields
_ROW_FIELDS = (*_FIELDS[_FIELDS.index("grade") : _FIELDS.index("unread")], "term")


def on_subject(meant: RowSubject, read: RowSubject) -> str:
    """The part of a note that turns `read` into `meant`; empty if they already agree."""
    both = zip(RowSubject._fields, meant, read, strict=True)
    return _members((_SUBJECT + field, right) for field, right, got in both if right != got)


def on_action(meant: HistoryRow, read: HistoryRow) -> str:
    """The same for the rest of the row."""
    both = ((field, getattr(meant, field), getattr(read, field)) for field in _ROW_FIELDS)
    return _members((field, right) for field, right, got in both if right != got)


def joined(*parts: str) -> str:
    return f"{{{', '.join(filter(None, parts))}}}" if any(parts) else ""


def _members(differences: Iterable[tuple[str, object]]) -> str:
    """One printable line, in which nothing can end a processing instruction."""
    members = dict(differences)
    text = json.dumps(members, ensure_ascii=False, default=str)
    if not text.isprintable():
        text = json.dumps(members, default=str)
    return text[1:-1].replace(">", "\\u003e").replace("\x7f", "\\u007f")


def split(announcement: str) -> tuple[str, str | None]:
    """The announcement's own words, and its note."""
    own, opening, note = announcement.rstrip().partition(_OPENING)
    return (own, note[:-1]) if opening and note.endswith("}]") else (announcement, None)


def apply(note: str, row: HistoryRow) -> HistoryRow:
    try:
        of_subject, of_row = _parsed(note)
    except (ValueError, KeyError, AttributeError, RecursionError):
        return row._replace(unread=(*row.unread, f"The note {quoted(note)} is damaged."))
    return row._replace(subject=row.subject._replace(**of_subject), **of_row)


@lru_cache(maxsize=1024)
def _parsed(note: str) -> tuple[dict[str, Any], dict[str, Any]]:
    of_subject, of_row = {}, {}
    for key, written in json.loads(note).items():
        value = _validators()[key].validate_json(json.dumps(written))
        if value == "":
            raise ValueError(key)
        if key.startswith(_SUBJECT):
            of_subject[key.removeprefix(_SUBJECT)] = value
        else:
            of_row[key] = value
    return of_subject, of_row


@cache
def _validators() -> dict[str, TypeAdapter[Any]]:
    row_types = get_type_hints(HistoryRow)
    types = {_SUBJECT + field: each for field, each in get_type_hints(RowSubject).items()}
    types |= {field: row_types[field] for field in _ROW_FIELDS}
    return {key: TypeAdapter(each) for key, each in types.items()}
