"""SEC Rule 17g-7(b): the elements of an XBRL instance, or the columns of its CSV conversion."""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from ratingbook.application.importing.rows import Details, HistoryRow, RowSubject
from ratingbook.infrastructure.files import words
from ratingbook.infrastructure.files.cells import (
    Unreadable,
    clean,
    code,
    doubts_about,
    identifier,
    name,
    number,
    optional,
    quoted,
    zero_padded,
)
from ratingbook.infrastructure.files.dates import DateColumn
from ratingbook.infrastructure.files.layouts import sec_notes
from ratingbook.infrastructure.files.layouts.combined import combined
from ratingbook.infrastructure.files.layouts.layout import (
    Columns,
    Layout,
    RowReader,
    no_date,
    optional_date,
)
from ratingbook.infrastructure.files.phrases import Statement
from ratingbook.infrastructure.files.rating_cells import read_rating

# Each field's XBRL element comes first. The CSV conversion really does call the rate a date.
_NAMES = {
    "agency": "RAN rating_agency_name agency",
    "obligor_name": "OBNAME obligor_name",
    "obligor_identifier": "OI obligor_identifier",
    "obligor_scheme": "OIS obligor_identifier_schema obligor_identifier_scheme",
    "obligor_other_scheme": "OIOS obligor_identifier_other obligor_identifier_other_schema",
    "obligor_category": "OSC obligor_sec_category obligor_subclass",
    "obligor_industry": "OIG obligor_industry_group",
    "issuer_name": "ISSNAME issuer_name",
    "issuer_identifier": "ISI issuer_identifier",
    "issuer_scheme": "ISIS issuer_identifier_schema issuer_identifier_scheme",
    "issuer_other_scheme": "ISIOS issuer_identifier_other issuer_identifier_other_schema",
    "issuer_category": "SSC sec_category issuer_sec_category issuer_subclass subclass",
    "issuer_industry": "IG industry_group issuer_industry_group",
    "lei": "LEI legal_entity_identifier",
    "cik": "CIK central_index_key",
    "object_type": "OBT object_type_rated object_type",
    "instrument_name": "INSTNAME instrument_name",
    "cusip": "CUSIP CUSIP_number",
    "instrument_identifier": "INI instrument_identifier",
    "instrument_scheme": "INIS instrument_identifier_schema instrument_identifier_scheme",
    "instrument_other_scheme": "INIOS instrument_identifier_other "
    "instrument_identifier_other_schema",
    "coupon_type": "IRTD coupon_type",
    "coupon_rate": "CR coupon_rate coupon_date",
    "maturity_date": "MD maturity_date",
    "par_value": "PV par_value",
    "par_currency": "par_currency",  # in an instance, the unit of PV
    "issuance_date": "ISUD issuance_date",
    "debt_category": "RODC debt_category",
    "on": "RAD rating_action_date",
    "grade": "R rating",
    "issuer_paid": "IP issuer_paid issued_paid",
    "action": "RAC rating_action_class rating_action_classification rating_action action",
    "watch": "WST watch_status watch",
    "outlook": "ROL rating_outlook outlook",
    "announcement": "OAN other_announcement_type other_announcement",
    "rating_type": "RT rating_type",
    "rating_subtype": "RST rating_sub_type",
    "debt_class": "RTT rating_type_term rating_term",
}
ELEMENTS = {field: names.split()[0] for field, names in _NAMES.items()}
_FIELDS = tuple(_NAMES)
_ABOUT_SUBJECT = _FIELDS[1 : _FIELDS.index("on")]
_ABOUT_ACTION = _FIELDS[_FIELDS.index("grade") :]

