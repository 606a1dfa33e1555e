"""The published weights and tables, in printed order, each beside its section of part A.

Numbers are read as they are written, so 0.35 here is exactly 35/100.
"""

from itertools import pairwise
from typing import NamedTuple


class Printed(NamedTuple):
    """A table's rows, and the limits that the page gives to two rows or to none."""

    rows: list[dict[str, float]]
    unclear: tuple[float, ...] = ()


def _five_rows(beyond: str, within: str, limits: tuple[float, ...]) -> Printed:
    """The usual table: scores of -1, -0.5, 0, 0.5 and 1, with the four limits between them."""
    bounded = zip(pairwise(limits), (-0.5, 0, 0.5), strict=True)
    rows = [
        {beyond: limits[0], "result": -1},
        *({within: near, beyond: far, "result": score} for (near, far), score in bounded),
        {within: limits[-1], "result": 1},
    ]
    return Printed(rows, unclear=limits[1:3])


def _over(*limits: float) -> Printed:
    """Printed from "> first" to "<= last": a limit belongs to the better row."""
    return _five_rows("over", "at_most", limits)


def _under(*limits: float) -> Printed:
    """Printed from "< first" to ">= last": a limit belongs to the better row."""
    return _five_rows("under", "at_least", limits)


def _at_most(*limits: float) -> Printed:
    """Printed from "<= first" to "> last": a limit belongs to the worse row."""
    return _five_rows("at_most", "over", limits)


def _excessive_over(limit: float, table: Printed) -> Printed:
    """A banking system can be too large: past `limit` it scores 0."""
    *rows, best = table.rows
    return table._replace(rows=[*rows, {**best, "at_most": limit}, {"over": limit, "result": 0}])


def _two_rows(penalised: str, rest: str, limit: float, *, unclear: bool = False) -> Printed:
    rows = [{penalised: limit, "result": -1}, {rest: limit, "result": 0}]
    return Printed(rows, (limit,) if unclear else ())


_CONCENTRATION = Printed(
    [
        {"over": 80, "result": -1},
        {"at_least": 50, "at_most": 80, "result": 0},
        {"under": 50, "result": 1},
    ]
)
# The second row is misprinted as "-0,3". It is what its neighbours leave.
_WORLD_BANK_INDEX = _at_most(-1.1, -0.8, -0.1, 0.6)

