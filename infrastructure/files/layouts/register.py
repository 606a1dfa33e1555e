"""The Bank of Russia's register of credit ratings."""

import re
from contextlib import suppress
from functools import lru_cache

from ratingbook.application.importing.rows import HistoryRow, RowSubject
from ratingbook.domain.vocabulary import ClaimedAction, EntityKind
from ratingbook.infrastructure.files import words
from ratingbook.infrastructure.files.cells import (
    Unreadable,
    clean,
    code,
    name,
    optional,
    quoted,
    taxpayer_number,
)
from ratingbook.infrastructure.files.layouts.combined import combined
from ratingbook.infrastructure.files.layouts.layout import Columns, Layout, RowReader, no_date
from ratingbook.infrastructure.files.phrases import Statement
from ratingbook.infrastructure.files.rating_cells import read_rating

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
_ABOUT_SUBJECT = ("agency", "kind", "name", "inn", "isin", "issuer_name")
_Key = tuple[str, str]  # an agency, and an id or a name
_OTHER_PREDICTION = re.compile(r"^\s*OP\W+иной", re.IGNORECASE)  # its own words follow
_CODE = re.compile(r"(?:^|[,;])\s*([A-Z]{2,4})\b")


def _reader(columns: Columns) -> RowReader:
    subject_cells = columns.picker(*_ABOUT_SUBJECT)
    action_cells = columns.picker("on", "grade", "action", "outlook", "country", "release_url")
    dates = columns.dates("on", dotted_order="dmy")
    issuers = _Issuers(columns)

    @lru_cache(maxsize=4096)
    def read_subject(cells: tuple[str, ...], country: str) -> tuple[str | None, RowSubject]:
        agency, object_type, own_name, inn, isin, issuer_name = _cleaned(cells)
        is_bond = _is_bond(object_type, isin)
        key = (isin if is_bond else inn) or own_name
        if not key:
            raise Unreadable("it has no ISIN, INN or name")
        country = optional(country)
        kind = _KINDS.get(next(iter(_codes(object_type)), ""), "other")
        subject = RowSubject(
            key, own_name or key, kind, country="RU" if country.casefold() == "россия" else None
        )
        if is_bond:
            if not (issuer := issuers.of(agency, key)):
                raise Unreadable("the bond's issuer has no INN or name")
            subject = subject._replace(
                issuer=issuer, issuer_name=issuer_name or issuer, isin=isin or None
            )
        return agency or None, subject

    def read(line: int, cells: list[str]) -> HistoryRow:
        day, symbol, codes, prediction, country, url = action_cells(cells)
        agency, subject = read_subject(subject_cells(cells), country)
        if (on := dates.read(day)) is None:
            raise no_date(day, dates)
        said, unread = _action(codes, prediction)
        url, rating = optional(url), read_rating(symbol)
        fields = combined(symbol, rating, [said], withdrawal_wins=False)
        fields["details"] += (("release_url", url),) if url else ()
        unread = rating.unread + unread
        return HistoryRow(line, agency, subject, on, **fields, unread=unread, member=columns.member)

    return read


@lru_cache(maxsize=4096)
def _action(cell: str, prediction: str) -> tuple[Statement, tuple[str, ...]]:
    codes = _codes(cell)
    unread = [f"{quoted(each)} is not a known action." for each in codes if each not in _ACTIONS]
    if not codes and optional(cell):
        unread.append(f"{quoted(clean(cell))} is not a known action.")
    action = next((action for each, action in _ACTIONS.items() if each in codes), None)
    said = words.outlook_cell(_OTHER_PREDICTION.sub("", prediction), unread)._replace(action=action)
    if "RWR" in codes:
        said = said._replace(on_watch=False)
    elif not said.on_watch and _LEAVES_ON_WATCH.intersection(codes):
        direction = said.outlook if said.outlook != "stable" else None
        said = said._replace(on_watch=True, direction=direction)
    return said, tuple(unread)


class _Issuers:
    """Gives each bond one issuer, under the id that the issuer's own rows get.

    The INN may be missing from the issuer's rows, or from some or all of the bond's.
    """

    def __init__(self, columns: Columns) -> None:
        self._rated: set[_Key] = set()
        self._by_name: dict[_Key, str] = {}
        self._of_bond: dict[_Key, tuple[bool, str, str]] = {}
        pick = columns.picker(*_ABOUT_SUBJECT)
        for _, cells in columns.body():
            with suppress(Unreadable):  # rejected when its turn comes
                self._note(*_cleaned(pick(cells)))

    def of(self, agency: str, bond: str) -> str:
        agency = _bare(agency)
        _, inn, issuer_name = self._of_bond[agency, bond]
        own = self._by_name.get((agency, _bare(issuer_name))) if issuer_name else None
        if not own or (agency, inn) in self._rated or (inn and own.isdigit()):
            return inn or issuer_name
        return own

    def _note(
        self, agency: str, object_type: str, own_name: str, inn: str, isin: str, issuer_name: str
    ) -> None:
        """`min` chooses among rows that disagree, so that their order does not matter."""
        agency = _bare(agency)
        if _is_bond(object_type, isin):
            bond, told = (agency, isin or own_name), (not inn, inn, issuer_name)
            self._of_bond[bond] = min(told, self._of_bond.get(bond, told))
        elif key := inn or own_name:
            self._rated.add((agency, key))
            named = (agency, _bare(own_name))
            self._by_name[named] = min(key, self._by_name.get(named, key))


def _cleaned(cells: tuple[str, ...]) -> tuple[str, str, str, str, str, str]:
    agency, object_type, own_name, inn, isin, issuer_name = cells
    return (
        optional(agency),
        object_type,
        name(own_name),
        taxpayer_number(inn),
        code(isin),
        name(issuer_name),
    )


@lru_cache(maxsize=4096)
def _codes(cell: str) -> tuple[str, ...]:
    return tuple(_CODE.findall(clean(cell).upper()))


def _is_bond(object_type: str, isin: str) -> bool:
    return bool(isin) or any(each.startswith("T") for each in _codes(object_type))


def _bare(text: str) -> str:
    return re.sub(r"\W+", "", text.casefold().replace("ё", "е"))


REGISTER = Layout(
    "Bank of Russia register",
    _NAMES,
    ("isin", "inn", "name"),
    _reader,
    signature=("kraName", "objectName", "objectType"),
)
