"""The Bank of Russia's register of credit ratings."""

import re
from collections.abc import Callable
from functools import lru_cache

from ratingbook.application.history_rows import HistoryRow, RowSubject
from ratingbook.domain.vocabulary import ClaimedAction, EntityKind, Outlook, WatchDirection
from ratingbook.infrastructure.files import words
from ratingbook.infrastructure.files.cells import (
    Unreadable,
    clean,
    code,
    grade,
    name,
    optional,
    quoted,
    zero_padded,
)
from ratingbook.infrastructure.files.layouts.layout import Columns, Layout, RowReader, no_date

_NAMES = {
    "on": "releaseDate",
    "grade": "ratingValue",
    "agency": "kraName",
    "action": "ratingAction",
    "outlook": "prediction",
    "name": "objectName",
    "kind": "objectType",
    "inn": "inn",
    "isin": "isin",
    "issuer_name": "subjectName",
    "country": "country",
    "release_url": "releaseUrl",
}
# A row lists several codes. The first of these that it has says what it does.
_ACTIONS: dict[str, ClaimedAction] = {
    "WD": "withdraw",
    "NW": "assign",
    "UP": "upgrade",
    "DG": "downgrade",
    "AF": "affirm",
    "OT": "outlook",
    "ORP": "outlook",
    "AFP": "affirm",
    "NWR": "watch",
    "EWR": "watch",
    "WR": "watch",
    "RWR": "watch",
}
_LEAVES_ON_WATCH = {"NWR", "EWR", "WR"}
_KINDS: dict[str, EntityKind] = {
    "CBNK": "bank",
    "BNFC": "nonfinancial",
    "BNFH": "nonfinancial",
    "FLSG": "leasing",
    "IFO": "ifi",
}
_CODE = re.compile(r"(?:^|[,;])\s*([A-Z]{2,4})\b")


def _reader(columns: Columns) -> RowReader:
    subject_cells = columns.picker("agency", "kind", "name", "inn", "isin", "issuer_name")
    action_cells = columns.picker("on", "grade", "action", "outlook", "country", "release_url")
    read_on = columns.dates("on", dotted_order="dmy")
    issuer_id = _issuer_finder(columns)

    @lru_cache(maxsize=4096)
    def read_subject(cells: tuple[str, ...], country: str) -> tuple[str | None, RowSubject]:
        agency, object_type, own_name, inn, isin, issuer_name = cells
        own_name, inn, isin, issuer_name = name(own_name), _inn(inn), code(isin), name(issuer_name)
        is_bond = _is_bond(object_type, isin)
        key = (isin if is_bond else inn) or own_name
        if not key:
            raise Unreadable("it has no ISIN, INN or name")
        country = optional(country)
        kind = _KINDS.get(next(iter(_codes(object_type)), ""), "other")
        if country.casefold().startswith("международные организации"):
            kind = "ifi"
        subject = RowSubject(
            key, own_name or key, kind, country="RU" if country.casefold() == "россия" else None
        )
        if is_bond:
            if not (issuer := issuer_id(agency, inn, issuer_name)):
                raise Unreadable("the bond's issuer has no INN or name")
            subject = subject._replace(
                issuer=issuer, issuer_name=issuer_name or issuer, isin=isin or None
            )
        return optional(agency) or None, subject

    def read(line: int, cells: list[str]) -> HistoryRow:
        day, symbol, codes, prediction, country, url = action_cells(cells)
        agency, subject = read_subject(subject_cells(cells), country)
        if (on := read_on(day)) is None:
            raise no_date(day)
        action, outlook, watch, unread = _action(codes, prediction)
        url = optional(url)
        return HistoryRow(
            *(line, agency, subject, on, grade(symbol), action, outlook, watch),
            details=(("release_url", url),) if url else (),
            unread=unread,
            member=columns.member,
        )

    return read


@lru_cache(maxsize=4096)
def _action(
    cell: str, prediction: str
) -> tuple[ClaimedAction | None, Outlook | None, WatchDirection | None, tuple[str, ...]]:
    codes = _codes(cell)
    unread = [f"{quoted(each)} is not a known action." for each in codes if each not in _ACTIONS]
    if not codes and optional(cell):
        unread.append(f"{quoted(clean(cell))} is not a known action.")
    action = next((action for each, action in _ACTIONS.items() if each in codes), None)
    outlook, watch = words.outlook_and_watch(prediction, "", unread)
    if "RWR" in codes:
        watch = None
    elif watch is None and _LEAVES_ON_WATCH.intersection(codes):
        watch = outlook if outlook == "positive" or outlook == "negative" else "developing"
    return action, outlook, watch, tuple(unread)


def _issuer_finder(columns: Columns) -> Callable[[str, str, str], str]:
    """Finds the id that an issuer's own rows get, though they or its bonds' lack the INN."""
    pick = columns.picker("agency", "kind", "name", "inn", "isin")
    rated: set[tuple[str, str]] = set()
    by_name: dict[tuple[str, str], str] = {}
    for _, cells in columns.body():
        agency, object_type, own_name, inn, isin = pick(cells)
        try:
            if not _is_bond(object_type, code(isin)) and (key := _inn(inn) or name(own_name)):
                rated.add((_bare(agency), key))
                named = (_bare(agency), _bare(own_name))
                by_name[named] = min(key, by_name.get(named, key))
        except Unreadable:
            continue  # rejected when its turn comes

    def find(agency: str, inn: str, issuer_name: str) -> str:
        own = by_name.get((_bare(agency), _bare(issuer_name))) if issuer_name else None
        if not own or (_bare(agency), inn) in rated or (inn and own.isdigit()):
            return inn or issuer_name
        return own

    return find


@lru_cache(maxsize=4096)
def _codes(cell: str) -> tuple[str, ...]:
    return tuple(_CODE.findall(clean(cell).upper()))


def _is_bond(object_type: str, isin: str) -> bool:
    return bool(isin) or any(each.startswith("T") for each in _codes(object_type))


def _inn(cell: str) -> str:
    """A company's has ten digits and a person's twelve."""
    inn = code(cell)
    return zero_padded(inn, 10 if len(inn) <= 10 else 12)


def _bare(text: str) -> str:
    return re.sub(r"\W+", "", text.casefold().replace("ё", "е"))


REGISTER = Layout(
    _NAMES, ("name", "inn", "isin"), _reader, signature=("kraName", "objectName", "objectType")
)