TABLES = {
    "debt_to_gdp": _over(100, 75, 50, 25),  # 1.1.1
    "debt_to_revenue": _over(300, 200, 150, 100),  # 1.1.2
    "reserves_to_debt": _under(15, 30, 50, 70),  # 1.1.3
    "short_term_debt_to_gdp": _over(50, 35, 20, 10),  # 1.2.1
    "short_term_debt_to_revenue": _over(100, 70, 50, 30),  # 1.2.2
    "reserves_to_short_term_debt": _under(20, 50, 100, 150),  # 1.2.3
    "bond_spread": _over(6.5, 4.5, 2.5, 1),  # 1.2.4
    "indexed_debt": _two_rows("at_least", "under", 30),  # 1.2.5
    "fiscal_balance": _under(-10, -7, -5, -3),  # 1.3
    "gdp_per_capita": _under(2_500, 7_500, 15_000, 30_000),  # 1.4.1, printed in thousands
    "inflation_rate": _over(9, 6, 4, 2.5),  # 1.5
    "inflation_volatility": _over(3.5, 2.3, 1.7, 1.1),  # 1.5
    "unemployment_rate": _over(12, 9, 7, 5),  # 1.6
    "bank_assets": _excessive_over(260, _under(40, 60, 80, 100)),  # 2.1.1
    "credit": _excessive_over(160, _under(20, 40, 60, 80)),  # 2.1.2
    "distressed_loans": _over(11, 8, 5, 3),  # 2.1.3
    "bank_capital": _under(4, 6, 8, 10),  # 2.1.4
    "top_three_banks": _CONCENTRATION,  # 2.1.5
    "bank_roa": Printed(  # 2.1.6
        [
            {"over": 0, "result": 1},
            {"at_least": 0, "at_most": 0, "result": 0},
            {"under": 0, "result": -1},
        ],
        unclear=(0,),
    ),
    "public_debt_in_assets": _two_rows("over", "at_most", 20, unclear=True),  # 2.1.7
    "state_owned_banks": _two_rows("over", "at_most", 50, unclear=True),  # 2.1.8
    "market_cap": _under(10, 20, 40, 70),  # 2.2.1
    "top_ten_issuers": _CONCENTRATION,  # 2.2.3
    "bonds_to_gdp": _under(10, 20, 40, 70),  # 2.3, whose first table is misnumbered 2.2.1
    "corporate_bond_share": _under(10, 20, 30, 40),  # 2.3.2
    "corporate_bond_turnover": _at_most(5, 10, 15, 30),  # 2.3.2
    "government_bond_share": _under(10, 20, 30, 40),  # 2.3.3
    "government_bond_turnover": _at_most(5, 10, 15, 30),  # 2.3.3
    "fdi": _at_most(0, 1, 2, 3),  # 2.4
    "top_three_sectors": _over(75, 60, 45, 30),  # 4.1
    "population_growth": Printed(  # 4.2
        [
            {"under": 0, "result": -1},
            {"at_least": 0, "at_most": 0.5, "result": 0},
            {"over": 0.5, "result": 1},
        ]
    ),
    "competitiveness_index": _under(17.1, 34.3, 51.4, 68.5),  # 4.3.1
    "trade_balance": Printed(  # 4.3.2: a row counts when both years are in it
        [
            {"under": -1, "result": -1},
            {"at_least": -1, "at_most": 0, "result": 0},
            {"over": 0, "result": 1},
        ]
    ),
    "government_effectiveness": _WORLD_BANK_INDEX,  # 5.1.1
    "corruption": _under(25, 30, 45, 70),  # 5.1.2
    "political_stability": _WORLD_BANK_INDEX,  # 5.1.3
    "human_development": _under(0.3, 0.45, 0.6, 0.75),  # 5.2
    "rule_of_law": _WORLD_BANK_INDEX,  # 5.3
    "policymaking_transparency": _at_most(3, 3.5, 4, 4.5),  # 5.4.2
    "fx_debt_to_gdp": _two_rows("over", "at_most", 50, unclear=True),  # 6.1.1
    "fx_debt_to_revenue": _two_rows("over", "at_most", 100, unclear=True),  # 6.1.2
    "reserves_to_fx_debt": _two_rows("under", "at_least", 50, unclear=True),  # 6.1.3
    "imports": _two_rows("over", "at_most", 50, unclear=True),  # 6.2
    "balance_of_payments": _two_rows("under", "at_least", -1, unclear=True),  # 6.4
    "net_foreign_assets": _two_rows("at_most", "over", 5),  # 6.9
    "exports": _two_rows("at_most", "over", 25),  # 6.10
    "import_cover": _two_rows("at_most", "over", 2),  # 6.11
    "fx_volatility": _two_rows("over", "at_most", 0.9),  # 6.12
}

# The tables with a "[-1;1]" row: the weighted changes that score -1 and 1.
RAMPS = {
    "debt_to_gdp_change": {"worst": 3, "best": 0},  # 1.1.1
    "debt_to_revenue_change": {"worst": 10, "best": 0},  # 1.1.2
    "fiscal_balance_change": {"worst": -1, "best": 0},  # 1.3
    "real_gdp_growth": {"worst": -2, "best": 2},  # 1.4.2
    "inflation_change": {"worst": 1, "best": -0.3},  # 1.5
    "bank_assets_change": {"worst": -10, "best": 1.5},  # 2.1.1
    "credit_change": {"worst": -3, "best": 1.5},  # 2.1.2
    "distressed_loans_change": {"worst": 1, "best": -0.1},  # 2.1.3
    "bank_capital_change": {"worst": -0.5, "best": 0.1},  # 2.1.4
    "fdi_change": {"worst": -1, "best": 0.05},  # 2.4
}
# Where the middle row's words contradict an outer row: the weighted changes that it affects.
UNCLEAR_RAMPS = {"real_gdp_growth": (-2, 2), "fdi_change": (-2, 0.05)}

# Not "yes" and "no", which YAML would read as booleans.
CHOICES = {
    "exchange_rate_regime": {"fixed": -1, "pegged": 0, "floating": 1},  # 3.2.1
    "currency_status": {"risky": -1, "other": 0, "reserve": 1},  # 6.3
    "trade_organization": {"outside": -1, "member": 0},  # 6.5
    "international_financing": {"unavailable": -1, "available": 0},  # 6.6
    "fx_restrictions": {"restricted": -1, "free": 0},  # 6.7
    "fixed_exchange_rate": {"fixed": -1, "pegged": 0, "floating": 0},  # 6.8
}

