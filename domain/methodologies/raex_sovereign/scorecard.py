"""The ways to score an indicator, and a group's mean of them. Each writes its own step."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from math import isqrt
from statistics import variance

from ratingbook.domain.methodologies.bands import Band
from ratingbook.domain.methodologies.calculation import Trace
from ratingbook.domain.methodologies.numbers import SHOWN_PLACES, exact, show
from ratingbook.domain.methodologies.raex_sovereign.outline import (
    GROUPS,
    HEADINGS,
    INDICATORS,
    cite,
)
from ratingbook.domain.methodologies.raex_sovereign.parameters import Parameters
from ratingbook.domain.methodologies.raex_sovereign.tables import TABLES, UNCLEAR_RAMPS
from ratingbook.domain.methodologies.ramps import BEST_SCORE
from ratingbook.domain.methodologies.series import (
    Series,
    changes,
    latest,
    newest_first,
    weighted_sum,
)

NEUTRAL = Fraction(0)

_UNCLEAR_LIMITS = {name: tuple(map(exact, table.unclear)) for name, table in TABLES.items()}
_UNCLEAR_SPANS = {name: tuple(map(exact, span)) for name, span in UNCLEAR_RAMPS.items()}


class Scorecard:
    """One calculation's indicator scores, by the names that the parameters use."""

    def __init__(self, parameters: Parameters, trace: Trace) -> None:
        self.parameters = parameters
        self.trace = trace
        self._year_weights = [weight / 100 for weight in parameters.year_weights_pct]
        self._scores: dict[str, Fraction] = {}

    def record(
        self,
        name: str,
        score: Fraction,
        inputs: Mapping[str, object] | None = None,
        note: str | None = None,
    ) -> Fraction:
        title, section = HEADINGS[name]
        self._scores[name] = score
        return self.trace.step(title, score, source=cite(section), inputs=inputs, note=note)

    def row(self, name: str, value: Fraction) -> Band[Fraction]:
        row = self.parameters.tables[name].band_for(value)
        if value in _UNCLEAR_LIMITS[name]:
            warn_of_limit(self.trace, HEADINGS[name].title, value, row)
        return row

    def judged(self, name: str, score: Fraction) -> None:
        self.record(name, score, note="The analyst's score.")

    def chosen(self, name: str, choice: str) -> None:
        self.record(name, self.parameters.choices[name][choice], {"value": choice})

    def banded(self, name: str, value: Fraction | None) -> None:
        """An omitted value has no score, and so drops out of its group's mean."""
        if value is None:
            title, section = HEADINGS[name]
            self.trace.step(title, "omitted", source=cite(section))
        else:
            row = self.row(name, value)
            self.record(name, row.result, {"value": value, "row": row})

    def penalised(self, name: str, value: Fraction, severity: Fraction | None) -> None:
        """A row printed "-1 OR -0,5". The analyst's severity can only soften it."""
        row = self.row(name, value)
        if severity is None or severity <= row.result:
            self.record(name, row.result, {"value": value, "row": row})
        else:
            self.record(name, severity, {"value": value, "row": row, "severity": severity})

    def uplifted(self, name: str, value: Fraction, uplift: Fraction | None) -> None:
        row = self.row(name, value)
        score = min(row.result + (uplift or 0), BEST_SCORE)
        self.record(name, score, {"value": value, "row": row, "uplift": uplift})

    def level(self, name: str, series: Series) -> None:
        row = self.row(name, value := latest(series))
        self.record(name, row.result, {str(max(series)): value, "row": row})

    def level_and_change(self, name: str, series: Series) -> None:
        self.level(name, series)
        self.ramped(f"{name}_change", changes(series))

    def weighted(self, yearly: Series) -> Fraction:
        return weighted_sum(yearly, self._year_weights)

    def ramped(self, name: str, yearly: Series) -> Fraction:
        """Scores Annex 2's weighted sum of yearly changes on the indicator's straight line."""
        ramp, change = self.parameters.ramps[name], self.weighted(yearly)
        if (span := _UNCLEAR_SPANS.get(name)) and span[0] < change < span[1]:
            title, section = HEADINGS[name]
            self.trace.warn(
                f"{title}: the middle row in §A.{section} disagrees with the outer rows. "
                f"The score is on a straight line: {ramp}."
            )
        return self.record(name, ramp.score(change), {"weighted change": change, "line": ramp})

    def volatility(self, name: str, series: Series, years: int) -> Fraction:
        """Scores a sample standard deviation. A root is seldom exact, so squares are compared."""
        spread = variance(newest_first(series)[:years])
        row = next(row for row in self.parameters.tables[name].rows if _squared(row).holds(spread))
        for limit in _UNCLEAR_LIMITS[name]:
            if limit**2 == spread:
                warn_of_limit(self.trace, HEADINGS[name].title, limit, row)
        shown = Fraction(isqrt(int(spread * 100**SHOWN_PLACES)), 10**SHOWN_PLACES)
        inputs = {"variance": spread, "standard deviation": shown, "row": row}
        return self.record(name, row.result, inputs)

    def close(self, group: str, weight_pct: Fraction) -> Fraction:
        """The weighted mean of the group's indicators, of those that have a score."""
        all_weights = self.parameters.indicator_weights[group]
        weights = {name: all_weights[name] for name in INDICATORS[group] if name in self._scores}
        inputs: dict[str, object] = {"weight": f"{show(weight_pct)}%"}
        if all_equal(weights.values()):
            mean = sum((self._scores[name] for name in weights), NEUTRAL) / len(weights)
            inputs["mean of"] = len(weights)
        else:
            total = sum((self._scores[name] * each for name, each in weights.items()), NEUTRAL)
            mean = total / sum(weights.values())
            inputs["indicator weights"] = weights
        title, section = GROUPS[group]
        self.trace.step(title, mean, source=cite(section), inputs=inputs)
        return self.trace.figure(group, mean)


def warn_of_limit(trace: Trace, title: str, value: Fraction, row: Band[Fraction]) -> None:
    """For a limit that the page leaves unclear, unless a version has moved it."""
    if value in (row.low, row.high):
        trace.warn(
            f"{title}: the printed table does not say which row has exactly {show(value)}. "
            f'It is read as "{row}".'
        )


def all_equal(weights: Iterable[Fraction]) -> bool:
    first, *others = weights
    return all(weight == first for weight in others)


def _squared(row: Band[Fraction]) -> Band[Fraction]:
    """The row with its limits squared. They keep their signs, and so their order."""
    limits = {side: limit for side, limit in row if side != "result" and limit is not None}
    return row.model_copy(update={side: limit * abs(limit) for side, limit in limits.items()})
