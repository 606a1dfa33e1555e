"""The inputs of the detailed approach: who is owed what, and what there is to pay them."""

from collections.abc import Mapping
from typing import Annotated, Literal, Self

from pydantic import (
    BeforeValidator,
    Field,
    StrictBool,
    ValidatorFunctionWrapHandler,
    field_validator,
    model_validator,
)

from ratingbook.domain.errors import Fault
from ratingbook.domain.methodologies.acra_issue.conditions import validate_with
from ratingbook.domain.methodologies.choices import AnyCase, spelt_as_listed
from ratingbook.domain.methodologies.numbers import NonNegative, Number, Share, whole
from ratingbook.domain.values import Name, Text, Value

AssetType = Literal[
    "cash",
    "fixed_assets",
    "receivables",
    "inventories",
    "financial_investments",
    "intangibles",
    "goodwill",
    "other",
]


class Claim(Value):
    name: Name | None = Field(None, description="Whose claim it is; a label only")
    rank: Annotated[int, Field(ge=1, le=1000), BeforeValidator(whole)] = Field(
        description="Order of payment; rank 1 is paid first (§7.2)"
    )
    amount: NonNegative = Field(description="What is owed, in any one unit of money (§7.2)")
    rated: StrictBool | None = Field(
        None, description="true for exactly one claim: the issue that is rated"
    )

    @model_validator(mode="after")
    def _has_a_recovery_rate(self) -> Self:
        if self.rated and not self.amount:
            raise ValueError("is the rated claim, so its amount must be over 0")
        return self


class Asset(Value):
    type: AnyCase[AssetType] = Field(
        description="cash, fixed_assets, receivables, inventories, financial_investments, "
        "intangibles, goodwill or other (Table 4)"
    )
    book_value: NonNegative = Field(description="Book value, in the claims' unit of money (§7.2)")
    discount_pct: Share = Field(
        description="Percent of the book value lost in a sale, within its type's range (Table 4)"
    )
    exception: Text | None = Field(
        None, description="The reason for a discount outside that range (Table 4, footnote 4)"
    )


class Liquidation(Value):
    method: Literal["liquidation"] = Field(description="liquidation: assets are sold off (§7.2)")
    assets: list[Asset] = Field(
        min_length=1, max_length=1000, description="The assets to be sold (§7.2)"
    )


class Multiple(Value):
    method: Literal["multiple"] = Field(
        description="multiple: the business is sold at a multiple of its earnings (§7.2)"
    )
    earnings: Number = Field(description="EBITDA or FFO under stress, in money (§7.2)")
    multiple: NonNegative = Field(description="The market's multiple of those earnings (§7.2)")


class DiscountedCashFlow(Value):
    method: Literal["dcf"] = Field(
        description="dcf: the business is sold for its discounted cash flows (§7.2)"
    )
    cash_flows: list[Number] = Field(
        min_length=1, max_length=100, description="Money at each year's end, year 1 first (§7.2)"
    )
    discount_rate_pct: NonNegative = Field(description="Percent a year (§7.2)")
    terminal_value: Number | None = Field(
        None, description="Value of the business at the last year's end, in money (§7.2)"
    )


Funds = Liquidation | Multiple | DiscountedCashFlow
_VALUATIONS: dict[str, type[Funds]] = {
    "liquidation": Liquidation,
    "multiple": Multiple,
    "dcf": DiscountedCashFlow,
}


class Recovery(Value):
    claims: list[Claim] = Field(
        max_length=1000, description="Every claim in a default, the rated issue among them (§7.2)"
    )
    funds: Annotated[Funds, Field(discriminator="method")] = Field(
        description="Funds for creditors, by one method: liquidation, multiple or dcf (§7.2)"
    )

    @field_validator("claims")
    @classmethod
    def _one_is_rated(cls, claims: list[Claim]) -> list[Claim]:
        rated = sum(1 for claim in claims if claim.rated)
        if rated != 1:
            raise ValueError(f"must have exactly one claim with rated: true, not {rated}")
        return claims

    @field_validator("funds", mode="wrap")
    @classmethod
    def _by_its_method(cls, data: object, read: ValidatorFunctionWrapHandler) -> object:
        """Picks the model itself, since pydantic would put the method into each fault's path."""
        if isinstance(data, Funds):
            return read(data)
        if not isinstance(data, Mapping):
            raise ValueError("must be a mapping of keys to values")
        method = str(spelt_as_listed(_VALUATIONS, data.get("method")))
        if method not in _VALUATIONS:
            unknown = Fault("method", "must be 'liquidation', 'multiple' or 'dcf'")
            return validate_with([unknown], lambda unread: unread, data)
        misplaced = [
            Fault(key, f"belongs to the method {other}, not to {method}")
            for other, model in _VALUATIONS.items()
            for key in model.model_fields
            if key in data and key not in _VALUATIONS[method].model_fields
        ]
        return validate_with(
            misplaced, _VALUATIONS[method].model_validate, {**data, "method": method}
        )