HIGHEST_SUPPORT = {
    "reserves": 1,
    "union": 1,
    "financial_system": 1,
    "reserve_currency": 0.625,
    "other": 1,
}
SUPPORT = {  # 7.1, and Annex 1, VII
    "weight_pct": 15,
    "step": 0.125,
    "highest_scores": HIGHEST_SUPPORT,
    "reserves_to_gdp_over_pct": 100,
}

DOLLARIZATION = Printed(  # 7.2, item 10
    [
        {"at_most": 40, "result": 0},
        {"over": 40, "at_most": 50, "result": 0.125},
        {"over": 50, "at_most": 60, "result": 0.25},
        {"over": 60, "at_most": 70, "result": 0.375},
        {"over": 70, "at_most": 75, "result": 0.5},
        {"over": 75, "at_most": 80, "result": 0.625},
        {"over": 80, "at_most": 85, "result": 0.75},
        {"over": 85, "at_most": 90, "result": 0.875},
        {"over": 90, "result": 1},
    ],
    unclear=(50, 60, 70, 75, 80, 85),
)

HIGHEST_STRESS = {
    "debt_terms": 1,
    "political_change": 1,
    "war": 1,
    "natural_disasters": 1,
    "private_debt": 0.375,
    "contingent_liabilities": 0.375,
    "support_to_others": 1,
    "revenue_concentration": 1,
    "dependence": 1,
    "dollarization": 1,
    "other": 1,
}
STRESS = {  # 7.2, and Annex 1, VIII
    "weight_pct": 15,
    "step": 0.125,
    "highest_scores": HIGHEST_STRESS,
    "private_debt": {"rows": [{"at_most": 500, "result": 0}, {"over": 500, "result": 0.25}]},
    "dollarization": {"rows": DOLLARIZATION.rows},
}

GROUP_WEIGHTS_PCT = {  # Annex 1, I to V
    "debt_load": 18,
    "debt_structure": 8,
    "budget": 7,
    "production": 7,
    "inflation": 5,
    "unemployment": 5,
    "banking": 13.5,
    "stock_market": 1.5,
    "bond_market": 3.5,
    "investment": 3.5,
    "fiscal_policy": 3.5,
    "monetary_policy": 4.5,
    "policy_changes": 1,
    "concentration": 2,
    "population": 1,
    "competitiveness": 3,
    "geography": 5,
    "institutions": 8,
}
CURRENCY_RISK_WEIGHT_PCT = 10  # Annex 1, VI

GRADES = [  # The table that closes Annex 1. Its D stops at -0.30, with nothing below.
    {"at_least": 0.75, "result": "AAA"},
    {"at_least": 0.70, "under": 0.75, "result": "AA+"},
    {"at_least": 0.65, "under": 0.70, "result": "AA"},
    {"at_least": 0.60, "under": 0.65, "result": "AA-"},
    {"at_least": 0.55, "under": 0.60, "result": "A+"},
    {"at_least": 0.50, "under": 0.55, "result": "A"},
    {"at_least": 0.45, "under": 0.50, "result": "A-"},
    {"at_least": 0.40, "under": 0.45, "result": "BBB+"},
    {"at_least": 0.35, "under": 0.40, "result": "BBB"},
    {"at_least": 0.30, "under": 0.35, "result": "BBB-"},
    {"at_least": 0.25, "under": 0.30, "result": "BB+"},
    {"at_least": 0.20, "under": 0.25, "result": "BB"},
    {"at_least": 0.15, "under": 0.20, "result": "BB-"},
    {"at_least": 0.10, "under": 0.15, "result": "B+"},
    {"at_least": 0.05, "under": 0.10, "result": "B"},
    {"at_least": 0.00, "under": 0.05, "result": "B-"},
    {"at_least": -0.05, "under": 0.00, "result": "CCC+"},
    {"at_least": -0.10, "under": -0.05, "result": "CCC"},
    {"at_least": -0.15, "under": -0.10, "result": "CCC-"},
    {"at_least": -0.20, "under": -0.15, "result": "CC"},
    {"at_least": -0.25, "under": -0.20, "result": "C"},
    {"under": -0.25, "result": "D"},
]

YEAR_WEIGHTS_PCT = [33, 27, 20, 13, 7]  # Annex 2, the latest year first
