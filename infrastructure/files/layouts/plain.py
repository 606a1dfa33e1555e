"""Any table with a subject, a date and a grade."""

import re
from collections.abc import Callable
from datetime import date
from functools import lru_cache
from typing import Any

from ratingbook.application.importing.rows import HistoryRow, RowSubject, as_row
from ratingbook.domain.scales import BUILT_IN_SCALES
from ratingbook.infrastructure.files import words
from ratingbook.infrastructure.files.cells import (
    Unreadable,
    code,
    doubts_about,
    identifier,
    isin_in,
    name,
    optional,
    taxpayer_number,
    zero_padded,
)
from ratingbook.infrastructure.files.layouts.combined import combined
from ratingbook.infrastructure.files.layouts.layout import (
    Columns,
    Layout,
    RowReader,
    no_date,
    optional_date,
)
from ratingbook.infrastructure.files.layouts.plain_names import NAMES
from ratingbook.infrastructure.files.rating_cells import (
    WITHDRAWN,
    RatingCell,
    holds_a_grade,
    read_rating,
)

_IDENTIFYING = (
    *("subject", "isin", "instrument", "instrument_name", "issuer", "entity", "id", "lei"),
    *("issuer_name", "name"),
)
_ABOUT_SUBJECT = (*_IDENTIFYING, "kind", "country")
_ABOUT_ACTION = (
    *("grade", "action", "status", "outlook", "watch", "decision_by", "withdrawal_reason"),
    *("agency", "scale", "term", "currency", "debt_class", "issuer_paid", "solicited"),
)
_DASH = re.compile(r"\s*[-‐‑–—−]+\s*")
_DASHES = "The row has dashes in place of its ratings, which is read as a withdrawal."
_NO_GRADE = "The row gives no grade, so the rating keeps its last."
_BLANK = HistoryRow(0, None, RowSubject("", ""), date.min, "")
_FROM_GRADE = HistoryRow._fields.index("grade")
# By a column's name: what gives back the leading zeros that a spreadsheet drops.
_PADDED: dict[str, Callable[[str], str]] = {
    "инн": taxpayer_number,
    "inn": taxpayer_number,
    "cusip": lambda cell: zero_padded(code(cell), 9),
}


def _reader(columns: Columns) -> RowReader:
    about_subject = [field for field in _ABOUT_SUBJECT if field in columns.indexes]
    if _id_numbers_the_rows(columns):
        about_subject.remove("id")
    padded = {f: pad for f in about_subject if (pad := _PADDED.get(columns.names[f].casefold()))}
    is_bare = not padded and about_subject in (["subject"], ["entity"], ["id"])
    subject_cells = columns.picker(*about_subject, "", "")  # two at least, to get a tuple
    action_cells = columns.picker(*_ABOUT_ACTION)
    on_at, grade_at, dates = columns.index("on"), columns.index("grade"), columns.dates("on")
    read_on, has_instruments = dates.read, "instrument_name" in columns.indexes

    @lru_cache(maxsize=2**17)  # a file in date order comes back to each subject late
    def read_subject(cells: tuple[str, ...]) -> tuple[RowSubject, tuple[str, ...]]:
        if is_bare and (key := identifier(cells[0])):  # the usual case, and twice as fast
            return RowSubject(key, key), doubts_about(key)
        said = dict(zip(about_subject, cells, strict=False))
        return _subject(said | {field: pad(said[field]) for field, pad in padded.items()})

    @lru_cache(maxsize=2**14)
    def read_action(cells: tuple[str, ...]) -> tuple[str | None, tuple[Any, ...]]:
        """The agency, and the fields of a `HistoryRow` from `grade` on."""
        row = _action(dict(zip(_ABOUT_ACTION, cells, strict=True)), columns)
        return row.agency, row[_FROM_GRADE:]

    def read(line: int, cells: list[str]) -> HistoryRow:
        subject, unread = read_subject(subject_cells(cells))
        if (on := read_on(cells[on_at])) is None:
            raise no_date(cells[on_at], dates)
        try:
            agency, fields = read_action(action_cells(cells))
        except Unreadable:
            if not _is_row_of_dashes(cells, columns):
                raise
            cells[grade_at] = WITHDRAWN
            return read(line, cells)._replace(assumed=(_DASHES,))
        row = as_row((line, agency, subject, on, *fields))
        if unread:
            row = row._replace(unread=unread + row.unread)
        if has_instruments and not row.term and subject.issuer:
            term = words.term_implied(subject.name, row.last_grade or row.grade)
            return row._replace(term=term) if term else row
        return row

    return read


