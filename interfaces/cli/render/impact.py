"""Impact, re-rating and deviations, for people."""

from itertools import groupby
from typing import TYPE_CHECKING

from ratingbook.interfaces.cli.invocation import FIRST_PAGE
from ratingbook.interfaces.cli.render.output import counted, note, paragraph, say
from ratingbook.interfaces.cli.render.tables import Column, heading, table

if TYPE_CHECKING:
    from collections.abc import Sequence

    from ratingbook.application.impact.views import (
        Deviation,
        DeviationRegister,
        Effect,
        ImpactAnalysis,
        Indicated,
        Migration,
        Rerated,
        Rerating,
    )

_OUTCOMES = {
    "downgrade": "down",
    "upgrade": "up",
    "range_changed": "with another range",
    "scores_changed": "with other scores",
    "no_inputs": "without inputs",
    "in_default": "in default",
}
_MOST_SCORES = 3


def print_analysis(analysis: "ImpactAnalysis", everything: bool) -> None:
    if analysis.methodology:
        say(f"{analysis.methodology}: version {analysis.version} beside {analysis.baseline}.")
    examined = counted(analysis.examined, "decision" if analysis.retrospective else "live rating")
    outcomes = ", ".join(f"{n:,} {_OUTCOMES.get(o, o)}" for o, n in analysis.outcomes.items())
    paragraph(f"{examined}: {outcomes}." if outcomes else f"{examined}.")
    if analysis.outside_range:
        already = sum(e.outside_range and e.outside_range_before for e in analysis.effects)
        outside = f"{counted(analysis.outside_range, 'grade')} (*) would lie outside the range"
        say(
            f"{outside}, {already:,} of them even without the change." if already else f"{outside}."
        )
    if analysis.effects:
        say()
        table(analysis.effects if everything else analysis.effects[:FIRST_PAGE], _EFFECT_COLUMNS)
    for scale, group in groupby(analysis.migration, lambda cell: cell.scale):
        cells = list(group)
        if any(cell.before != cell.after for cell in cells):
            heading(f"Migration of indicated grades on {scale}")
            table(cells, _MIGRATION_COLUMNS)
    _note_the_rest(analysis.effects, everything)


def print_rerating(report: "Rerating", everything: bool) -> None:
    say(f"{report.methodology} version {report.version}, adopted on {report.adopted_on}.")
    done = f"{report.done:,} done" + (f" ({report.done_late:,} late)" if report.done_late else "")
    say(f"{done}, {report.open:,} open, {report.late:,} late.")
    if report.ratings:
        say()
        table(report.ratings if everything else report.ratings[:FIRST_PAGE], _RERATED_COLUMNS)
    _note_the_rest(report.ratings, everything)


def print_register(register: "DeviationRegister") -> None:
    if not register.quarters:
        say("There are no deviations.")
    for place, quarter in enumerate(register.quarters):
        if place:
            say()
        count = counted(quarter.count, "deviation")
        hidden = f", {quarter.unpublished:,} unpublished" if quarter.unpublished else ""
        review = " So many call for a review of the methodology." if quarter.forces_review else ""
        paragraph(f"{quarter.methodology}, {quarter.quarter}: {count}{hidden}.{review}")
        table(quarter.deviations, _DEVIATION_COLUMNS)


def _note_the_rest(rows: "Sequence[object]", everything: bool) -> None:
    if not everything and len(rows) > FIRST_PAGE:
        note(f"The list has its first {FIRST_PAGE} of {len(rows):,} rows. Add --all for the rest.")


def _range(run: "Indicated | Deviation") -> str | None:
    return run.best if run.best == run.worst else f"{run.best} to {run.worst}"


def _why(effect: "Effect") -> str:
    if effect.assumed:
        return "Assumed." if effect.after.indicated else "Assumed withdrawn."
    reasons = [f"Rests on {', '.join(effect.through)}."] if effect.through else []
    if problem := effect.after.problem:
        reasons.append(f"{'Refused now too. ' if effect.before.problem else ''}{problem}")
    elif problem := effect.before.problem:
        reasons.append(f"Refused now. {problem}")
    elif cause := effect.cause:
        reasons.append(f"{cause.step}: {cause.before or 'none'} to {cause.after or 'none'}.")
    elif effect.scores:
        shown, others = effect.scores[-_MOST_SCORES:], len(effect.scores) - _MOST_SCORES
        reasons += [f"{each.name}: {each.before} to {each.after}." for each in shown]
        reasons += [f"And {others} more."] if others > 0 else []
    elif effect.outcome == "no_inputs":
        reasons.append("It has no inputs to run.")
    elif effect.outcome == "in_default":
        reasons.append("It is in default.")
    if effect.outside_range and effect.outside_range_before:
        reasons.append("Outside the range already.")
    if _range(effect.after) != effect.after.indicated or effect.outcome == "range_changed":
        reasons.append(f"New range: {_range(effect.after)}.")
    return " ".join(reasons)


def _status(each: "Rerated") -> str:
    return each.status + (f", {counted(each.days_late, 'day')} over" if each.days_late else "")


def _grades(each: "Rerated") -> str | None:
    if each.grade_after in (None, each.grade_before):
        return each.grade_before
    return f"{each.grade_before} to {each.grade_after}"


_EFFECT_COLUMNS: list[Column["Effect"]] = [
    Column("Rating", lambda e: e.rating),
    Column("Decided", lambda e: e.decided_on),
    Column("Grade", lambda e: f"{e.grade}{'*' if e.outside_range else ''}"),
    Column("Before", lambda e: e.before.indicated),
    Column("After", lambda e: e.after.indicated),
    Column("Notches", lambda e: f"{e.notches:+}" if e.notches else None, right=True),
    Column("Why", _why, prose=True),
]
_MIGRATION_COLUMNS: list[Column["Migration"]] = [
    Column("Before", lambda cell: cell.before),
    Column("After", lambda cell: cell.after),
    Column("Count", lambda cell: f"{cell.count:,}", right=True),
]
_RERATED_COLUMNS: list[Column["Rerated"]] = [
    Column("Rating", lambda each: each.rating),
    Column("Status", _status),
    Column("Due", lambda each: each.due_on),
    Column("Assessed", lambda each: each.assessed_on),
    Column("Done", lambda each: each.done_on),
    Column("How", lambda each: each.done_by),
    Column("Grade", _grades),
    Column("Who", lambda each: each.actor),
]
_DEVIATION_COLUMNS: list[Column["Deviation"]] = [
    Column("On", lambda each: each.on),
    Column("Rating", lambda each: each.rating),
    Column("Grade", lambda each: each.symbol),
    Column("Range", _range),
    Column("Reason", lambda each: each.reason, prose=True),
]
