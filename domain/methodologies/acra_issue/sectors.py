"""Sections 4 to 8: the grade of a claim on one party, by the rules of its sector."""

from ratingbook.domain.errors import Refusal
from ratingbook.domain.methodologies.acra_issue.claim import ClaimOnParty
from ratingbook.domain.methodologies.acra_issue.companies import rate_company_debt
from ratingbook.domain.methodologies.acra_issue.grades import GradeRange
from ratingbook.domain.methodologies.acra_issue.hybrids import rate_hybrid, reaching_category_vi
from ratingbook.domain.methodologies.acra_issue.parameters import Notches
from ratingbook.domain.methodologies.acra_issue.rules import (
    BANK_CLASS,
    REGIONAL_CLASS,
    SECTOR_IN_SCOPE,
)
from ratingbook.domain.scales import ACRA_NATIONAL

SENIOR_CLASSES = ("secured", "senior_unsecured")


def rate_claim(claim: ClaimOnParty) -> GradeRange:
    match claim.party.sector:
        case "regional":
            return _regional_debt(claim)
        case "bank":
            return _with_deferral(claim, _with_compensation(claim, _bank_debt(claim)))
        case "nonfinancial" | "insurance" | "leasing":
            return _with_deferral(claim, _with_compensation(claim, rate_company_debt(claim)))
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
    if claim.instrument.absorbs_losses or claim.instrument.coupon_deferral_years:
        claim.trace.warn(
            "§3 lowers debt that may be written off, or whose coupon may be cancelled or put off. "
            "§6 rates all of a region's debt as senior unsecured, and is followed here."
        )
    why = "A region's debt equals its rating, with no uplift."
    return claim.from_rating(Notches(indicated=0), why, "§6")


def _bank_debt(claim: ClaimOnParty) -> GradeRange:
    table = claim.parameters.banks
    match claim.instrument.class_:
        case "secured" | "senior_unsecured" if claim.instrument.absorbs_losses:
            claim.trace.warn(
                "Table 2 rates a bank's senior debt with the bank. This debt may be written off or "
                "cancel a coupon while the bank does not default, so §3 is followed instead."
            )
            return rate_hybrid(claim)
        case "secured":
            return claim.from_rating(table.secured, "A bank's secured bond.", "§4, Table 2")
        case "senior_unsecured" if claim.uncovered:
            why = "A holding company's debt without enough operating surety counts as subordinated."
            shown = {"operating_surety_pct": claim.party.operating_surety_pct}
            return claim.from_rating(table.subordinated, why, "§4, Table 2", inputs=shown)
        case "senior_unsecured":
            why = "A bank's senior unsecured debt."
            return claim.from_rating(table.senior_unsecured, why, "§4, Table 2")
        case "subordinated":
            return _bank_subordinated(claim)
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


def _bank_subordinated(claim: ClaimOnParty) -> GradeRange:
    why = "A bank's supplementary capital or subordinated debt."
    grades = claim.from_rating(claim.parameters.banks.subordinated, why, "§4, Table 2")
    if not claim.instrument.may_cancel_coupon:
        return grades
    claim.trace.warn(
        "The coupon may be cancelled, which §3 puts in category VI, but Table 2 goes by class. "
        "Table 2 is followed, and the committee may go down to category VI if there is an SCA."
    )
    why = "Debt that may cancel its coupon may be rated as low as category VI."
    return reaching_category_vi(claim, grades, why, "§3")


def _with_deferral(claim: ClaimOnParty, grades: GradeRange) -> GradeRange:
    years = claim.instrument.coupon_deferral_years
    if not years or claim.instrument.class_ not in (*SENIOR_CLASSES, "subordinated"):
        return grades
    lowered = ACRA_NATIONAL.notch(claim.rating, -claim.parameters.deferrable_coupon_notches)
    claim.trace.warn(
        "Table 3 scores a coupon that may be put off only for a perpetual. Here it is read as §3's "
        f"risk to investors' income, for which the committee may go down to {lowered}."
    )
    return claim.record(
        "deferrable coupon",
        grades.reaching(ACRA_NATIONAL.worse(lowered, grades.worst)),
        "The committee may go lower where investors risk not receiving their income.",
        "§3",
        {"rating": claim.rating, "coupon_deferral_years": years},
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
