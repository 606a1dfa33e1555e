"""The words that files use for outlooks, watches, actions and the like."""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import Generic, TypeVar

from ratingbook.domain.vocabulary import (
    ClaimedAction,
    Currency,
    EntityKind,
    Outlook,
    WatchDirection,
    WithdrawalReason,
)
from ratingbook.infrastructure.files.cells import clean, grade, optional, quoted

T = TypeVar("T")

_NOTHING = r"nr|nm|no|n|0|false|нет|not (applicable|meaningful|rated)|no outlook|na .*|rwr|wd|wr"


class Words(Generic[T]):
    """A closed list of meanings, each with a pattern for the ways in which it is written."""

    def __init__(self, what: str, meanings: Mapping[T, str], nothing: str = _NOTHING) -> None:
        self._what = what
        self._meanings = [(meaning, re.compile(words)) for meaning, words in meanings.items()]
        self._nothing = re.compile(nothing)

    def find(self, cell: str) -> T | None:
        text = _folded(cell)
        return next((each for each, words in self._meanings if words.fullmatch(text)), None)

    def read(self, cell: str, unread: list[str]) -> T | None:
        """As `find`, but adds a sentence to `unread` if the cell says something else."""
        text = cell and _folded(cell)
        if not text or self._nothing.fullmatch(text):
            return None
        if (meaning := self.find(cell)) is None:
            unread.append(f"{quoted(optional(cell))} is not a known {self._what}.")
        return meaning


@lru_cache(maxsize=4096)
def _folded(cell: str) -> str:
    return re.sub(r"[\W_]+", " ", optional(cell[:200]).casefold().replace("ё", "е")).strip()


_POSITIVE = r"pos|positive|позитивный|положительный"
_NEGATIVE = r"neg|negative|негативный|отрицательный"
_STABLE = r"sta|stb|stable|стабильный"
_DEVELOPING = r"dev|developing|evo|evolving|uncertain|unw|развивающийся|неопределенный"
_ON_WATCH = r"watch|review|наблюден|пересмотр|\b(rw|cw|ur)[pnde]?\b|\brur\b"
_OFF_WATCH = r"(not on|no|off|removed from) (credit ?|rating )?watch|off|removed"


def _outlook(words: str) -> str:
    return rf"((rating )?outlook |прогноз )?({words})( ({words}))?( outlook| trend| прогноз)?"


def _action(words: str) -> str:
    return rf"(rating |(кредитный )?рейтинг )?({words})( rating|( кредитного)? рейтинга)?"


_BESIDE_A_GRADE = re.compile(
    _outlook(f"{_POSITIVE}|{_NEGATIVE}|{_STABLE}|{_DEVELOPING}")
    + rf"|(({_POSITIVE}|{_NEGATIVE}) )?(credit ?|rating )?watch"
    + rf"( ({_POSITIVE}|{_NEGATIVE}|{_DEVELOPING}))?|rw[pne]|under review"
)

OUTLOOK = Words[Outlook](
    "outlook",
    {
        "positive": _outlook(_POSITIVE),
        "negative": _outlook(_NEGATIVE),
        "stable": _outlook(_STABLE),
        "developing": _outlook(_DEVELOPING),
    },
    f"{_NOTHING}|noo|{_OFF_WATCH}",
)
WATCH = Words[WatchDirection](
    "watch",
    {
        "positive": rf".*(\b({_POSITIVE}|up|upg|upgrade|(rw|cw|ur)p|watchpos)\b|повышен).*",
        "negative": rf".*(\b({_NEGATIVE}|down|dng|downgrade|(rw|cw|ur)n|watchneg)\b|понижен).*",
        "developing": rf".*(\b({_DEVELOPING})\b|{_ON_WATCH}).*|yes|y|true|1|on|да",
    },
    f"{_NOTHING}|stable|{_OFF_WATCH}",
)
ACTION = Words[ClaimedAction](
    "action",
    {
        "start": r"hs|start|history starts?",
        "assign": _action(
            r"nw|(new|initial)( rating)?( assigned)?|assign(ed|ment)?( expected)?"
            r"|finali[sz](e|ed|ation)|reinstated?|присвоен\w*"
        ),
        "upgrade": _action(r"up|upg|upgraded?|raised?|повышен\w*"),
        "downgrade": _action(r"dg|dng|down|downgraded?|lower(ed)?|понижен\w*|снижен\w*"),
        "affirm": _action(r"af|(re ?)?(affirm|confirm)(ed|ation)?|maintained|подтвержден\w*"),
        "outlook": r"ot|outlook( (changed?|revised|revision|set))?|изменение прогноза",
        "watch": _action(r"(placed on |on |credit ?)?watch(ed)?|under review"),
        "default": r"default(ed)?|дефолт",
        "withdraw": _action(r"wd|we|wo|wr|withdraw(n|al)?|expir(e|ed|y)|paid off|отозван\w*|отзыв"),
    },
    r"revis(e|ed|ion)|changed?",  # the grades say which way it went
)
WITHDRAWAL_REASON = Words[WithdrawalReason](
    "withdrawal reason",
    {
        "defaulted": r"wd|default(ed)?",
        "repaid": r"we|repaid|repayment|paid off|matured|redeemed|погашен\w*",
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


@lru_cache(maxsize=4096)
def grade_and_outlook(cell: str) -> tuple[str, str]:
    """Parts `BBB+ (Stable)` or `BBB+/Watch Neg` into the symbol and the words beside it."""
    text = clean(cell[:200])
    for gap in re.finditer(r" ?[/,;(] ?| ", text):
        symbol, beside = text[: gap.start()], text[gap.end() :]
        if symbol and _BESIDE_A_GRADE.fullmatch(_folded(beside)):
            return grade(symbol), beside
    return grade(cell), ""


def outlook_and_watch(
    outlook: str, watch: str, unread: list[str]
) -> tuple[Outlook | None, WatchDirection | None]:
    """Many agencies write a watch in the outlook's column."""
    direction = WATCH.read(watch, unread)
    if re.search(_ON_WATCH, _folded(outlook)):
        return None, direction or WATCH.read(outlook, unread)
    return OUTLOOK.read(outlook, unread), direction


def action_and_reason(
    cell: str, unread: list[str]
) -> tuple[ClaimedAction | None, WithdrawalReason | None]:
    """A word such as WE or `expired` says both that a rating was withdrawn and why."""
    action = ACTION.read(cell, unread)
    return action, WITHDRAWAL_REASON.find(cell) if action == "withdraw" else None