CATEGORIES = (
    *("Financial", "Insurance", "Corporate", "RMBS", "CMBS", "CLO", "CDO", "ABCP"),
    *("Other ABS", "Other SFP", "Sovereign", "US Public", "INT Public"),
)
OBJECT_TYPES = ("Program", "Instrument", "Shelf", "Other")
OWN_SCHEME = "NRSRO"
# How our own exports tell apart the ratings of one subject: as rating type and subtype.
CURRENCY_TYPES = {"foreign": "Foreign currency rating", "national": "National currency rating"}
SCALE_PREFIX = "Scale "

_POINT_OR_THOUSANDS = re.compile(r"[1-9]\d{0,2}\.\d{3}")
_SPELLINGS = {word.casefold(): word for word in CATEGORIES + OBJECT_TYPES}


def _reader(columns: Columns) -> RowReader:
    subject_cells = columns.picker(*_ABOUT_SUBJECT)
    action_cells = columns.picker(*_ABOUT_ACTION)
    main_cells = columns.picker("agency", "on")
    on_dates = columns.dates("on")
    dates = {field: columns.dates(field) for field in ("maturity_date", "issuance_date")}
    has_classes = "action" in columns.indexes
    is_table = bool(columns.names)  # in XBRL a point never groups thousands

    @lru_cache(maxsize=1024)
    def read_subject(cells: tuple[str, ...]) -> tuple[RowSubject, tuple[str, ...]]:
        cell = dict(zip(_ABOUT_SUBJECT, cells, strict=True))
        subject, unread = _subject(cell, dates)
        if is_table and _POINT_OR_THOUSANDS.fullmatch(amount := clean(cell["par_value"])):
            unread += (f"The point in the par value {quoted(amount)} is read as a decimal one.",)
        return subject, unread

    def read(line: int, cells: list[str]) -> HistoryRow:
        agency, day = main_cells(cells)
        subject, unread = read_subject(subject_cells(cells))
        if (on := on_dates.read(day)) is None:
            raise no_date(day, on_dates)
        fields, note = _action(action_cells(cells), has_classes)
        row = HistoryRow(line, clean(agency) or None, subject, on, member=columns.member, **fields)
        if not row.debt_class and (category := dict(subject.details).get("debt_category")):
            row = row._replace(debt_class=category)
        if not row.term and (term := words.term_implied(row.debt_class or "", row.grade)):
            row = row._replace(term=term)
        if unread:
            row = row._replace(unread=unread + row.unread)
        return sec_notes.apply(note, row) if note else row

    return read


def _subject(
    cell: Mapping[str, str], dates: Mapping[str, DateColumn]
) -> tuple[RowSubject, tuple[str, ...]]:
    def either(field: str) -> str:
        return optional(cell[f"obligor_{field}"]) or optional(cell[f"issuer_{field}"])

    obligor_name = name(cell["obligor_name"]) or name(cell["issuer_name"])
    lei = code(cell["lei"])
    details = {
        "category": _spelt(either("category")),
        "industry": either("industry"),
        "cik": zero_padded(code(cell["cik"]), 10),
        "identifier": identifier(either("identifier")),
        "scheme": _scheme(either("other_scheme") or either("scheme")),
    }
    obligor = details["identifier"] or lei or details["cik"] or obligor_name
    if not obligor:
        raise Unreadable("it names no obligor or issuer")
    kind = words.KIND.find(details["industry"]) or words.KIND.find(details["category"]) or "other"
    subject = RowSubject(obligor, obligor_name or obligor, kind, lei=lei or None)

    unread = [*doubts_about(obligor)]
    instrument_name = name(optional(cell["instrument_name"]))
    instrument = identifier(optional(cell["instrument_identifier"]))
    cusip = zero_padded(code(cell["cusip"]), 9)
    if instrument or cusip or instrument_name:
        details |= _terms(cell, dates, unread) | {
            "instrument_identifier": instrument,
            "cusip": cusip,
        }
        parts = [instrument, cusip]
        if not instrument and not cusip:  # many instruments of one issuer share a name
            parts = [instrument_name, details["coupon_rate"], details["maturity_date"]]
        subject = subject._replace(
            id=name(":".join(filter(None, [obligor, *parts]))),
            name=instrument_name or cusip or instrument,
            issuer=obligor,
            issuer_name=subject.name,
            isin=instrument.upper() or None if details["instrument_scheme"] == "ISIN" else None,
        )
    return subject._replace(details=_details(details)), tuple(unread)


