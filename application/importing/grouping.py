"""One subject's rows: which rating each belongs to, and in what order they apply."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from itertools import pairwise
from operator import attrgetter

from ratingbook.application.importing.rows import HistoryRow, loose_id
from ratingbook.application.importing.scale_choice import ScaleChoice
from ratingbook.domain.ratings.identity import Identity
from ratingbook.domain.scales import UNRANKED, UNRANKED_SHORT, Scale, Term, is_withdrawal
from ratingbook.domain.vocabulary import Currency

_ONE_OF_SEVERAL = (
    "The row does not say which of the subject's ratings it withdraws. It is taken for the one on "
    "{}, and the others stay live."
)
_TWO_SPELLINGS = (
    "The debt classes “{}” and “{}” differ only in spacing or punctuation, and are read as two "
    "ratings. If they are one, spell it one way."
)
_SEPARATORS = re.compile(r"[^\w+.,]|_")  # what `loose_id` leaves of . and , is inside a number


class RowGrouping:
    def __init__(self, choice: ScaleChoice, newest_first: bool) -> None:
        self._choice, self._newest_first = choice, newest_first
        self._terms_of = cache(choice.terms_of)
        terms = [*map(self._terms_of, choice.symbols)]
        self._all_short = {"short"} in terms and {"long"} not in terms

    def ratings(
        self, subject: str, rows: Sequence[HistoryRow], existing: Sequence[Identity]
    ) -> Iterator[tuple[Identity, list[HistoryRow]]]:
        """Each rating with its rows, in the order that they apply."""
        series: dict[tuple[Currency, str], list[HistoryRow]] = defaultdict(list)
        for row in map(self._on_own_scale, rows) if self._choice.own else rows:
            series[row.currency, (row.debt_class or "").casefold()].append(row)
        if len(series) > 1 or existing:
            _note_other_spellings(series, existing)
        for key, its_rows in series.items():
            first = its_rows[0]
            in_use = [self._choice.scales[each.scale] for each in existing if class_of(each) == key]
            for scale, on_scale in self._by_scale(self._in_order(its_rows), in_use).items():
                yield Identity(subject, scale, first.currency, first.debt_class), on_scale

    def _on_own_scale(self, row: HistoryRow) -> HistoryRow:
        """An agency's own grade may be a word, such as Watch, that the reader took for another."""
        if (
            row.written
            and not row.last_grade
            and any(s.find(row.written) for s in self._choice.own)
        ):
            return row._replace(grade=row.written, action=None, watch=None, outlook=None)
        return row

    def _in_order(self, rows: list[HistoryRow]) -> list[HistoryRow]:
        steps = [(earlier.on, later.on) for earlier, later in pairwise(rows)]
        back = sum(later < earlier for earlier, later in steps)
        if not back and not self._newest_first:
            return rows
        forward = sum(later > earlier for earlier, later in steps)
        if not back and rows[0].action in ("start", "assign"):
            return rows  # it begins with its beginning, however the rest of the file runs
        if not forward or (self._newest_first and back >= forward):
            rows = rows[::-1]
        return sorted(rows, key=attrgetter("on"))

    def _by_scale(self, rows: list[HistoryRow], in_use: list[Scale]) -> dict[str, list[HistoryRow]]:
        """A withdrawal or an unknown symbol does not show its scale: it follows the rows before."""
        terms = self._terms(rows, in_use)
        shown = [self._scale_of(row, term, in_use) for row, term in zip(rows, terms, strict=True)]
        if (first := shown[0]) and all(
            scale is first or (scale is None and term in (None, first.term))
            for scale, term in zip(shown, terms, strict=True)
        ):
            return {first.id: rows}
        grouped: dict[str, list[HistoryRow]] = defaultdict(list)
        live: dict[str, Scale] = {}  # the latest last
        ended: dict[str, Scale] = {}
        later = [*{scale.id: scale for scale in shown if scale}.values()]
        withdrawals_left = Counter(row.on for row in rows if is_withdrawal(row.grade))
        only_withdrawals = withdrawals_left.total() == len(rows)
        for row, term, scale in zip(rows, terms, shown, strict=True):
            withdraws = is_withdrawal(row.grade)
            if scale is None:
                running = [each for each in live.values() if term in (None, each.term)]
                if not row.grade:  # an outlook is the long-term rating's
                    running.sort(key=lambda each: each.term == "long")
                others = [*running[::-1], *reversed(ended.values()), *later, *in_use]
                scale = next((each for each in others if term in (None, each.term)), None)
                scale = scale or self._without_grades(term or "long", only_withdrawals)
                if withdraws and len(running) > withdrawals_left[row.on]:
                    row = row._replace(assumed=(*row.assumed, _ONE_OF_SEVERAL.format(scale.id)))
            withdrawals_left[row.on] -= withdraws
            live.pop(scale.id, None)
            ended.pop(scale.id, None)
            (ended if withdraws else live)[scale.id] = scale
            grouped[scale.id].append(row)
        return grouped

    def _terms(self, rows: list[HistoryRow], in_use: list[Scale]) -> list[Term | None]:
        """B, C and D are grades of both terms. Unless the row says, the rows around it tell."""
        possible = [self._terms_of(row.last_grade or row.grade) for row in rows]
        has_short = {"short"} in possible or any(scale.term == "short" for scale in in_use)
        if not (has_short or self._all_short or any(row.term == "short" for row in rows)):
            return ["long"] * len(rows)
        long_days = {row.on for row, its in zip(rows, possible, strict=True) if its == {"long"}}
        has_long = long_days or any(scale.term == "long" and scale.grades for scale in in_use)
        only_short = self._all_short or (has_short and not has_long)
        terms: list[Term | None] = []
        for row, its in zip(rows, possible, strict=True):
            if row.term == "short" or its == {"short"}:
                terms.append("short")
            elif row.term or len(its) < 2:
                terms.append(row.term or ("long" if its else None))
            else:
                terms.append("short" if only_short or row.on in long_days else "long")
        return terms

    def _scale_of(self, row: HistoryRow, term: Term | None, in_use: list[Scale]) -> Scale | None:
        if row.scale and (named := self._choice.named(row.scale)):
            return named
        symbol = row.last_grade or row.grade
        usual = self._choice.usual(symbol, term or "long")
        if usual is None or not in_use or usual in in_use:
            return usual
        fitting = (s for s in in_use if s.term == usual.term and s not in self._choice.displaced)
        return next((scale for scale in fitting if scale.holds(symbol)), usual)

    def _without_grades(self, term: Term, only_withdrawals: bool) -> Scale:
        if only_withdrawals:
            return self._choice.likeliest(term)
        return UNRANKED if term == "long" else UNRANKED_SHORT


def class_of(identity: Identity) -> tuple[Currency, str]:
    """What tells apart a subject's ratings, other than their scale."""
    return identity.currency, (identity.debt_class or "").casefold()


def _note_other_spellings(
    series: dict[tuple[Currency, str], list[HistoryRow]], existing: Sequence[Identity]
) -> None:
    """Marks the first row of a new debt class that is only another spelling of an earlier one."""
    held = {class_of(each): each.debt_class for each in existing if each.debt_class}
    first = {(currency, _loose_class(name)): name for (currency, _), name in held.items()}
    for key, rows in series.items():
        if (name := rows[0].debt_class) and key not in held:
            other = first.setdefault((key[0], _loose_class(name)), name)
            if other != name:
                note = _TWO_SPELLINGS.format(name, other)
                rows[0] = rows[0]._replace(assumed=(*rows[0].assumed, note))


@lru_cache(maxsize=1024)
def _loose_class(name: str) -> str:
    return _SEPARATORS.sub("", loose_id(name))
