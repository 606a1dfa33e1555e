"""The range of grades that a rule allows."""

from dataclasses import dataclass
from typing import Self

from ratingbook.domain.methodologies.acra_issue.rules import DEFAULT_NOT_NOTCHED
from ratingbook.domain.methodologies.calculator import IssuerInDefault
from ratingbook.domain.scales import ACRA_NATIONAL, Scale


def outranks(grade: str, other: str) -> bool:
    return ACRA_NATIONAL.worse(grade, other) != grade


def refuse_default(scale: Scale, grade: str, what: str) -> None:
    if scale.is_default(grade):
        raise IssuerInDefault(
            DEFAULT_NOT_NOTCHED,
            f"The {what} is {grade}, and no issue's grade follows from a default grade.",
            "The committee can still rate the issue, as a deviation with its reason.",
        )


@dataclass(frozen=True)
class GradeRange:
    """The indicated grade, and the ends of the range that the committee may choose from."""

    indicated: str
    best: str
    worst: str

    @classmethod
    def only(cls, grade: str) -> Self:
        return cls(grade, grade, grade)

    @property
    def grades(self) -> tuple[str, str, str]:
        return self.indicated, self.best, self.worst

    def no_better_than(self, other: Self) -> "GradeRange":
        return GradeRange(*map(ACRA_NATIONAL.worse, self.grades, other.grades))

    def no_worse_than(self, other: Self) -> "GradeRange":
        return GradeRange(*map(ACRA_NATIONAL.better, self.grades, other.grades))

    def reaching(self, grade: str) -> "GradeRange":
        """The range, widened if need be to hold `grade`."""
        return GradeRange(
            self.indicated,
            ACRA_NATIONAL.better(self.best, grade),
            ACRA_NATIONAL.worse(self.worst, grade),
        )

    def __str__(self) -> str:
        if self.best == self.worst:
            return self.indicated
        return f"{self.indicated}, in {self.best} to {self.worst}"
