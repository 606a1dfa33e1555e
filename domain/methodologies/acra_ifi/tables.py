"""The published values, with each table's rows in printed order.

Tables 8, 14, 15 and 18 print each boundary in two bands. The band that starts there has it, as
in Tables 3, 9 and 19.
"""

from ratingbook.domain.methodologies.acra_ifi.parameters import Parameters

_SCA = {
    # Table 1
    "categories": {
        "rows": [
            {"under": 2, "result": ["aaa", "aa+", "aa", "aa-"]},
            {"at_least": 2, "under": 2.5, "result": ["a+", "a", "a-"]},
            {"at_least": 2.5, "under": 3, "result": ["bbb+", "bbb", "bbb-"]},
            {"at_least": 3, "under": 3.5, "result": ["bb+", "bb", "bb-"]},
            {"at_least": 3.5, "under": 4, "result": ["b+", "b", "b-"]},
            {"at_least": 4, "result": ["ccc", "cc", "c"]},
        ]
    },
    "adjustment": {"lowest": -3, "highest": 3},  # §4.5
}

# Table 2
_WEIGHTS_PCT = {
    "business_profile": 25,
    "capital_adequacy": 20,
    "risk_profile": 15,
    "funding_and_liquidity": 40,
}

_BUSINESS_PROFILE = {
    "base_score": 3,  # §4.1
    # No ranges are printed. These let a sub-factor reach each end that its section speaks of.
    "adjustments": {
        "structure": {"lowest": -2, "highest": 2},
        "governance": {"lowest": -2, "highest": 2},
        "strategy": {"lowest": -2, "highest": 2},
        "transparency": {"lowest": -2, "highest": 0},
    },
}

_CAPITAL = {
    # Table 3
    "adequacy_pct": {
        "rows": [
            {"at_least": 25, "result": 1},
            {"at_least": 15, "under": 25, "result": 2},
            {"at_least": 10, "under": 15, "result": 3},
            {"at_least": 8, "under": 10, "result": 4},
            {"under": 8, "result": 5},
        ]
    },
    # Table 4
    "adjustments": {
        "authorized_capital": {"lowest": 0, "highest": 1},
        "tier1": {"lowest": -2, "highest": 2},
        "return_on_equity": {"lowest": -1, "highest": 0},
    },
    "authorized_capital_over_times": 1.5,
    "roe_weights_pct": [50, 30, 20],  # Appendix 1, the latest year first
}

_RISK = {
    # Table 5. Lines: asset quality. Columns: adequate, satisfactory and weak risk management.
    "matrix": [
        [1, 1, 2],
        [2, 2, 4],
        [2, 3, 4],
        [3, 4, 5],
        [5, 5, 5],
    ],
    "lenient_score": 4,  # the last line starts with "4 or 5"
    # Table 6
    "adjustments": {
        "market_risk": {"lowest": -2, "highest": 0},
        "non_core_assets": {"lowest": -3, "highest": 0},
    },
    "non_core_assets_over_pct": 5,
}

_ASSET_QUALITY = {
    # Table 7. Lines: country diversification. Columns: risk concentration.
    "matrix": [
        [1, 2, 3, 4, 4],
        [2, 3, 4, 4, 4],
        [3, 4, 4, 4, 5],
        [4, 4, 4, 5, 5],
    ],
    # Table 8
    "largest_country_pct": {
        "rows": [
            {"under": 15, "result": 1},
            {"at_least": 15, "under": 30, "result": 2},
            {"at_least": 30, "under": 50, "result": 3},
            {"at_least": 50, "result": 4},
        ]
    },
    # Table 9
    "concentration_pct": {
        "rows": [
            {"under": 75, "result": 1},
            {"at_least": 75, "under": 100, "result": 2},
            {"at_least": 100, "under": 150, "result": 3},
            {"at_least": 150, "under": 200, "result": 4},
            {"at_least": 200, "result": 5},
        ]
    },
    # Table 10
    "adjustments": {
        "non_performing": {"lowest": -2, "highest": 0},
        "non_performing_concentration": {"lowest": -2, "highest": 0},
        "reserve_coverage": {"lowest": 0, "highest": 2},
        "guarantees": {"lowest": 0, "highest": 2},
    },
    "non_performing_over_pct": 20,
    "least_reserve_coverage_pct": 90,
    "full_reserve_coverage_pct": 100,
}

