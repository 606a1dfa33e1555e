"""The ratings behind a transition matrix."""

from datetime import date

from pydantic import Field

from ratingbook.application.common.times import Times, When
from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.domain.values import Day, Name, Value


class CohortCell(Value):
    """A matrix's scale and window. Without `grade` or `outcome`, every row or column."""

    scale: Name
    start: Day
    end: Day
    grade: Name | None = Field(None, description="The grade at the start.")
    outcome: Name | None = Field(
        None, description="The grade at the end, or default, paid_off, withdrawn or unranked."
    )


class CohortCellQuery(Times, total=False):
    scale: str | None
    start: date | str | None
    end: date | str | None
    grade: str | None
    outcome: str | None


class CohortMember(Value):
    rating: str
    subject_name: str
    grade: str
    outcome: str


def cohort_members(session: ReadSession, when: When, only: CohortCell) -> list[CohortMember]:
    scale, end = session.scale(only.scale), min(only.end, when.as_of)
    members = []
    for rating, name, moved in session.db.cohorts.members(scale.id, only.start, end, when.known_at):
        first, last = scale.rank(moved.first), scale.rank(moved.last or "")
        if first is None or scale.is_default(moved.first):
            continue
        grade = scale.all_grades[first]
        outcome = moved.exit or ("unranked" if last is None else scale.all_grades[last])
        if only.grade in (None, grade) and only.outcome in (None, outcome):
            members.append(
                CohortMember(rating=rating, subject_name=name, grade=grade, outcome=outcome)
            )
    return members
