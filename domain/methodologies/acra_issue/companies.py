"""Section 7, which insurers (section 5) and lessors (section 8) follow in part."""

from fractions import Fraction
from typing import get_args

from ratingbook.domain.errors import Refusal
from ratingbook.domain.methodologies.acra_issue.claim import ClaimOnParty
from ratingbook.domain.methodologies.acra_issue.grades import GradeRange, outranks
from ratingbook.domain.methodologies.acra_issue.hybrids import rate_hybrid, reaching_category_vi
from ratingbook.domain.methodologies.acra_issue.parameters import RatedCategory
from ratingbook.domain.methodologies.acra_issue.rules import CORE_CAPITAL, RECOVERY_NEEDED, cite
from ratingbook.domain.methodologies.numbers import show


def rate_company_debt(claim: ClaimOnParty) -> GradeRange:
    """The first rule that fits decides."""
    class_, party = claim.instrument.class_, claim.party
    categories = claim.parameters.recovery_categories
    if class_ == "core_capital":
        raise Refusal(
            CORE_CAPITAL,
            f"Only a bank has core capital, and the {claim.role}'s sector is {party.sector}.",
            "Use the class perpetual, convertible or subordinated, with the instrument's terms.",
        )
    if class_ == "perpetual":
        return _perpetual(claim)
    if class_ == "convertible" or claim.instrument.absorbs_losses:
        return rate_hybrid(claim)
    if class_ == "secured" and party.sector == "nonfinancial" and not claim.uncovered:
        return claim.from_rating(categories["I"], "Secured debt is in category I.", "§7")
    if class_ == "senior_unsecured" and not claim.uncovered:
        if _is_strong_nonfinancial(claim):
            return _simplified(claim)
        if party.only_senior_unsecured_debt and not party.debt_structure_change_expected:
            why = "All debt is senior unsecured, and no change is expected."
            return claim.from_rating(categories["II"], why, "§7.2")
    if claim.recovery_pct is None:
        holding = ", a holding company without enough operating surety," if claim.uncovered else ""
        raise Refusal(
            RECOVERY_NEEDED,
            f"The {class_} debt of this {party.sector} {claim.role}{holding} at {claim.rating} "
            "takes the detailed approach, which needs a recovery analysis.",
            "Give recovery.claims and recovery.funds.",
        )
    return _detailed(claim, claim.recovery_pct())


def _is_strong_nonfinancial(claim: ClaimOnParty) -> bool:
    lowest = claim.parameters.simplified_approach.lowest_rating
    return claim.party.sector == "nonfinancial" and not outranks(lowest, claim.rating)


def _simplified(claim: ClaimOnParty) -> GradeRange:
    approach, party = claim.parameters.simplified_approach, claim.party
    factors = {
        "debt_load_category": party.debt_load_category,
        "debt_service_category": party.debt_service_category,
        "liquidity_category": party.liquidity_category,
    }
    pledged = party.pledged_assets_pct
    weak = any(each and each >= approach.weak_category_at_least for each in factors.values())
    if weak or (pledged is not None and pledged > approach.pledged_assets_over_pct):
        notches = approach.strained
        why = "Simplified approach. A weak factor or pledged assets let the committee go lower."
    else:
        notches, why = claim.parameters.recovery_categories["II"], "Simplified approach."
    return claim.from_rating(
        notches, why, "§7.1", inputs={**factors, "pledged_assets_pct": pledged}
    )


