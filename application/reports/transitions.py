"""Transition and default matrices, by the cohort method."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import date, datetime
from decimal import ROUND_HALF_UP, Decimal
from typing import Literal

from pydantic import Field

from ratingbook.application.common.times import When
from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.application.reports.cohorts import Migration
from ratingbook.application.reports.filters import CohortFilter
from ratingbook.application.reports.table import Cell, Table
from ratingbook.application.reports.type_changes import type_change_notes
from ratingbook.domain.dates import add_months
from ratingbook.domain.errors import InvalidInput
from ratingbook.domain.scales import Scale
from ratingbook.domain.values import Value

USUAL_HORIZONS = (1, 3, 10)
_EXITS = ("default", "paid_off", "withdrawn", "unranked")
_WINDOW = ("years", "start", "end", "complete")


Exclusion = Literal["unranked", "in_default", "expected", "other_scale"]
_WHY: dict[Exclusion, str] = {
    "unranked": "for a symbol that is off the scale",
    "in_default": "in default",
    "expected": "still expected",
    "other_scale": "on other scales",
}


class MatrixRow(Value):
    """What became of the ratings that began at one grade."""

    grade: str
    cohort: int
    to: dict[str, int] = Field(description="Those still rated, by their grade at the end.")
    default: int
    paid_off: int
    withdrawn: int
    unranked: int = Field(description="Still rated at the end, at a symbol off the scale.")

    def counts(self, grades: list[str]) -> list[int]:
        """A count for each of these grades, and then for each other outcome."""
        return [self.to.get(grade, 0) for grade in grades] + [getattr(self, n) for n in _EXITS]

    def percent(self, ratings: int) -> Decimal:
        """So many ratings as a share of this cohort, to two places."""
        return (Decimal(100 * ratings) / self.cohort).quantize(Decimal("0.01"), ROUND_HALF_UP)


class Matrix(Value):
    """From the end of `start` to the end of `end`. A grade that no rating began at has no row."""

    years: int | None
    start: date
    end: date
    complete: bool = Field(description="If not, the window is counted up to `as_of`.")
    rows: list[MatrixRow]
    left_out: int = Field(description="Active at the start, at a symbol that has no rank.")
    not_in_cohort: dict[Exclusion, int] = Field(
        description="Every published rating that was live at the start and has no row, by reason."
    )


class Transitions(Value):
    scale: str
    grades: list[str] = Field(description="Those that a rating began or ended at, best first.")
    as_of: date
    known_at: datetime
    matrices: list[Matrix]
    notes: list[str]

    def table(self) -> Table:
        """Each matrix in counts, and then in percentages."""
        rows: list[list[Cell]] = []
        for matrix in self.matrices:
            for measure in ("count", "percent"):
                for row in matrix.rows:
                    counts = row.counts(self.grades)
                    cells = counts if measure == "count" else [*map(row.percent, counts)]
                    rows.append([*_window(matrix), measure, row.grade, row.cohort, *cells])
        to = [f"to_{grade}" for grade in self.grades]
        return self._table("Rating transitions", ["measure", "grade", "cohort", *to, *_EXITS], rows)

    def default_table(self) -> Table:
        """The share of each grade that defaulted within each horizon."""
        rows: list[list[Cell]] = [
            [*_window(matrix), row.grade, row.cohort, row.default, row.percent(row.default)]
            for matrix in self.matrices
            for row in matrix.rows
        ]
        return self._table("Default rates", ["grade", "cohort", "default", "percent"], rows)

    def _table(self, title: str, columns: list[str], rows: list[list[Cell]]) -> Table:
        times = self.as_of, self.known_at
        return Table(title, [*_WINDOW, *columns], rows, *times, {"scale": self.scale}, self.notes)


def transitions(
    session: ReadSession, when: When, only: CohortFilter, known_at: datetime
) -> Transitions:
    if only.start and only.start > when.as_of:
        raise InvalidInput(
            f"Cannot form a cohort on {only.start}: the report is as of {when.as_of}.",
            "Give an earlier start.",
        )
    in_use = [] if only.scale else session.db.reports.scales_in_use(when)
    ranked = [id for id in in_use if session.scale(id).grades]
    ranked.sort(key=lambda id: session.scale(id).term)
    scale = session.scale(only.scale or next(iter(ranked), "long-term"))
    if not scale.grades:
        raise InvalidInput(
            f"The symbols of the {scale.id} scale have no order, so they make no matrix.",
            "Name another scale.",
        )
    matrices = [_matrix(session, scale, when, *window) for window in _windows(only, when.as_of)]
    seen = {grade for matrix in matrices for row in matrix.rows for grade in (row.grade, *row.to)}
    return Transitions(
        scale=scale.id,
        grades=[grade for grade in scale.grades if grade in seen],
        as_of=when.as_of,
        known_at=known_at,
        matrices=matrices,
        notes=[*_notes(session, scale, when, matrices, ranked[1:])],
    )


def _windows(only: CohortFilter, as_of: date) -> Iterator[tuple[int | None, date, date]]:
    if only.start and only.end:
        yield None, only.start, only.end
        return
    for years in sorted({*(only.years or USUAL_HORIZONS)}):
        if only.start:
            yield years, only.start, add_months(only.start, 12 * years)
        else:
            yield years, add_months(as_of, -12 * years), as_of


def _matrix(
    session: ReadSession, scale: Scale, when: When, years: int | None, start: date, end: date
) -> Matrix:
    stayed: defaultdict[int, Counter[int]] = defaultdict(Counter)
    left: defaultdict[int, Counter[str]] = defaultdict(Counter)
    excluded: Counter[Exclusion] = Counter()
    for moved in session.db.cohorts.migrations(start, min(end, when.as_of), when.known_at):
        first, last = scale.rank(moved.first), scale.rank(moved.last or "")
        if (why := _exclusion(moved, session.scale(moved.scale), scale)) or first is None:
            excluded[why or "unranked"] += moved.ratings
        elif moved.exit or last is None:
            left[first][moved.exit or "unranked"] += moved.ratings
        else:
            stayed[first][last] += moved.ratings
    rows = [
        MatrixRow(
            grade=scale.grades[rank],
            cohort=stayed[rank].total() + left[rank].total(),
            to={scale.grades[last]: count for last, count in sorted(stayed[rank].items())},
            **{name: left[rank][name] for name in _EXITS},
        )
        for rank in sorted({*stayed, *left})
    ]
    complete = end <= when.as_of
    return Matrix(
        years=years,
        start=start,
        end=end,
        complete=complete,
        rows=rows,
        left_out=excluded["unranked"],
        not_in_cohort={why: excluded[why] for why in _WHY},
    )


def _exclusion(moved: Migration, its_scale: Scale, scale: Scale) -> Exclusion | None:
    if its_scale is not scale and (its_scale.grades or its_scale.term != scale.term):
        return "other_scale"
    if moved.expected:
        return "expected"
    if its_scale.rank(moved.first) is None:
        return "unranked"
    return "in_default" if scale.is_default(moved.first) else None


def _notes(
    session: ReadSession, scale: Scale, when: When, matrices: list[Matrix], other_scales: list[str]
) -> Iterator[str]:
    yield (
        "The cohort is the scale's active ratings at the start, without estimates and those in "
        "default. A default at any time in the window counts first, then a repayment, then any "
        "other withdrawal, and else the grade at the end."
    )
    for matrix in matrices:
        window = f"{matrix.start} to {matrix.end}"
        if not matrix.rows:
            yield f"{window}: the cohort is empty."
        elif not matrix.complete:
            yield f"{window}: the window is not over, and is counted up to {when.as_of}."
        if counts := [f"{n:,} {_WHY[why]}" for why, n in matrix.not_in_cohort.items() if n]:
            yield f"{window}: left out are {', '.join(counts)}."
        end = min(matrix.end, when.as_of)
        for note in type_change_notes(session, matrix.start, end, when.known_at, scale.id):
            yield f"{window}: {note}"
    if other_scales:
        yield f"The book also has ratings on {', '.join(other_scales)}."


def _window(matrix: Matrix) -> list[Cell]:
    return [getattr(matrix, name) for name in _WINDOW]