def _action(cell: dict[str, str], columns: Columns) -> HistoryRow:
    """A row that still lacks its line, subject and date."""
    unread: list[str] = []
    beside = [
        words.action_cell(cell["action"], unread),
        words.status_cell(cell["status"], unread),
        words.watch_cell(cell["watch"], unread),
        words.outlook_cell(cell["outlook"], unread),
    ]
    ends = any(each.action == "withdraw" for each in beside)
    keeps_grade = beside[0].action in (None, "affirm", "outlook", "watch") and any(
        each.outlook or each.on_watch for each in beside
    )
    has_no_grade = not optional(cell["grade"]) and (ends or keeps_grade)
    rating = RatingCell("") if has_no_grade else read_rating(cell["grade"])
    fields = combined(cell["grade"], rating, beside, withdrawal_wins=True)
    if has_no_grade and not ends:
        fields["assumed"] += (_NO_GRADE,)
    if reason := words.WITHDRAWAL_REASON.read(cell["withdrawal_reason"], unread):
        fields["withdrawal_reason"] = reason
    if (solicited := words.YES_OR_NO.read(cell["solicited"], unread)) is not None:
        fields["solicited"] = solicited
    scale, debt_class = optional(cell["scale"]), name(optional(cell["debt_class"]))
    heading = columns.names["grade"]
    named = (words.term_named(text) for text in (cell["term"], debt_class, scale, heading))
    return _BLANK._replace(
        **fields,
        agency=optional(cell["agency"]) or rating.agency,
        decision_by=optional_date(
            cell["decision_by"], columns.dates("decision_by"), "date of decision", unread
        ),
        scale=scale.lower() if scale.lower() in BUILT_IN_SCALES else name(scale) or None,
        term=next(filter(None, named), None) or words.TERM.read(cell["term"], unread),
        currency=words.CURRENCY.read(cell["currency"], unread) or words.currency_named(heading),
        debt_class=debt_class or None,
        issuer_paid=words.YES_OR_NO.read(cell["issuer_paid"], unread),
        unread=(*rating.unread, *unread),
        member=columns.member,
    )


def _is_row_of_dashes(cells: list[str], columns: Columns) -> bool:
    """One dash may be a gap in the data. Several, and no rating anywhere, say that none is left."""
    about_subject = {columns.index(field) for field in _ABOUT_SUBJECT}
    others = [cell for index, cell in enumerate(cells) if index not in about_subject]
    return (
        _DASH.fullmatch(cells[columns.index("grade")]) is not None
        and sum(_DASH.fullmatch(cell) is not None for cell in others) > 1
        and not any(map(holds_a_grade, others))
    )


def _id_numbers_the_rows(columns: Columns) -> bool:
    """Whether `id` only counts upwards while a name comes back, and so identifies nobody."""
    id_at, name_at = columns.index("id"), max(map(columns.index, ("name", "issuer_name")))
    if min(id_at, name_at) < 0:
        return False
    numbered = (cells for _, cells in columns.body() if cells[id_at].strip().isdecimal())
    names, count = set(), 0
    for count, cells in enumerate(numbered, 1):
        if cells[id_at].strip() != str(count):
            return False
        names.add(cells[name_at])
    return len(names) < count


def _subject(cells: dict[str, str]) -> tuple[RowSubject, tuple[str, ...]]:
    """Without a `subject` column, a row rates its instrument if it has one, else its entity."""
    cell = dict.fromkeys(_ABOUT_SUBJECT, "") | cells
    unread: list[str] = []
    isin, lei = isin_in(cell["isin"], unread), code(cell["lei"])
    instrument_name = name(optional(cell["instrument_name"]))
    own_name, entity_name = instrument_name or name(cell["name"]), name(cell["issuer_name"])
    if "subject" in cells:
        key = identifier(cell["subject"])
        issuer = identifier(optional(cell["issuer"])) or (isin and entity_name)
    else:
        instrument = identifier(optional(cell["instrument"]))
        if "issuer" in cells or "entity" in cells:
            entity = identifier(cell["issuer"] or cell["entity"])
        elif "id" in cells and not (isin or instrument or instrument_name):
            entity = identifier(cell["id"])
        else:
            entity = lei or entity_name or ("" if isin or instrument else name(cell["name"]))
        if not instrument and instrument_name not in ("", entity, entity_name):
            # Other issuers have "Senior notes" too.
            instrument = f"{entity}:{instrument_name}" if entity else instrument_name
        key, issuer = isin or instrument or entity, entity
        own_name = own_name or instrument
    if not key:
        raise Unreadable("the subject is empty")

    unread += doubts_about(key) or doubts_about(issuer)
    kind = words.KIND.read(cell["kind"], unread) or "other"
    country = optional(cell["country"])
    is_issue = bool(issuer) and issuer not in (key, own_name if not isin else "")
    subject = RowSubject(
        key,
        own_name or (not is_issue and entity_name) or key,
        kind,
        issuer if is_issue else None,
        entity_name or issuer if is_issue else None,
        lei or None,
        isin or None,
        (country.upper() if len(country) == 2 else country) or None,
    )
    return subject, tuple(unread)


PLAIN = Layout("plain table", NAMES, _IDENTIFYING, _reader, names_are_loose=True)
