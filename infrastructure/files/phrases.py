"""What a cell says in words: of an outlook, a watch or an action.

A cell is a run of phrases, and is understood only if every word belongs to one. So "removed from
negative watch" is never taken for a watch because of its last two words.
"""

import re
from collections.abc import Iterable
from functools import cache, lru_cache
from typing import Any, NamedTuple

from ratingbook.domain.vocabulary import ClaimedAction, Outlook, WatchDirection, WithdrawalReason
from ratingbook.infrastructure.files import vocabulary as v
from ratingbook.infrastructure.files.cells import folded

# "Watch Negative (Withdrawn)" ends the rating, and "Watch Negative withdrawn" only the watch.
_NEW_CLAUSE = re.compile(r"[(;,/]\s*(?=withdrawn)", re.IGNORECASE)


class Statement(NamedTuple):
    action: ClaimedAction | None = None
    reason: WithdrawalReason | None = None
    outlook: Outlook | None = None
    on_watch: bool | None = None  # False if it ends a watch
    direction: WatchDirection | None = None
    suspended: bool | None = None
    solicited: bool | None = None

    @property
    def watch(self) -> WatchDirection | None:
        return self.direction or "developing" if self.on_watch else None


@lru_cache(maxsize=4096)
def understand(cell: str) -> Statement | None:
    """None if a word is unknown, or if two phrases contradict each other."""
    text, at = folded(_NEW_CLAUSE.sub(" and ", cell[:1000])), 0
    said: dict[str, Any] = {}
    actions = set()
    while at < len(text):
        matches = ((pattern.match(text, at), meaning) for pattern, meaning in _phrases())
        ends = [(match.end(), meaning) for match, meaning in matches if match]
        if not ends:
            return None
        at, meaning = max(ends, key=lambda each: each[0])
        actions.add(meaning.action)
        for field, value in meaning._replace(action=None)._asdict().items():
            if value is not None and said.setdefault(field, value) != value:
                return None
    return Statement(next((action for action in v.ACTIONS if action in actions), None), **said)


@cache
def _phrases() -> list[tuple[re.Pattern[str], Statement]]:
    """The longest match wins, and of two as long the earlier."""
    any_direction = _any(v.WATCH_DIRECTIONS.values())
    any_watch = _any([_watch(any_direction), v.WATCH_NOUNS, *v.WATCH_CODES.values()])
    which = _any(v.OUTLOOKS.values())
    any_outlook = f"(?:{which} )?(?:{v.OUTLOOK_NOUNS})(?: {which})?"
    phrases = [
        (f"(?:{v.OFF_WATCH_BEFORE}) {any_watch}", Statement(on_watch=False)),
        (f"(?:(?:on|under) )?{any_watch} (?:{v.OFF_WATCH_AFTER})", Statement(on_watch=False)),
        (_placed(v.WATCH_NOUNS), Statement(on_watch=True)),
        (v.SUSPENDED, Statement("withdraw", suspended=True)),
        (v.UNSOLICITED, Statement(solicited=False)),
        (f"{any_outlook} (?:{v.OFF_WATCH_AFTER})", Statement("outlook")),
    ]
    for direction, words in v.WATCH_DIRECTIONS.items():
        watch = _any([_watch(f"(?:{words})"), v.WATCH_CODES[direction]])
        phrases.append((_placed(watch), Statement(on_watch=True, direction=direction)))
    phrases += [(_outlook(words), Statement(outlook=each)) for each, words in v.OUTLOOKS.items()]
    phrases += [(words, Statement("withdraw", reason)) for reason, words in v.ENDINGS.items()]
    phrases += [(words, Statement(action)) for action, words in v.ACTIONS.items()]
    phrases.append((v.ASIDES, Statement()))
    return [(re.compile(f"(?:{words})(?: |$)"), meaning) for words, meaning in phrases]


def _any(patterns: Iterable[str]) -> str:
    return f"(?:{'|'.join(patterns)})"


def _watch(direction: str) -> str:
    """In "negative, watch positive" the first word is the outlook."""
    after = f"(?:{v.WATCH_NOUNS}) (?:(?:{v.TOWARDS}) )?{direction}(?: implications?| прогноз\\w*)?"
    before = f"{direction} (?:{v.WATCH_NOUNS})(?! {_any(v.WATCH_DIRECTIONS.values())}\\b)"
    return _any([after, before])


def _placed(watch: str) -> str:
    return f"(?:(?:{v.ONTO_WATCH}) )?(?:{watch})(?: (?:{v.STAYS_ON_WATCH}|on$))?"


def _outlook(words: str) -> str:
    noun, earlier = f"(?:{v.OUTLOOK_NOUNS})", f"(?:from|со?) {_any(v.OUTLOOKS.values())}"
    opening = f"(?:(?:with a |with |с )?(?:{noun} )?(?:(?:{v.OUTLOOK_VERBS}) (?=to|from|на|с))?)"
    named = f"(?:{noun} (?:{v.OUTLOOK_VERBS}) |{opening})"
    return f"{named}(?:{earlier} )?(?:to |на )?(?:{words})(?: {noun})?(?: {earlier})?"