# Table 12. Lines: funding. Columns: liquidity.
_FUNDING_AND_LIQUIDITY = [
    [1, 1, 2, 3, 4],
    [1, 2, 2, 3, 4],
    [2, 2, 3, 4, 4],
    [2, 3, 3, 4, 5],
    [4, 4, 4, 4, 5],
]

_FUNDING = {
    # Table 13. Lines: resource base concentration. Columns: reliance on interbank loans.
    "matrix": [
        [1, 2, 3],
        [2, 3, 4],
        [3, 4, 5],
    ],
    # Table 14
    "concentration_pct": {
        "rows": [
            {"under": 25, "result": 1},
            {"at_least": 25, "under": 50, "result": 2},
            {"at_least": 50, "result": 3},
        ]
    },
    # Table 15
    "interbank_pct": {
        "rows": [
            {"under": 10, "result": 1},
            {"at_least": 10, "under": 25, "result": 2},
            {"at_least": 25, "result": 3},
        ]
    },
    # Table 16
    "adjustments": {
        "maturity": {"lowest": -2, "highest": 2},
        "covenants": {"lowest": -2, "highest": 2},
        "geography": {"lowest": -2, "highest": 2},
        "wholesale": {"lowest": -2, "highest": 0},
        "refinancing": {"lowest": -2, "highest": 0},
    },
    "most_steps": 2,
}

_LIQUIDITY = {
    # Table 17. Lines: highly liquid assets to assets. Columns: coverage of short-term liabilities.
    "matrix": [
        [1, 1, 2, 3, 3],
        [2, 2, 3, 3, 4],
        [2, 3, 4, 4, 5],
        [3, 3, 4, 4, 5],
    ],
    # Table 18
    "hla_to_assets_pct": {
        "rows": [
            {"at_least": 5, "result": 1},
            {"at_least": 3, "under": 5, "result": 2},
            {"at_least": 1, "under": 3, "result": 3},
            {"under": 1, "result": 4},
        ]
    },
    # Table 19
    "hla_to_short_term_liabilities": {
        "rows": [
            {"at_least": 3, "result": 1},
            {"at_least": 2.5, "under": 3, "result": 2},
            {"at_least": 1.5, "under": 2.5, "result": 3},
            {"at_least": 1, "under": 1.5, "result": 4},
            {"under": 1, "result": 5},
        ]
    },
    # Table 20
    "adjustments": {
        "hla_share": {"lowest": -2, "highest": 1},
        "interest_coverage": {"lowest": -1, "highest": 1},
        "gap": {"lowest": -2, "highest": 2},
    },
    "most_steps": 2,
}

_SUPPORT = {
    # Table 21
    "degrees": {
        "rows": [
            {"over": 10, "result": "very_high"},
            {"over": 7, "at_most": 10, "result": "high"},
            {"over": 4, "at_most": 7, "result": "medium"},
            {"at_most": 4, "result": "low"},
        ]
    },
    # Table 22
    "propensity": {"I": 4, "II": 0, "III": -4, "IV": -10},
    "exclusivity": {"I": 12, "II": 6, "III": 3, "IV": 0},
    "control": {"I": 4, "II": 3, "III": 1, "IV": 0},
    # Table 23. Very high support counts from the SECA, and the others from the SCA.
    "notches": {
        "very_high": {"lowest": -1, "highest": 0},
        "high": {"lowest": 2, "highest": 3},
        "medium": {"lowest": 1, "highest": 2},
        "low": {"lowest": 0, "highest": 1},
    },
    "lowest_seca": "B",  # §6.1.2
    "small_share_pct": 7,  # §5.1
}

PUBLISHED = Parameters.model_validate(
    {
        "weights_pct": _WEIGHTS_PCT,
        "business_profile": _BUSINESS_PROFILE,
        "capital": _CAPITAL,
        "asset_quality": _ASSET_QUALITY,
        "risk": _RISK,
        "funding": _FUNDING,
        "liquidity": _LIQUIDITY,
        "funding_and_liquidity": _FUNDING_AND_LIQUIDITY,
        "sca": _SCA,
        "support": _SUPPORT,
    }
)
