"""What the committee says about an issue, its issuer and its guarantor."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, ModelWrapValidatorHandler, StrictBool, model_validator

from ratingbook.domain.errors import Fault
from ratingbook.domain.methodologies.acra_issue.conditions import given, validate_with
from ratingbook.domain.methodologies.acra_issue.recovery_inputs import Recovery
from ratingbook.domain.methodologies.choices import AnyCase, spelt_as_listed
from ratingbook.domain.methodologies.grades import (
    InternationalGrade,
    NationalGrade,
    ScaGrade,
)
from ratingbook.domain.methodologies.numbers import NonNegative, Share, exact, whole
from ratingbook.domain.values import Value
from ratingbook.domain.vocabulary import EntityKind

FULL_COVER_PCT = 100

FactorCategory = Annotated[int, Field(ge=1, le=5), BeforeValidator(whole)]
CapitalAdequacy = Literal["strong", "adequate", "satisfactory", "weak", "critical"]
InstrumentClass = Literal[
    "secured", "senior_unsecured", "subordinated", "core_capital", "perpetual", "convertible"
]


class Party(Value):
    """The sector may be any kind of entity in the book: one out of scope is refused by rule."""

    sector: AnyCase[EntityKind] | None = Field(
        None,
        description="bank, nonfinancial, insurance, leasing or regional; a government "
        "guarantor needs none (§1)",
    )
    rating: NationalGrade | None = Field(
        None,
        description="National rating, such as BBB+(RU); optional under a full guarantee or §9 (§3)",
    )
    sca: ScaGrade | None = Field(
        None, description="Standalone assessment, such as bbb+; needed for category VI (§3)"
    )
    capital_adequacy: AnyCase[CapitalAdequacy] | None = Field(
        None, description="A bank's: strong, adequate, satisfactory, weak or critical (Table 2)"
    )
    operating_surety_pct: Share | None = Field(
        None,
        description="Holding companies only: the lowest of the percentages of revenue, capital "
        "and assets in operating companies that stand surety (§4, §7)",
    )
    debt_load_category: FactorCategory | None = Field(
        None, description="Category of the debt load factor, 1 (best) to 5 (§7.1)"
    )
    debt_service_category: FactorCategory | None = Field(
        None, description="Category of the debt servicing factor, 1 (best) to 5 (§7.1)"
    )
    liquidity_category: FactorCategory | None = Field(
        None, description="Category of the liquidity factor, 1 (best) to 5 (§7.1)"
    )
    pledged_assets_pct: Share | None = Field(
        None, description="Percent of physical or liquid financial assets pledged (§7.1)"
    )
    only_senior_unsecured_debt: StrictBool | None = Field(
        None, description="true if all of its debt is senior unsecured (§7.2)"
    )
    debt_structure_change_expected: StrictBool | None = Field(
        None, description="true if secured or subordinated debt is expected (§7.2)"
    )


class Issuer(Party):
    sector: AnyCase[EntityKind] = Field(
        description="bank, nonfinancial, insurance, leasing or regional (§1); also ifi under §9"
    )


class Guarantor(Party):
    rating: NationalGrade = Field(description="National rating, such as AAA(RU) (§3)")
    kind: AnyCase[Literal["government", "surety"]] = Field(
        description="government (federal or regional), or surety (a legal entity) (§3)"
    )
    covers_pct: Share = Field(
        description="Percent of the obligations covered; only 100 affects the grade (§3)"
    )

    @model_validator(mode="wrap")
    @classmethod
    def _a_surety_has_a_sector(cls, data: object, read: ModelWrapValidatorHandler[Self]) -> Self:
        kind = spelt_as_listed(["surety"], given(data, "kind"))
        missing = kind == "surety" and given(data, "sector") is None
        faults = [Fault("sector", "is required for a surety")] if missing else []
        return validate_with(faults, read, data)


class Instrument(Value):
    class_: AnyCase[InstrumentClass] = Field(
        alias="class",
        description="secured, senior_unsecured, subordinated, core_capital, perpetual or "
        "convertible (§4, §7)",
    )
    structured_finance: StrictBool | None = Field(
        None, description="true for structured finance, which needs a full guarantee (§1)"
    )
    tranched: StrictBool | None = Field(
        None,
        description="true if its contract ranks it above or below the issuer's other debt, other "
        "than as a subordinated loan that the law defines (§1)",
    )
    weak_structure: StrictBool | None = Field(
        None, description="true if its terms are weak, such as no cross-default clause (§3)"
    )
    compensator_rating: NationalGrade | None = Field(
        None, description="National rating of a third party that makes good losses (§3)"
    )
    coupon_deferral_years: NonNegative | None = Field(
        None, description="Years for which a coupon may be put off (§3, Table 3)"
    )
    dividend_stopper: StrictBool | None = Field(
        None, description="true if no dividend may be paid while a coupon is put off (Table 3)"
    )
    may_cancel_coupon: StrictBool | None = Field(
        None, description="true if the issuer may refuse a coupon without a default (§3)"
    )
    may_be_written_off: StrictBool | None = Field(
        None, description="true if the debt may be written off (§3)"
    )

    @property
    def absorbs_losses(self) -> bool:
        return bool(self.may_cancel_coupon or self.may_be_written_off)


class International(Value):
    sovereign_rating: InternationalGrade = Field(
        description="The Russian Federation's international rating, such as BBB (§9)"
    )
    issue_rating: InternationalGrade | None = Field(
        None, description="The issue's international rating, such as BB+ (§9)"
    )
    issuer_rating: InternationalGrade | None = Field(
        None, description="The issuer's international rating; needed if the issue has none (§9)"
    )
    special_purpose_vehicle: StrictBool | None = Field(
        None, description="true if the actual issuer is a Russian special-purpose vehicle (§9)"
    )

    @model_validator(mode="after")
    def _has_a_grade_to_map(self) -> Self:
        if self.issue_rating is None and self.issuer_rating is None:
            raise ValueError("needs issue_rating or issuer_rating")
        return self


class IssueInputs(Value):
    issuer: Issuer = Field(description="Who issues the instrument (§1)")
    guarantor: Guarantor | None = Field(None, description="Who guarantees it, if anyone (§3)")
    instrument: Instrument = Field(description="The terms of the issue (§3)")
    recovery: Recovery | None = Field(
        None, description="Claims and funds in a default, for the detailed approach (§7.2)"
    )
    international: International | None = Field(
        None, description="Only to map an international rating, in place of notching (§9)"
    )

    @model_validator(mode="wrap")
    @classmethod
    def _someone_is_rated(cls, data: object, read: ModelWrapValidatorHandler[Self]) -> Self:
        issuer = given(data, "issuer")
        missing = (
            isinstance(issuer, dict | Issuer)
            and given(issuer, "rating") is None
            and given(data, "international") is None
            and not may_cover_all(given(data, "guarantor"))
        )
        fault = Fault("issuer.rating", "is required unless a guarantor covers 100%")
        return validate_with([fault] if missing else [], read, data)

    @property
    def full_guarantor(self) -> Guarantor | None:
        full = self.guarantor and self.guarantor.covers_pct == FULL_COVER_PCT
        return self.guarantor if full else None


def may_cover_all(guarantor: object) -> bool:
    """A cover that cannot be read is a fault of its own, and says nothing about the issuer."""
    try:
        return exact(given(guarantor, "covers_pct")) >= FULL_COVER_PCT
    except ValueError:
        return guarantor is not None
