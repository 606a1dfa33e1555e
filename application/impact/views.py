"""What `book.impact` returns."""

from datetime import date, datetime
from typing import Literal

from pydantic import Field

from ratingbook.domain.values import Value
from ratingbook.domain.vocabulary import Move

# In the order that they are listed: what needs a committee comes first.
Outcome = Literal[
    "downgrade",
    "upgrade",
    "refused",  # the calculator would give no result
    "accepted",  # it gives none now, and would give one
    "withdrawn",  # only by assumption
    "range_changed",
    "scores_changed",
    "no_inputs",
    "in_default",
    "unchanged",
]


class Indicated(Value):
    """One run of a calculator: a grade in its range, or why there is none."""

    indicated: str | None = None
    best: str | None = None
    worst: str | None = None
    problem: str | None = None


class Shift(Value):
    """A step's result or a figure, in both runs. Null where a run doesn't have it."""

    name: str
    before: str | None
    after: str | None


class Cause(Value):
    """The first step that goes differently under the part of the change that moves the grade."""

    step: str
    source: str
    before: str | None
    after: str | None
    parameter: str | None = Field(None, description="The one that is enough alone, if any is.")


class Effect(Value):
    """What the change would do to one rating, or to one past decision."""

    rating: str
    subject_name: str
    scale: str
    estimate: bool
    methodology: str | None
    decided_on: date | None = Field(None, description="In a retrospective: the decision's date.")
    grade: str | None = Field(description="The grade that it has, or was given.")
    outcome: Outcome
    assumed: bool = Field(False, description="Its move was given by the caller, not calculated.")
    before: Indicated = Indicated()
    after: Indicated = Indicated()
    notches: int | None = Field(None, description="Between the indicated grades; up is positive.")
    outside_range: bool = Field(False, description="`grade` lies outside the new range.")
    outside_range_before: bool = Field(False, description="It does so without the change.")
    cause: Cause | None = None
    through: list[str] = Field(default=[], description="The moved ratings that it rests on.")
    scores: list[Shift] = Field(default=[], description="The calculator's figures that differ.")
    issuer_name: str | None = None


class Migration(Value):
    """One cell of the migration table of indicated grades."""

    scale: str
    before: str
    after: str
    count: int


class ImpactAnalysis(Value):
    methodology: str | None
    version: str | None
    baseline: str | None = Field(description="The version that it is compared with.")
    assumed: dict[str, str] = Field(description="By rating.")
    retrospective: bool
    since: date | None
    as_of: date
    known_at: datetime | None
    examined: int
    outcomes: dict[Outcome, int]
    outside_range: int
    migration: list[Migration]
    effects: list[Effect] = Field(description="Without the unchanged, unless they were asked for.")


class Rerated(Value):
    """One rating that a change put under observation."""

    rating: str
    subject_name: str
    estimate: bool
    status: Literal["late", "open", "done"]
    due_on: date
    days_late: int | None = Field(description="When it was done; if it is late, so far.")
    assessed_on: date | None
    done_on: date | None
    done_by: Move | None = Field(description="The action that ended the observation.")
    actor: str | None = Field(description="Who did it; until then, who answers for the rating.")
    grade_before: str | None
    grade_after: str | None = Field(description="Null until it is done, or if it was withdrawn.")
    issuer_name: str | None = None


class Rerating(Value):
    methodology: str
    version: str
    adopted_on: date
    as_of: date
    known_at: datetime | None
    done: int
    done_late: int = Field(description="Of those that are done.")
    open: int = Field(description="Not done, and not late yet.")
    late: int
    ratings: list[Rerated]


class Deviation(Value):
    on: date
    rating: str
    subject_name: str
    action: Move
    symbol: str | None
    version: str
    indicated: str | None
    best: str | None
    worst: str | None
    reason: str
    issuer_name: str | None = None


class DeviationQuarter(Value):
    methodology: str
    quarter: str
    count: int = Field(description="With those of credit estimates.")
    unpublished: int = Field(description="Those of credit estimates, which are never listed.")
    forces_review: bool
    deviations: list[Deviation]


class DeviationRegister(Value):
    methodology: str | None
    quarter: str | None
    as_of: date
    known_at: datetime | None
    quarters: list[DeviationQuarter]
