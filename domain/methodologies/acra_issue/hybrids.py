"""Section 3: debt that absorbs losses, in any sector."""

from ratingbook.domain.methodologies.acra_issue.claim import ClaimOnParty
from ratingbook.domain.methodologies.acra_issue.grades import GradeRange


def rate_hybrid(claim: ClaimOnParty) -> GradeRange:
    """Debt on which investors can lose while the party does not default."""
    parameters = claim.parameters
    if claim.compensated:
        why = "Investors can lose without a default, but a third party makes good their losses."
        shown = {"compensator_rating": claim.instrument.compensator_rating}
        return claim.from_rating(parameters.compensated_hybrid, why, "§3", inputs=shown)
    why = "Investors can lose without a default: category VI."
    return claim.from_sca(parameters.recovery_categories["VI"], why, "§3, Table 1")


def reaching_category_vi(
    claim: ClaimOnParty, grades: GradeRange, why: str, source: str
) -> GradeRange:
    """The range, with its worst end lowered to category VI if the party has an SCA."""
    if claim.party.sca is None:
        return grades
    notches = claim.parameters.recovery_categories["VI"]
    lowest = claim.from_sca(notches, "The lowest category.", source, step="category VI")
    return claim.record("range", grades.reaching(grades.no_better_than(lowest).worst), why, source)
