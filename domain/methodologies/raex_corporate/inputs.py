"""A company's accounts for one period, all in one unit of money."""

from pydantic import Field, StrictBool

from ratingbook.domain.methodologies.numbers import NonNegative, Number
from ratingbook.domain.values import Value


class CorporateInputs(Value):
    total_debt: NonNegative = Field(description="Total debt, with any quasi-capital; money (§1)")
    short_term_debt: NonNegative = Field(description="Debt due within a year; money (§1)")
    cash: NonNegative = Field(description="Cash and cash equivalents; money (§1)")
    debt_like_leases: NonNegative | None = Field(
        None, description="Leases that are debt in substance; money, zero if absent (§1)"
    )
    guarantees: NonNegative | None = Field(
        None, description="Guarantees given; money, zero if absent (§1)"
    )
    ffo: Number = Field(description="Funds from operations; money (§1, §2)")
    cfo: Number = Field(description="Cash flow from operations; money (§1)")
    fcf: Number = Field(description="Free cash flow; money (§1)")
    net_interest: Number = Field(
        description="Interest paid less received, added back to the three flows; money (§1)"
    )
    dividends_paid: NonNegative | None = Field(
        None, description="Dividends, added back to the three flows; money, zero if absent (§1)"
    )
    ebitda: Number = Field(
        description="Earnings before interest, taxes, depreciation and amortization; money (§1, §2)"
    )
    ebit: Number = Field(description="Earnings before interest and taxes; money (§2)")
    revenue: NonNegative = Field(description="Revenue from sales; money (§2)")
    financial_expenses: NonNegative = Field(description="Interest to be covered; money (§1)")
    adjusted_net_profit: Number = Field(description="Adjusted net profit or loss; money (§2)")
    assets_start: NonNegative = Field(description="Total assets at the period's start; money (§2)")
    assets_end: NonNegative = Field(description="Total assets at the period's end; money (§2)")
    equity_start: Number = Field(description="Equity at the period's start; money (§2)")
    equity_end: Number = Field(description="Equity at the period's end; money (§2)")
    use_adjusted_ratios: StrictBool | None = Field(
        None, description="true if quasi-capital is large, to use the adjusted formulas (§1)"
    )
    quasi_capital: NonNegative | None = Field(
        None, description="Shareholder loans and the like; money, zero if absent (§1)"
    )
    short_term_quasi_capital: NonNegative | None = Field(
        None, description="Quasi-capital due within a year; money, zero if absent (§1)"
    )
    interest_on_quasi_capital: NonNegative | None = Field(
        None, description="Interest on quasi-capital; money, zero if absent (§1)"
    )
