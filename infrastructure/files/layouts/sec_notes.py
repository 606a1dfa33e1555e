"""What 17g-7(b) has no element for, carried at the end of the free-text announcement.

A note reads `[ratingbook {"withdrawal_reason": "expired"}]`. It lists each field that the
standard elements would give back wrongly, so that an export imports again as it was.
"""

import json
from functools import cache, lru_cache
from typing import Any, get_type_hints

from pydantic import TypeAdapter

from ratingbook.application.importing.rows import HistoryRow, RowSubject
from ratingbook.infrastructure.files.cells import quoted

_OPENING = "[ratingbook "
_SUBJECT = "subject."
_ROW_FIELDS = HistoryRow._fields[HistoryRow._fields.index("grade") : -2]


def write(meant: HistoryRow, read: HistoryRow) -> str:
    """The note that turns `read` into `meant`, or nothing if they already agree."""
    if not (differences := _differences(meant, read)):
        return ""
    text = json.dumps(differences, ensure_ascii=False, default=str)
    if not text.isprintable():
        text = json.dumps(differences, default=str)
    return f"{_OPENING}{text}]"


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


def _differences(meant: HistoryRow, read: HistoryRow) -> dict[str, object]:
    of_subject = zip(RowSubject._fields, meant.subject, read.subject, strict=True)
    differences = {_SUBJECT + field: right for field, right, got in of_subject if right != got}
    for field in _ROW_FIELDS:
        if getattr(meant, field) != getattr(read, field):
            differences[field] = getattr(meant, field)
    return dict(differences)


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
