"""What the columns beside the grade say: outlook, watch, action, status, term and the like."""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import Generic, TypeVar

from ratingbook.domain.scales import Term
from ratingbook.domain.vocabulary import (
    Currency,
    EntityKind,
    WatchDirection,
    WithdrawalReason,
)
from ratingbook.infrastructure.files import vocabulary
from ratingbook.infrastructure.files.cells import folded, optional, quoted
from ratingbook.infrastructure.files.phrases import Statement, understand
from ratingbook.infrastructure.files.rating_cells import is_short_term

T = TypeVar("T")

_NOTHING = (
    r"nr|nm|no|not|noo|n|0|false|нет|not (applicable|meaningful|rated|available)|no outlook|na .*"
    r"|без прогноза|rwr|wd|wr"
)


class Words(Generic[T]):
    """A closed list of meanings, each with a pattern for the ways in which it is written."""

    def __init__(self, what: str, meanings: Mapping[T, str], nothing: str = _NOTHING) -> None:
        self._what = what
        self._meanings = [(meaning, re.compile(words)) for meaning, words in meanings.items()]
        self._nothing = re.compile(nothing)

    def find(self, cell: str) -> T | None:
        text = folded(cell)
        return next((each for each, words in self._meanings if words.fullmatch(text)), None)

    def read(self, cell: str, unread: list[str]) -> T | None:
        """As `find`, but adds a sentence to `unread` if the cell says something else."""
        text = cell and folded(cell)
        if not text or self._nothing.fullmatch(text):
            return None
        if (meaning := self.find(cell)) is None:
            unread.append(f"{quoted(optional(cell))} is not a known {self._what}.")
        return meaning


WITHDRAWAL_REASON = Words[WithdrawalReason](
    "withdrawal reason",
    {
        "defaulted": r"wd|default(ed)?",
        "repaid": r"we|pif|repaid|repayment|paid (off|in full)|matured|redeemed|погашен\w*",
        "insufficient_information": r"(insufficient|lack of) information",
        "contract_ended": r"contract (ended|terminated)",
        "reorganized": r"reorgani[sz](ed|ation)|merged|merger",
        "expired": r"expir(e|ed|y)",
        "other": r"wo|other",
    },
    "no",
)
KIND = Words[EntityKind](
    "kind of entity",
    {
        "bank": r"bank(s|ing)?|банк",
        "nonfinancial": r"non ?financial( company)?|corporates?|industrial",
        "insurance": r"insurance( company)?|insurer",
        "leasing": r"leasing( company)?",
        "regional": r"region(al)?|municipal(ity)?|sub ?sovereign|(us|int) public",
        "ifi": r"ifi|supranational|international financial institution",
        "sovereign": r"sovereigns?",
        "other": r"other|financial",
    },
    r"entity|issuer?|bond|instrument",
)
CURRENCY = Words[Currency](
    "currency of a rating (foreign or national)",
    {"foreign": r"fc|foreign( currency)?", "national": r"lc|(national|local|domestic)( currency)?"},
    r"[a-z]{3}",  # USD is what a bond pays in, not which of two ratings this is
)
YES_OR_NO = Words[bool](
    "yes or no",
    {True: r"true|t|yes|y|1|да|истина|solicited", False: r"false|f|no|n|0|нет|ложь|unsolicited"},
    "unknown",
)
TERM = Words[Term](
    "term (long or short)",
    {
        "long": r"l|lt|long( ?term)?( ratings?)?|долгосрочн\w+",
        "short": r"s|st|short( ?term)?( ratings?)?|краткосрочн\w+",
    },
)
_BARE_WATCH = Words[WatchDirection](
    "watch",
    {
        **{each: f"(possible )?({words})" for each, words in vocabulary.WATCH_DIRECTIONS.items()},
        "developing": f"{vocabulary.WATCH_DIRECTIONS['developing']}|yes|y|true|1|on|да",
    },
)
_IS_NOTHING = re.compile(f"({_NOTHING})?")
_ENDS_WATCH = re.compile(f"off|{vocabulary.OFF_WATCH_AFTER}")
_IS_LIVE = re.compile(
    r"|active|live|current|outstanding|valid|rated|expected|final|provisional|действ\w+|актуальн\w+"
)
_SHORT_TERM = re.compile(r"\b(short ?term|st|краткосрочн\w+)\b|^short\b")
_LONG_TERM = re.compile(r"\b(long ?term|lt|долгосрочн\w+)\b|^long\b")
_PAPER = re.compile(r"\b(commercial paper|short ?term)\b")
_NATIONAL = re.compile(r"\b(local|national|domestic) currency\b|национальной валюте")


def outlook_cell(cell: str, unread: list[str]) -> Statement:
    """Many agencies write a watch in the outlook's column."""
    if _IS_NOTHING.fullmatch(folded(cell)):
        return Statement()
    if _ENDS_WATCH.fullmatch(folded(cell)):
        return Statement(on_watch=False)
    said = understand(cell)
    if said and (said.outlook or said.on_watch is not None):
        return said._replace(action=None, reason=None, suspended=None)
    return _not_understood(cell, "outlook", unread)


def watch_cell(cell: str, unread: list[str]) -> Statement:
    """Here a direction alone is a watch."""
    if _IS_NOTHING.fullmatch(folded(cell)) or folded(cell) == "stable":
        return Statement()
    if _ENDS_WATCH.fullmatch(folded(cell)):
        return Statement(on_watch=False)
    if direction := _BARE_WATCH.find(cell):
        return Statement(on_watch=True, direction=direction)
    said = understand(cell)
    if said and (said.outlook or said.on_watch is not None):
        return said._replace(action=None, reason=None, suspended=None)
    return _not_understood(cell, "watch", unread)


def action_cell(cell: str, unread: list[str]) -> Statement:
    """A word such as WE or `expired` says both that a rating was withdrawn and why."""
    if folded(cell) == "watch":  # it may have begun one or ended one
        return Statement("watch")
    if (said := understand(cell)) is None or folded(cell) == "review":
        return _not_understood(cell, "action", unread)
    if said.action is None and said.on_watch is not None:
        return said._replace(action="watch")
    return said._replace(action="outlook") if said.outlook and not said.action else said


def status_cell(cell: str, unread: list[str]) -> Statement:
    """Only a withdrawal or a watch changes what the row says."""
    if _IS_LIVE.fullmatch(folded(cell)):
        return Statement()
    if folded(cell) in ("nr", "wd", "inactive"):
        return Statement("withdraw")
    if (said := understand(cell)) is None or said.outlook:
        return _not_understood(cell, "status", unread)
    return said if said.action == "withdraw" else said._replace(action=None)


def term_named(text: str) -> Term | None:
    """The term in a name such as "Short Term Issuer Default Rating", unless it has both."""
    is_long, is_short = (bool(words.search(folded(text))) for words in (_LONG_TERM, _SHORT_TERM))
    return None if is_long == is_short else "long" if is_long else "short"


@lru_cache(maxsize=4096)
def term_implied(instrument: str, grade: str) -> Term | None:
    """Short, for a B or a D of commercial paper. Such paper can have a long-term grade too."""
    is_paper = _PAPER.search(folded(instrument)) and not _LONG_TERM.search(folded(instrument))
    return "short" if is_paper and is_short_term(grade) else None


def currency_named(text: str) -> Currency:
    return "national" if _NATIONAL.search(folded(text)) else "foreign"


def _not_understood(cell: str, what: str, unread: list[str]) -> Statement:
    unread.append(f"{quoted(optional(cell))} is not a known {what}.")
    return Statement()
