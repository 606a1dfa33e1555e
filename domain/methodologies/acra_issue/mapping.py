"""Section 9: from an international rating to a national one, by the agency's own tables."""

from ratingbook.domain.errors import Refusal
from ratingbook.domain.methodologies.acra_issue.grades import GradeRange, refuse_default
from ratingbook.domain.methodologies.acra_issue.inputs import International, IssueInputs
from ratingbook.domain.methodologies.acra_issue.parameters import IssueParameters
from ratingbook.domain.methodologies.acra_issue.rules import (
    INTERNATIONAL_MAPPING,
    SECTOR_IN_SCOPE,
    cite,
)
from ratingbook.domain.methodologies.calculation import Trace
from ratingbook.domain.scales import ACRA_INTERNATIONAL, ACRA_NATIONAL

_SECTORS = ("bank", "nonfinancial", "insurance", "leasing", "ifi", "regional")


def map_to_national(
    inputs: IssueInputs, international: International, parameters: IssueParameters, trace: Trace
) -> GradeRange:
    """The lowest option is indicated: to choose another is a right of the committee's."""
    sector, vehicle = inputs.issuer.sector, international.special_purpose_vehicle
    if sector not in _SECTORS and not vehicle:
        raise Refusal(
            SECTOR_IN_SCOPE,
            f"The issuer's sector is {sector}. Section 9 maps only {', '.join(_SECTORS)}.",
            "Use another methodology, or mark a vehicle as international.special_purpose_vehicle.",
        )
    table = _table_for(international.sovereign_rating, parameters)
    candidates = {"issue": international.issue_rating, "issuer": international.issuer_rating}
    ratings = [(whose, grade) for whose, grade in candidates.items() if grade]
    whose, grade = ratings[0]
    refuse_default(ACRA_INTERNATIONAL, grade, f"{whose}'s international rating")
    if whose == "issuer" and inputs.instrument.class_ != "senior_unsecured":
        trace.warn(
            f"The issuer's international rating is mapped as it stands: §9 does not notch it for "
            f"a {inputs.instrument.class_} instrument."
        )
    if inputs.guarantor:
        trace.warn(
            "The guarantee is not applied again: the international rating is taken to hold it."
        )

    options = _options(table, grade, international.sovereign_rating)
    lowest = GradeRange.only(ACRA_NATIONAL.worse(*options))
    grades = trace.step(
        "Mapping",
        lowest.reaching(ACRA_NATIONAL.better(*options)),
        source=cite("§9"),
        inputs={"sovereign_rating": international.sovereign_rating, f"{whose}_rating": grade},
    )
    if len(ratings) == 1 or not (vehicle or sector == "ifi"):
        return grades
    _, issuer_grade = ratings[1]
    if ACRA_INTERNATIONAL.is_default(issuer_grade):
        return grades
    if issuer_grade not in table:
        trace.warn(
            f"The issuer's rating could be mapped instead, but the table has no row {issuer_grade}."
        )
        return grades
    for option in table[issuer_grade]:
        grades = grades.reaching(option)
    return trace.step(
        "Mapping of the issuer's rating",
        grades,
        source=cite("§9"),
        inputs={"issuer_rating": issuer_grade},
        note="For a vehicle or a supranational, the committee may map the issuer's rating instead.",
    )


def _table_for(sovereign_rating: str, parameters: IssueParameters) -> dict[str, list[str]]:
    if sovereign_rating not in parameters.international_mapping:
        raise _not_supplied(f"mapping table for a sovereign rated {sovereign_rating}")
    return parameters.international_mapping[sovereign_rating]


def _options(table: dict[str, list[str]], grade: str, sovereign_rating: str) -> list[str]:
    if grade not in table:
        raise _not_supplied(f"row {grade} in its table for a sovereign rated {sovereign_rating}")
    return table[grade]


def _not_supplied(what: str) -> Refusal:
    return Refusal(
        INTERNATIONAL_MAPPING,
        f"This version of the methodology has no {what}. Section 9 takes its tables from ACRA's "
        "Mapping Methodology, and the agency must supply them.",
        "Adopt a version whose parameter international_mapping holds it.",
    )
