"""Any table with a subject, a date and a grade."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

from ratingbook.application.importing.rows import HistoryRow, RowSubject
from ratingbook.domain.scales import BUILT_IN_SCALES
from ratingbook.infrastructure.files import words
from ratingbook.infrastructure.files.cells import (
    Unreadable,
    code,
    identifier,
    name,
    optional,
    taxpayer_number,
    zero_padded,
)
from ratingbook.infrastructure.files.layouts.layout import (
    Columns,
    Layout,
    RowReader,
    no_date,
    optional_date,
)
from ratingbook.infrastructure.files.layouts.plain_names import NAMES

_IDENTIFYING = (
    *("subject", "instrument", "isin", "issuer", "entity", "id", "lei"),
    *("name", "instrument_name", "issuer_name"),
)
_ABOUT_SUBJECT = (*_IDENTIFYING, "kind", "country")
_ABOUT_ACTION = (
    *("action", "outlook", "watch", "decision_by", "withdrawal_reason"),
    *("scale", "currency", "debt_class", "issuer_paid", "solicited"),
)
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
    on_at, grade_at, agency_at = map(columns.index, ("on", "grade", "agency"))
    read_on, read_decision_by = columns.dates("on"), columns.dates("decision_by")
    read_agency = lru_cache(maxsize=64)(lambda cell: optional(cell) or None)
    member = columns.member

    @lru_cache(maxsize=2**17)  # a file in date order comes back to each subject late
    def read_subject(cells: tuple[str, ...]) -> tuple[RowSubject, tuple[str, ...]]:
        if is_bare and (key := identifier(cells[0])):  # the usual case, and twice as fast
            return RowSubject(key, key), ()
        said = dict(zip(about_subject, cells, strict=False))
        return _subject(said | {field: pad(said[field]) for field, pad in padded.items()})

    @lru_cache(maxsize=4096)
    def read_action(cells: tuple[str, ...], beside: str) -> tuple[tuple[Any, ...], tuple[str, ...]]:
        """The fields of a `HistoryRow` from `action` to `details`, and what was not read."""
        action, outlook, watch, decision_by, reason, scale, currency, debt, paid, solicited = cells
        unread: list[str] = []
        claimed, implied_reason = words.action_and_reason(action, unread)
        scale = optional(scale)
        fields = (
            claimed,
            *words.outlook_and_watch(optional(outlook) or beside, watch, unread),
            optional_date(decision_by, read_decision_by, "date of decision", unread),
            words.WITHDRAWAL_REASON.read(reason, unread) or implied_reason,
            scale.lower() if scale.lower() in BUILT_IN_SCALES else name(scale) or None,
            words.CURRENCY.read(currency, unread) or "foreign",
            name(optional(debt)) or None,
            words.YES_OR_NO.read(paid, unread),
            words.YES_OR_NO.read(solicited, unread),
            (),
        )
        return fields, tuple(unread)

    def read(line: int, cells: list[str]) -> HistoryRow:
        subject, unread_of_subject = read_subject(subject_cells(cells))
        if (on := read_on(cells[on_at])) is None:
            raise no_date(cells[on_at])
        symbol, beside = words.grade_and_outlook(cells[grade_at])
        fields, unread = read_action(action_cells(cells), beside)
        start = (line, read_agency(cells[agency_at]), subject, on, symbol)
        return HistoryRow._make((*start, *fields, unread_of_subject + unread, member))

    return read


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
    isin, lei = code(cell["isin"]), code(cell["lei"])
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

    unread: list[str] = []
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


PLAIN = Layout(NAMES, _IDENTIFYING, _reader)
