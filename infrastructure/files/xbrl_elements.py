"""Chooses the 17g-7(b) elements that say what a row says, in the schema's order."""

import re
from typing import NamedTuple

from ratingbook.application.importing.rows import HistoryRow, RowSubject
from ratingbook.domain.vocabulary import EntityKind
from ratingbook.infrastructure.files.layouts import sec, sec_notes
from ratingbook.infrastructure.files.xbrl_import import row_from_elements

Elements = dict[str, str]

_CLASSES: dict[EntityKind, tuple[str, str]] = {  # the SEC's category, and our industry group
    "bank": ("Financial", "Bank"),
    "nonfinancial": ("Corporate", ""),
    "insurance": ("Insurance", ""),
    "leasing": ("Financial", "Leasing"),
    "regional": ("INT Public", ""),
    "ifi": ("Sovereign", "International financial institution"),
    "sovereign": ("Sovereign", ""),
    "other": ("Corporate", "Other"),
}
_ACTION_CLASSES = {"start": "HS", "assign": "NW", "upgrade": "UP", "downgrade": "DG"}
_WITHDRAWAL_CLASSES = {"defaulted": "WD", "repaid": "WE"}
_ANNOUNCEMENTS = {"affirm": "Affirm", "outlook": "Outlook", "watch": "Watch", "default": "Default"}
_OBLIGOR_SCHEMES = {"CUSIP", "DUNS", "BIC", "SICC", sec.OWN_SCHEME}
_INSTRUMENT_SCHEMES = {"ISIN", "SEDOL", "VALOR", "WKN", "SICC", sec.OWN_SCHEME}
_TERMS = (
    *("coupon_type", "coupon_rate", "maturity_date", "par_value", "par_currency"),
    *("issuance_date", "debt_category"),
)
_ANY_DAY = "2000-01-01"
_NOT_IN_XML = re.compile(r"[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


class SubjectElements(NamedTuple):
    """`instrument` is empty for an obligor. `note` has what the elements fail to say."""

    obligor: Elements
    instrument: Elements
    note: str


class RatingElements(NamedTuple):
    """Without the date, which goes between `before_date` and `after_date`."""

    before_date: Elements
    after_date: Elements
    note: str


def describe_subject(subject: RowSubject) -> SubjectElements:
    """Reads the elements back as an import would, and notes what comes out differently."""
    obligor, instrument = _subject(subject)
    read = row_from_elements(obligor | instrument | {"R": "A", "RAD": _ANY_DAY})
    return SubjectElements(obligor, instrument, sec_notes.on_subject(subject, read.subject))


def describe_rating(row: HistoryRow, is_filed: bool, debt_category: str) -> RatingElements:
    """The same for the rest of a row. `is_filed` says that its subject came from a filing."""
    first, rest = _rating(row, is_filed, debt_category)
    subject = {"OBNAME": "X", "INSTNAME": "X", "RODC": debt_category, "RAD": _ANY_DAY}
    return RatingElements(
        first, rest, sec_notes.on_action(row, row_from_elements(subject | first | rest))
    )


def _subject(subject: RowSubject) -> tuple[Elements, Elements]:
    details = dict(subject.details)
    category, industry = _CLASSES[subject.kind]
    if details.get("category") in sec.CATEGORIES:
        category, industry = details["category"], ""
    industry = details.get("industry", industry)
    official = {
        "LEI": _if_like("[0-9A-Z]{20}", subject.lei),
        "CIK": _if_like("[0-9]{10}", details.get("cik")),
    }
    key = subject.issuer or subject.id
    identifier = details.get("identifier") or ("" if key in official.values() else key)
    scheme = details.get("scheme", sec.OWN_SCHEME)
    listed = scheme in _OBLIGOR_SCHEMES
    if subject.issuer is None:
        obligor = {"OSC": category, "OIG": industry, "OBNAME": subject.name, **official}
        if identifier:
            obligor |= {"OI": identifier, "OIS" if listed else "OIOS": scheme}
        return _filled(obligor), {}
    issuer = {"SSC": category, "IG": industry, "ISSNAME": subject.issuer_name or key, **official}
    if identifier:
        issuer |= {"ISI": identifier, "ISIS": scheme if listed else sec.OWN_SCHEME}
        issuer |= {} if listed else {"ISIOS": scheme}
    return _filled(issuer), _instrument(subject, details)


def _instrument(subject: RowSubject, details: dict[str, str]) -> Elements:
    object_type = details.get("object_type", "Instrument")
    elements = {
        "OBT": object_type if object_type in sec.OBJECT_TYPES else "Other",
        "INSTNAME": subject.name,
        "CUSIP": _if_like("[0-9A-Z]{5}[0-9A-Z#*@]{3}[0-9]", details.get("cusip")),
    }
    if identifier := details.get("instrument_identifier"):
        scheme = details.get("instrument_scheme", sec.OWN_SCHEME)
        elements |= {
            "INI": identifier,
            "INIS" if scheme in _INSTRUMENT_SCHEMES else "INIOS": scheme,
        }
    elif subject.isin:
        elements |= {"INI": subject.isin, "INIS": "ISIN"}
    elif not elements["CUSIP"]:
        elements |= {"INI": subject.id, "INIS": sec.OWN_SCHEME}
    return _filled(elements | {sec.ELEMENTS[term]: details.get(term, "") for term in _TERMS})


def _rating(row: HistoryRow, is_filed: bool, debt_category: str) -> tuple[Elements, Elements]:
    details = dict(row.details)
    rating_type, subtype = details.get("rating_type", ""), details.get("rating_subtype", "")
    is_filed = is_filed or bool(rating_type or subtype)
    if not is_filed and (row.scale or row.currency != "foreign"):
        rating_type = sec.CURRENCY_TYPES[row.currency]
        subtype = sec.SCALE_PREFIX + row.scale if row.scale else ""
    implied_class = subtype or rating_type or debt_category
    action = _action(row, is_filed)
    action_class = _ACTION_CLASSES.get(action, "")
    if action == "withdraw":
        action_class = _WITHDRAWAL_CLASSES.get(row.withdrawal_reason or "", "WO")
    announcement = _ANNOUNCEMENTS.get("default" if row.action == "default" else action, "")
    first = {"IP": "true" if row.issuer_paid else "false", "R": row.grade + details.get("mark", "")}
    rest = {
        "RAC": action_class,
        "WST": (row.watch or "").capitalize(),
        "ROL": (row.outlook or "").capitalize(),
        "OAN": details.get("announcement") or announcement,
        "RT": rating_type or subtype,
        "RST": subtype,
        "RTT": "" if row.debt_class in (None, implied_class) else row.debt_class or "",
    }
    says_nothing = not any(rest[element] for element in ("RAC", "WST", "ROL", "OAN"))
    required = {"OAN": ""} if says_nothing else {}  # the schema wants one of the four
    return _filled(first), required | _filled(rest)


def _action(row: HistoryRow, is_filed: bool) -> str:
    """What the row did, unless the agency has filed it under a class already."""
    has_class = row.action in _ACTION_CLASSES or row.action == "withdraw"
    if row.action == "start" or (is_filed and has_class):
        return row.action or ""
    return row.effect or row.action or ""


def xml_safe(text: str) -> str:
    return text if text.isprintable() else _NOT_IN_XML.sub(" ", text)


def _filled(elements: Elements) -> Elements:
    return {element: xml_safe(text) for element, text in elements.items() if text}


def _if_like(pattern: str, text: str | None) -> str:
    return text if text and re.fullmatch(pattern, text) else ""
