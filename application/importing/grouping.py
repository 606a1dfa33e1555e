"""One subject's rows: which rating each belongs to, and in what order they apply."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from operator import attrgetter

from ratingbook.application.importing.known_agencies import known_agency
from ratingbook.application.importing.rows import HistoryRow
from ratingbook.domain.agency import Agency
from ratingbook.domain.ratings.identity import Identity
from ratingbook.domain.scales import BUILT_IN_SCALES, LONG_TERM, UNRANKED, Scale, is_withdrawal
from ratingbook.domain.vocabulary import Currency


class RowGrouping:
    """`preferred` is the scale that the import names, or else that its methodology implies."""

    def __init__(
        self,
        agency: Agency,
        name: str | None,
        symbols: Counter[str],
        preferred: Scale | None,
        newest_first: bool,
    ) -> None:
        self._scales, self._newest_first = agency.scales, newest_first
        own = [id for id in agency.scales if id not in BUILT_IN_SCALES]
        ids = dict.fromkeys([*own, *(known_agency(name) or [LONG_TERM.id, *BUILT_IN_SCALES])])

        def fit(scale: Scale) -> int:
            return sum(count for symbol, count in symbols.items() if scale.holds(symbol))

        candidates = sorted((agency.scales[id] for id in ids), key=fit, reverse=True)
        self._candidates = [preferred, *candidates] if preferred else candidates
        self._usual = {
            symbol: next((scale for scale in self._candidates if scale.holds(symbol)), None)
            for symbol in symbols
        }

    def ratings(
        self, rows: Sequence[HistoryRow], existing: Sequence[Identity]
    ) -> Iterator[tuple[Identity, list[HistoryRow]]]:
        """Each rating with its rows, in the order that they apply."""
        series: dict[tuple[Currency, str], list[HistoryRow]] = defaultdict(list)
        for row in rows:
            series[row.currency, (row.debt_class or "").casefold()].append(row)
        for key, its_rows in series.items():
            first = its_rows[0]
            in_use = [
                self._scales[each.scale]
                for each in existing
                if (each.currency, (each.debt_class or "").casefold()) == key
            ]
            for scale, on_scale in self._by_scale(self._in_order(its_rows), in_use).items():
                yield Identity(first.subject.id, scale, first.currency, first.debt_class), on_scale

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
        """A withdrawal or an unknown symbol does not show its scale: it follows the row before."""
        scales = [self._scale_of(row, in_use) for row in rows]
        current = next(filter(None, [*scales, *in_use]), None)
        if current is None:
            only_withdrawals = all(is_withdrawal(row.grade) for row in rows)
            current = self._candidates[0] if only_withdrawals else UNRANKED
        grouped: dict[str, list[HistoryRow]] = defaultdict(list)
        for row, scale in zip(rows, scales, strict=True):
            current = scale or current
            grouped[current.id].append(row)
        return grouped

    def _scale_of(self, row: HistoryRow, in_use: list[Scale]) -> Scale | None:
        if row.scale and (
            named := self._scales.get(row.scale.casefold(), self._scales.get(row.scale))
        ):
            return named
        usual = self._usual[row.grade]
        if usual is None or usual in in_use:
            return usual
        return next((s for s in in_use if s is UNRANKED or s.holds(row.grade)), usual)
