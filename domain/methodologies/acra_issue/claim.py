"""Investors' claim on one party, the issuer or a surety, and the ways to notch it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction

from ratingbook.domain.errors import Refusal
from ratingbook.domain.methodologies.acra_issue.grades import GradeRange, outranks, refuse_default
from ratingbook.domain.methodologies.acra_issue.inputs import Instrument, Party
from ratingbook.domain.methodologies.acra_issue.parameters import IssueParameters, Notches
from ratingbook.domain.methodologies.acra_issue.rules import SCA_NEEDED, cite
from ratingbook.domain.methodologies.calculation import Trace
from ratingbook.domain.scales import ACRA_NATIONAL, SCA


@dataclass(frozen=True)
class ClaimOnParty:
    """Notching refuses a party in default, and that refusal must mean that there is no other.
    So a sector's rules raise all of their own refusals before they first notch.

    `role` is the party's key in the inputs. `recovery_pct` runs the waterfall, if there is one.
    """

    role: str
    party: Party
    rating: str
    instrument: Instrument
    recovery_pct: Callable[[], Fraction] | None
    parameters: IssueParameters
    trace: Trace

    @property
    def uncovered(self) -> bool:
        """Whether it is a holding company's debt, with too little surety from operating ones."""
        share = self.party.operating_surety_pct
        return share is not None and share < self.parameters.operating_surety_at_least_pct

    @property
    def compensated(self) -> bool:
        compensator = self.instrument.compensator_rating
        return compensator is not None and not outranks(self.rating, compensator)

    def from_rating(
        self,
        notches: Notches,
        why: str,
        source: str,
        *,
        step: str = "notching",
        inputs: Mapping[str, object] | None = None,
    ) -> GradeRange:
        refuse_default(ACRA_NATIONAL, self.rating, f"{self.role}'s rating")
        shown = {"rating": self.rating, **(inputs or {}), "notches": notches}
        return self.record(step, notches.from_grade(self.rating), why, source, shown)

    def from_sca(
        self, notches: Notches, why: str, source: str, *, step: str = "notching"
    ) -> GradeRange:
        sca = self.party.sca
        if sca is None:
            raise Refusal(
                SCA_NEEDED,
                f"The instrument is in category VI, which is notched from the {self.role}'s SCA, "
                "and there is none.",
                f"Give {self.role}.sca. Without an SCA the instrument cannot be rated.",
            )
        refuse_default(ACRA_NATIONAL, self.rating, f"{self.role}'s rating")
        refuse_default(SCA, sca, f"{self.role}'s SCA")
        grades = notches.from_grade(ACRA_NATIONAL.grades[SCA.grades.index(sca)])
        return self.record(step, grades, why, source, {"sca": sca, "notches": notches})

    def record(
        self,
        step: str,
        grades: GradeRange,
        why: str,
        source: str,
        inputs: Mapping[str, object] | None = None,
    ) -> GradeRange:
        name = f"{self.role.capitalize()}: {step}"
        return self.trace.step(name, grades, source=cite(source), inputs=inputs, note=why)
