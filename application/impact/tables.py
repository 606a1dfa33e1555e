"""The results of `book.impact` as tables, to export."""

from collections.abc import Iterator, Sequence

from ratingbook.application.impact.views import (
    Deviation,
    DeviationRegister,
    Effect,
    ImpactAnalysis,
    Migration,
    Rerated,
    Rerating,
)
from ratingbook.application.reports.table import Cell, Table, rows_of

_RUN = ("indicated", "best", "worst", "problem")
_FACTS = ("rating", "subject_name", "scale", "estimate", "methodology", "decided_on", "grade")
_FINDINGS = ("outcome", "assumed", "notches", "outside_range", "outside_range_before")
_CAUSE = ("parameter", "step", "before", "after", "source")
_QUARTER = ("methodology", "quarter", "count", "unpublished", "forces_review")


def impact_table(analysis: ImpactAnalysis) -> Table:
    """A row for each effect."""
    runs = [f"{name}_{side}" for side in ("before", "after") for name in _RUN]
    columns = [*_FACTS, *_FINDINGS, *runs, *(f"cause_{n}" for n in _CAUSE), "through", "scores"]
    columns.append("issuer_name")
    title = "Retrospective analysis" if analysis.retrospective else "Impact analysis"
    return _about(analysis, title, columns, map(_effect_row, analysis.effects))


def migration_table(analysis: ImpactAnalysis) -> Table:
    """A row for each pair of indicated grades that occurs."""
    columns = list(Migration.model_fields)
    return _about(analysis, "Migration", columns, iter(rows_of(analysis.migration, columns)))


def rerating_table(report: Rerating) -> Table:
    columns = list(Rerated.model_fields)
    parameters = report.model_dump(include={"methodology", "version", "adopted_on"})
    rows = rows_of(report.ratings, columns)
    return Table("Re-rating", columns, rows, report.as_of, report.known_at, parameters)


def deviations_table(register: DeviationRegister) -> Table:
    """A row for each published deviation, beside its quarter's counts. A quarter with none to
    publish has one row, of the counts alone."""
    details = list(Deviation.model_fields)
    rows = (
        _cells(quarter, _QUARTER) + _cells(deviation, details)
        for quarter in register.quarters
        for deviation in quarter.deviations or (None,)
    )
    return Table(
        "Deviations",
        [*_QUARTER, *details],
        rows,
        register.as_of,
        register.known_at,
        register.model_dump(include={"methodology", "quarter"}),
        notes=["The deviations of credit estimates are counted as unpublished, and not listed."],
    )


def _about(
    analysis: ImpactAnalysis, title: str, columns: list[str], rows: Iterator[Sequence[Cell]]
) -> Table:
    parameters = analysis.model_dump(include={"methodology", "version", "baseline", "since"})
    assumed = "; ".join(f"{rating}={grade}" for rating, grade in analysis.assumed.items())
    parameters |= {"assumed": assumed or None, "examined": analysis.examined}
    return Table(title, columns, rows, analysis.as_of, analysis.known_at, parameters)


def _effect_row(effect: Effect) -> list[Cell]:
    scores = "; ".join(f"{each.name}: {each.before} to {each.after}" for each in effect.scores)
    return [
        *_cells(effect, _FACTS + _FINDINGS),
        *_cells(effect.before, _RUN),
        *_cells(effect.after, _RUN),
        *_cells(effect.cause, _CAUSE),
        ", ".join(effect.through) or None,
        scores or None,
        effect.issuer_name,
    ]


def _cells(item: object | None, names: Sequence[str]) -> list[Cell]:
    return [None if item is None else getattr(item, name) for name in names]
