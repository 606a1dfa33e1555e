"""Sections 4 to 8: the grade of a claim on one party, by the rules of its sector."""

from ratingbook.domain.errors import Refusal
from ratingbook.domain.methodologies.acra_issue.claim import ClaimOnParty
from ratingbook.domain.methodologies.acra_issue.companies import rate_company_debt
from ratingbook.domain.methodologies.acra_issue.grades import GradeRange
from ratingbook.domain.methodologies.acra_issue.parameters import Notches
from ratingbook.domain.methodologies.acra_issue.rules import (
    BANK_CLASS,
    REGIONAL_CLASS,
    SECTOR_IN_SCOPE,
)
from ratingbook.domain.scales import ACRA_NATIONAL

SENIOR_CLASSES = ("secured", "senior_unsecured")


def rate_claim(claim: ClaimOnParty) -> GradeRange:
    _warn_of_unused_deferral(claim)
    match claim.party.sector:
        case "regional":
            return _regional_debt(claim)
        case "bank":
            return _with_compensation(claim, _bank_debt(claim))
        case "nonfinancial" | "insurance" | "leasing":
            return _with_compensation(claim, rate_company_debt(claim))
    raise Refusal(
        SECTOR_IN_SCOPE,
        f"The {claim.role}'s sector is {claim.party.sector}. The methodology notches only from "
        "bank, nonfinancial, insurance, leasing and regional.",
        "Use another methodology. An ifi's issue is mapped from its international rating: "
        "give `international`.",
    )


def _regional_debt(claim: ClaimOnParty) -> GradeRange:
    if claim.instrument.class_ not in SENIOR_CLASSES:
        raise Refusal(
            REGIONAL_CLASS,
            f"A regional authority's debt is senior, and cannot be {claim.instrument.class_}.",
            "Use the class senior_unsecured.",
        )
    _warn_of_unused_terms(claim)
    why = "A region's debt equals its rating, with no uplift."
    return claim.from_rating(Notches(indicated=0), why, "§6")


def _bank_debt(claim: ClaimOnParty) -> GradeRange:
    table = claim.parameters.banks
    match claim.instrument.class_:
        case "secured":
            _warn_of_unused_terms(claim)
            return claim.from_rating(table.secured, "A bank's secured bond.", "§4, Table 2")
        case "senior_unsecured" if claim.uncovered:
            _warn_of_unused_terms(claim)
            why = "A holding company's debt without enough operating surety counts as subordinated."
            shown = {"operating_surety_pct": claim.party.operating_surety_pct}
            return claim.from_rating(table.subordinated, why, "§4, Table 2", inputs=shown)
        case "senior_unsecured":
            _warn_of_unused_terms(claim)
            why = "A bank's senior unsecured debt."
            return claim.from_rating(table.senior_unsecured, why, "§4, Table 2")
        case "subordinated":
            why = "A bank's supplementary capital or subordinated debt."
            return claim.from_rating(table.subordinated, why, "§4, Table 2")
        case "core_capital":
            return _core_capital(claim)
    raise Refusal(
        BANK_CLASS,
        f"A bank's instrument is classed by the capital it counts as, not as "
        f"{claim.instrument.class_}.",
        "Use core_capital if it counts as core capital, and otherwise subordinated.",
    )


def _core_capital(claim: ClaimOnParty) -> GradeRange:
    table, adequacy = claim.parameters.banks, claim.party.capital_adequacy
    weak = adequacy in table.weak_capital_adequacy
    return claim.from_sca(
        table.core_capital_of_weak_bank if weak else table.core_capital,
        f"A bank's core capital. Its capital adequacy is {adequacy or 'not given'}.",
        "§4, Table 2",
    )


def _warn_of_unused_terms(claim: ClaimOnParty) -> None:
    if claim.instrument.absorbs_losses:
        claim.trace.warn(
            "The debt may be written off or its coupon cancelled, which §3 puts in category VI. "
            f"The section for a {claim.party.sector} {claim.role} goes by class alone, and is "
            "followed here: check the class."
        )


def _warn_of_unused_deferral(claim: ClaimOnParty) -> None:
    if claim.instrument.coupon_deferral_years and claim.instrument.class_ != "perpetual":
        claim.trace.warn(
            "The coupon may be put off, but Table 3 scores that only for a perpetual, so it has no "
            "effect here. §3 allows up to three notches for a risk to investors' income; a lower "
            "grade on that ground is a deviation."
        )


def _with_compensation(claim: ClaimOnParty, grades: GradeRange) -> GradeRange:
    instrument = claim.instrument
    if (
        not claim.compensated
        or instrument.class_ not in SENIOR_CLASSES
        or instrument.absorbs_losses
    ):
        return grades
    uplifted = ACRA_NATIONAL.notch(claim.rating, claim.parameters.compensation_uplift)
    return claim.record(
        "compensation",
        grades.reaching(uplifted),
        "The committee may raise senior debt whose losses a third party makes good.",
        "§3",
        {"rating": claim.rating, "compensator_rating": instrument.compensator_rating},
    )
