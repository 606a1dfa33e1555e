"""A rating history as files hold it: what every reader yields and the XBRL writer takes."""

import re
import unicodedata
from collections.abc import Iterator
from datetime import date
from functools import lru_cache, partial
from typing import NamedTuple, Protocol

from ratingbook.domain.scales import Term
from ratingbook.domain.vocabulary import (
    ClaimedAction,
    Currency,
    EntityKind,
    Outlook,
    WatchDirection,
    WithdrawalReason,
)

# Further columns that the book keeps but does not interpret: sorted (name, value) pairs. Values
# are normalised, so that a row says the same however its file was saved.
Details = tuple[tuple[str, str], ...]

_PUNCTUATION = re.compile(r"""[\s"'«»“”’]|[.,](?!\d)""")


class RowSubject(NamedTuple):
    """Who or what a row rates. With an `issuer` it is an issue.

    An issue's `kind`, `lei` and `country` are its issuer's, as far as the row tells them. The
    issuer's own rows know better: a bond's row in the Bank of Russia's register has no kind.
    """

    id: str
    name: str
    kind: EntityKind = "other"
    issuer: str | None = None
    issuer_name: str | None = None
    lei: str | None = None
    isin: str | None = None
    country: str | None = None
    details: Details = ()


@lru_cache(maxsize=2**17)
def loose_id(id: str) -> str:
    """Without the case, width, spaces and punctuation in which two spellings of a name differ."""
    if id.isascii() and id.isalnum():
        return id.lower()
    return _PUNCTUATION.sub("", unicodedata.normalize("NFKC", id).casefold())


class HistoryRow(NamedTuple):
    """One readable row.

    `grade` is the symbol as written, for the scales to interpret. It is empty if the row changes
    only an outlook or a watch. `action` is `watch` only if the row does nothing else. `watch` is
    set on each row that leaves the rating on watch.
    """

    line: int
    agency: str | None
    subject: RowSubject
    on: date
    grade: str
    action: ClaimedAction | None = None
    outlook: Outlook | None = None
    watch: WatchDirection | None = None
    decision_by: date | None = None
    withdrawal_reason: WithdrawalReason | None = None
    scale: str | None = None
    currency: Currency = "foreign"
    debt_class: str | None = None
    issuer_paid: bool | None = None
    solicited: bool | None = None
    details: Details = ()
    unread: tuple[str, ...] = ()  # a sentence for each optional cell that made no sense
    member: str | None = None  # the file inside a folder or ZIP, or the sheet of a workbook
    term: Term | None = None  # if the row says so in words
    written: str | None = None  # the whole rating cell, if it held more than `grade`
    last_grade: str | None = None  # the grade that stands beside a withdrawal
    assumed: tuple[str, ...] = ()  # a sentence for each choice that the reader made
    effect: ClaimedAction | None = None  # for an export: what the row did in the book


# From a plain tuple of all its fields, which is several times quicker to make and to pickle.
as_row = partial(tuple.__new__, HistoryRow)


class RejectedRow(NamedTuple):
    """A row without a readable subject, date or grade."""

    line: int
    agency: str | None
    cause: str
    member: str | None = None


class HistorySource(Protocol):
    """A file of rating actions, read in its own order, in flat memory."""

    @property
    def name(self) -> str: ...

    def __iter__(self) -> Iterator[HistoryRow | RejectedRow]: ...