def _detailed(claim: ClaimOnParty, recovery_pct: Fraction, step: str = "notching") -> GradeRange:
    parameters = claim.parameters
    band = parameters.recovery_rates.band_for(recovery_pct)
    category, why = band.result, f"The rate is {band}."
    if recovery_pct in (band.low, band.high) and 0 < recovery_pct < 100:
        claim.trace.warn(
            f"A recovery of exactly {show(recovery_pct)}% lies between two rows of Table 5. "
            f"It is read as category {category}."
        )
    ceiling = parameters.subordinated_category_at_best
    as_subordinated = max(category, ceiling, key=get_args(RatedCategory).index)
    if claim.instrument.class_ == "subordinated":
        if as_subordinated != category:
            claim.trace.warn(
                f"Table 5 alone gives category {category}. Table 1 is read as putting "
                f"subordinated debt in category {ceiling} at best."
            )
        category = as_subordinated
        why += f" Subordinated debt is in category {ceiling} at best (Table 1)."
    elif claim.uncovered and as_subordinated != category:
        claim.trace.warn(
            "§3 treats a holding company's debt without enough operating surety as subordinated. "
            f"That is read as its rank among the claims, with no limit at category {ceiling}: "
            "check that the operating companies' claims rank ahead."
        )
    claim.trace.step(
        f"{claim.role.capitalize()}: recovery category",
        category,
        source=cite("§7.2, Table 5"),
        inputs={"recovery_pct": recovery_pct},
        note=why,
    )
    notches = parameters.recovery_categories[category]
    why = f"Detailed approach: category {category}."
    if claim.uncovered and notches.may_raise:
        notches = notches.at_most_par()
        why += " A holding company without enough operating surety gets no uplift."
    elif notches.may_raise and claim.instrument.class_ != "perpetual":
        claim.trace.warn(
            f"Table 5 lets category {category} go above the {claim.role}'s rating, though §7 stops "
            "unsecured debt at that rating. The table is followed."
        )
    return claim.from_rating(notches, why, "§7.2, Table 5", step=step)


def _perpetual(claim: ClaimOnParty) -> GradeRange:
    if claim.recovery_pct is None:
        grades = _by_coupon_terms(claim)
        if not _is_strong_nonfinancial(claim):
            claim.trace.warn(
                f"Table 3 belongs to the simplified approach, which does not cover this "
                f"{claim.role}. It is used all the same; give recovery to apply Table 5 as well."
            )
        return grades
    recovery_pct = claim.recovery_pct()
    by_terms = _by_coupon_terms(claim)
    by_recovery = _detailed(claim, recovery_pct, step="notching by recovery")
    return claim.record(
        "terms and recovery",
        by_terms.no_better_than(by_recovery),
        "A perpetual takes the worse of the two.",
        "§7, Tables 3 and 5",
        {"by terms": by_terms, "by recovery": by_recovery},
    )


def _by_coupon_terms(claim: ClaimOnParty) -> GradeRange:
    table, instrument = claim.parameters.perpetuals, claim.instrument
    years, stopper = instrument.coupon_deferral_years, instrument.dividend_stopper
    category_vi = claim.parameters.recovery_categories["VI"]
    source = "§7.1, Table 3"
    if claim.compensated:
        why = "A perpetual whose losses a third party makes good, whatever its other terms."
        shown = {"compensator_rating": instrument.compensator_rating}
        grades = claim.from_rating(table.no_deferral_or_compensated, why, source, inputs=shown)
        if not instrument.absorbs_losses:
            return grades
        lowest = claim.parameters.compensated_hybrid.from_grade(claim.rating)
        why = "It may be written off or cancel a coupon, so the committee may go lower."
        return claim.record(
            "range", grades.reaching(grades.no_better_than(lowest).worst), why, "§3"
        )
    if instrument.absorbs_losses:
        why = "A perpetual that may be written off, or whose coupon may be cancelled."
        return claim.from_sca(category_vi, why, source)
    if not years:
        why = "A perpetual whose coupon must be paid on time."
        return claim.from_rating(table.no_deferral_or_compensated, why, source)

    terms = (
        f"a deferral of {show(years)} {'year' if years == 1 else 'years'} "
        f"{'with' if stopper else 'without'} a dividend stopper"
    )
    why = f"A perpetual that allows {terms}."
    if years <= table.short_deferral_at_most_years:
        notches = table.short_deferral_with_stopper if stopper else table.short_deferral
        return claim.from_rating(notches, why, source)
    if years > table.long_deferral_over_years and not stopper:
        return claim.from_sca(category_vi, why, source)

    claim.trace.warn(
        f"Table 3 has no row for {terms}. It is read as {table.unlisted_deferral} notches (§3), "
        "and the committee may go down to category VI if there is an SCA."
    )
    grades = claim.from_rating(table.unlisted_deferral, why, "§3")
    why = "Terms that the table omits may be rated as low as its last row."
    return reaching_category_vi(claim, grades, why, source)
