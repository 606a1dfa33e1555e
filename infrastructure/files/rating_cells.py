"""The one parser of a rating cell.

    cell      = words | [agency] symbol [u | pi] [watch mark] [words] [short-term symbol]

`words` are those of `phrases`. Marks that belong to a published symbol, as `(P)`, `sf` and `(EXP)`
do, stay on it: the scales rank such a symbol.
"""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from ratingbook.domain.scales import BUILT_IN_SCALES, SHORT_TERM_SCALES, is_withdrawal
from ratingbook.infrastructure.files import vocabulary as v
from ratingbook.infrastructure.files.cells import NO_VALUE, Unreadable, clean, quoted
from ratingbook.infrastructure.files.phrases import Statement, understand

WITHDRAWN = "WR"

_LONGEST = 200
_AGENCY = "|".join(v.AGENCY_PREFIXES)
_PREFIX = re.compile(rf"(provisional )?(?:\[({_AGENCY})\] ?|({_AGENCY})[ -]?)", re.IGNORECASE)
_GAP = re.compile(r" ?[/,;(\[|] ?(?!$)| [-–—] | ")
_WATCH_MARK = re.compile(r"(.+?) ?/?(\*[-+−–]?)")
_MARKS = "|".join(v.UNSOLICITED_MARKS)
_UNSOLICITED_MARK = re.compile(rf"(.+?) ?(?:\(({_MARKS})\)|({_MARKS}))( ?\(sf\)|sf)?")
_ENDED_STRUCTURED = re.compile(r"(WD|WR|NR|PIF) ?(sf|\(sf\))")
_NO_SYMBOL = re.compile(r".{41}|\d+[-./]\d+[-./]\d|(\b[^\W\d]+\s+){2}[a-zа-я]+\b|\ufffd")
_WORD = re.compile(r"[^\W\d]{5}")


class RatingCell(NamedTuple):
    """`grade` is empty if the cell gives only an outlook or a watch."""

    grade: str
    said: Statement = Statement()
    agency: str | None = None
    mark: str | None = None  # u or pi
    unread: tuple[str, ...] = ()


@lru_cache(maxsize=4096)
def read_rating(cell: str) -> RatingCell:
    text = clean(cell).removesuffix(" ()")  # a template's place for an outlook
    if not text:
        raise Unreadable("the grade is empty")
    if is_known(text):
        return RatingCell(text)
    if len(text) <= _LONGEST and not NO_VALUE.fullmatch(text):
        found = _only_words(text) or _with_symbol(text)
        if not _NO_SYMBOL.search(found.grade):
            return found
    raise Unreadable(f"{quoted(text)} is not a rating symbol")


@lru_cache(maxsize=4096)
def is_known(symbol: str) -> bool:
    """Whether a built-in scale has it, or it is the symbol of a withdrawal."""
    scales = BUILT_IN_SCALES.values()
    return is_withdrawal(symbol) or is_short_term(symbol) or any(s.holds(symbol) for s in scales)


def is_short_term(symbol: str) -> bool:
    """Whether it can be a short-term grade. B, C and D are long-term ones too."""
    return any(scale.holds(symbol) for scale in SHORT_TERM_SCALES.values())


def holds_a_grade(cell: str) -> bool:
    try:
        return is_known(read_rating(cell).grade)
    except Unreadable:
        return False


def _only_words(text: str) -> RatingCell | None:
    if (said := understand(text)) is None:
        return None
    if said.action == "withdraw":
        return RatingCell(WITHDRAWN, said)
    if said.action == "default":
        return RatingCell("D", said)
    if said.action in (None, "outlook", "affirm") and (said.outlook or said.on_watch is not None):
        return RatingCell("", said)
    return None


def _with_symbol(text: str) -> RatingCell:
    """A known grade is preferred. An unknown one keeps all that is not plainly words."""
    cuts = [(_symbol(symbol), rest) for symbol, rest in _cuts(text)]
    known = [(cell, rest) for cell, rest in cuts if is_known(cell.grade)]
    for cell, rest in known:
        if found := _followed_by(cell, rest):
            return found
    for cell, rest in cuts[:-1]:
        is_whole = not known or " " not in cell.grade or cell.grade.endswith(")")
        if is_whole and (found := _followed_by(cell, rest)):
            return found
    if not known or not _WORD.search(known[-1][1]):
        return cuts[-1][0]
    cell, rest = known[-1]
    note = f"{quoted(rest.strip('()[] '))}, beside the grade {cell.grade}, is not understood."
    return cell._replace(unread=(note,))


def _cuts(text: str) -> Iterator[tuple[str, str]]:
    """Each way to part it into a symbol and the rest, the shortest symbol first."""
    for gap in _GAP.finditer(text, 1):
        yield text[: gap.start()], text[gap.end() :]
    yield text, ""


def _symbol(text: str) -> RatingCell:
    cell = RatingCell(text)
    if is_known(text):
        return cell
    if ended := _ENDED_STRUCTURED.fullmatch(text):
        return RatingCell(WITHDRAWN, Statement("withdraw", "repaid" if ended[1] == "PIF" else None))
    if (prefix := _PREFIX.match(text)) and (rest := text[prefix.end() :]):
        inner = _symbol(rest)
        if is_known(inner.grade) or not prefix[0][-1].isalpha():
            agency = v.AGENCY_PREFIXES.get((prefix[2] or prefix[3]).upper())
            return inner._replace(grade="(P)" * bool(prefix[1]) + inner.grade, agency=agency)
    if marked := _WATCH_MARK.fullmatch(text):
        inner, direction = _symbol(marked[1]), v.WATCH_MARKS[re.sub("[−–]", "-", marked[2])]
        if is_known(inner.grade):
            return inner._replace(said=inner.said._replace(on_watch=True, direction=direction))
    if (marked := _UNSOLICITED_MARK.fullmatch(text)) and is_known(marked[1]):
        grade = marked[1] + (marked[4] or "")
        return RatingCell(grade, Statement(solicited=False), mark=marked[2] or marked[3])
    return cell


def _followed_by(cell: RatingCell, rest: str) -> RatingCell | None:
    """The cell with what the rest adds to it, if all of that is understood."""
    if not rest:
        return cell
    if not re.search(r"\w", rest):
        return None
    if (said := understand(rest)) is not None:
        merged = (own if new is None else new for own, new in zip(cell.said, said, strict=True))
        return cell._replace(said=Statement._make(merged))
    words, _, last = rest.rpartition("/")
    second = _symbol(last.strip()).grade
    if is_known(cell.grade) and is_short_term(second) and (first := _followed_by(cell, words)):
        note = f"The cell also has the short-term grade {second}, which needs a row of its own."
        return first._replace(unread=(note,))
    return None
