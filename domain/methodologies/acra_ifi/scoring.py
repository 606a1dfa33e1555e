"""The three moves that every factor is scored with: a band, a matrix and adjustments."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

from ratingbook.domain.errors import Refusal, Rule
from ratingbook.domain.methodologies.acra_ifi.fields import Section
from ratingbook.domain.methodologies.acra_ifi.parameters import (
    BEST_SCORE,
    WORST_SCORE,
    Matrix,
    Scores,
    Span,
)
from ratingbook.domain.methodologies.acra_ifi.rules import ADJUSTMENT_RANGE, cite
from ratingbook.domain.methodologies.calculation import Trace
from ratingbook.domain.methodologies.numbers import show

_TABLES_WITH_SHARED_BOUNDARIES = (8, 14, 15, 18)


@dataclass(frozen=True)
class Scoring:
    """Scores one section of the methodology. `path` is where its inputs are entered."""

    trace: Trace
    section: str
    path: str

    def band(
        self, name: str, table: int, bands: Scores, value: Fraction, inputs: Mapping[str, object]
    ) -> int:
        band = bands.band_for(value)
        if table in _TABLES_WITH_SHARED_BOUNDARIES and value == band.at_least:
            self.trace.warn(
                f"{name}: {show(value)} is on a boundary, and Table {table} prints each boundary "
                "in two bands. It is scored in the band that starts there."
            )
        source = cite(self.section, table)
        return self.trace.step(name, band.result, source=source, inputs=inputs, note=str(band))

    def cell(self, name: str, table: int, matrix: Matrix, **line_and_column: int) -> int:
        line, column = line_and_column.values()
        score = matrix[line - 1][column - 1]
        return self.trace.step(
            name, score, source=cite(self.section, table), inputs=line_and_column
        )

    def adjusted(
        self,
        name: str,
        table: int | None,
        base: int,
        adjustments: Section,
        ranges: Mapping[str, Span],
        most_steps: int | None = None,
    ) -> int:
        source = cite(self.section, table)
        entered: dict[str, int] = {key: steps for key, steps in adjustments if steps}
        for key, steps in entered.items():
            require_in_range(f"{self.path}.adjustments.{key}", steps, ranges[key], source)
        notes = []
        total = sum(entered.values())
        if most_steps is not None and abs(total) > most_steps:
            total = most_steps if total > 0 else -most_steps
            notes.append(f"the adjustments' sum is capped at {total:+}")
        score = min(max(base - total, BEST_SCORE), WORST_SCORE)
        if score != base - total:
            notes.append(f"the score stops at {score}")
        inputs = {"base": base, **{key: f"{steps:+}" for key, steps in entered.items()}}
        note = "; ".join(notes) or None
        return self.trace.step(name, score, source=source, inputs=inputs, note=note)

    def unfounded(
        self, rule: Rule, adjustment: str, needs: str, evidence: str, shown: Fraction | None
    ) -> Refusal:
        """The refusal of an adjustment whose condition the input `evidence` does not show."""
        found = "which is not given" if shown is None else f"which shows {show(shown)}"
        return Refusal(
            rule,
            f"{self.path}.adjustments.{adjustment} needs {needs} "
            f"in {self.path}.{evidence}, {found}.",
            f"Remove the adjustment, or correct {self.path}.{evidence}.",
        )


def require_in_range(path: str, steps: int, allowed: Span, source: str) -> None:
    if not allowed.lowest <= steps <= allowed.highest:
        raise Refusal(
            Rule(ADJUSTMENT_RANGE, source),
            f"{path} is {steps}, which is outside its range.",
            f"Enter a whole number from {allowed.lowest} to {allowed.highest}.",
        )