def _terms(
    cell: Mapping[str, str], dates: Mapping[str, DateColumn], unread: list[str]
) -> dict[str, str]:
    terms = {
        "object_type": _spelt(optional(cell["object_type"])),
        "instrument_scheme": _scheme(cell["instrument_other_scheme"] or cell["instrument_scheme"]),
        "coupon_type": optional(cell["coupon_type"]),
        "par_currency": code(cell["par_currency"]),
        "debt_category": optional(cell["debt_category"]),
    }
    for field in ("coupon_rate", "par_value"):
        text = optional(cell[field])
        terms[field] = (text and number(text, amount=field == "par_value")) or ""
        if text and not terms[field]:
            unread.append(f"The {field.replace('_', ' ')} {quoted(text)} is not a number.")
    for field, read in dates.items():
        terms[field] = str(optional_date(cell[field], read, field.replace("_", " "), unread) or "")
    return terms


@lru_cache(maxsize=4096)
def _action(cells: tuple[str, ...], has_classes: bool) -> tuple[dict[str, Any], str | None]:
    """The fields of a `HistoryRow` that these cells give, and our own export's note, if any."""
    symbol, paid, action_class, watch_text, outlook_text, announcement, *types = cells
    rating_type, subtype, term = (name(optional(each)) for each in types)
    announcement, note = sec_notes.split(announcement)
    announcement = optional(announcement)
    rating = read_rating(symbol)
    unread = [*rating.unread]
    announced = words.action_cell(announcement, [])
    beside = [
        words.action_cell(action_class, unread)
        if optional(action_class)
        else Statement(announced.action),
        words.watch_cell(watch_text, unread),
        words.outlook_cell(outlook_text, unread),
        Statement(on_watch=False if announced.on_watch is False else None),
    ]
    fields = combined(symbol, rating, beside, withdrawal_wins=False)
    if has_classes and not (optional(action_class) or announcement or fields["action"]):
        fields["action"] = "watch" if fields["watch"] else "outlook" if fields["outlook"] else None
    is_ours = rating_type in CURRENCY_TYPES.values()
    details = {"announcement": announcement, "rating_type": rating_type, "rating_subtype": subtype}
    fields |= {
        "scale": subtype.removeprefix(SCALE_PREFIX) or None if is_ours else None,
        "term": None if is_ours else next(filter(None, map(words.term_named, types[::-1])), None),
        "currency": words.currency_named(" ".join(types)),
        "debt_class": (term if is_ours else term or subtype or rating_type) or None,
        "issuer_paid": words.YES_OR_NO.read(paid, unread),
        "details": _details(details | dict(fields["details"])),
        "unread": tuple(unread),
    }
    return fields, note


def _details(values: Mapping[str, str]) -> Details:
    return tuple(sorted(pair for pair in values.items() if pair[1]))


def _spelt(word: str) -> str:
    return _SPELLINGS.get(word.casefold(), word)


def _scheme(cell: str) -> str:
    """Empty for the agency's own numbering, which conversions often leave unsaid."""
    scheme = optional(cell).upper()
    return "" if scheme == OWN_SCHEME else scheme


SEC = Layout(
    "SEC Rule 17g-7(b)",
    _NAMES,
    ("obligor_identifier", "issuer_identifier", "lei", "cik", "obligor_name", "issuer_name"),
    _reader,
    signature=(
        *("RAD", "rating_action_class", "sec_category", "obligor_sec_category"),
        *("obligor_identifier", "issuer_identifier", "object_type_rated", "file_creating_date"),
    ),
    short_rows=False,  # the identifiers come last
)
