"""An invented regional development bank, with money in millions."""

from typing import Any

EXAMPLE: dict[str, Any] = {
    "business_profile": {"adjustments": {"strategy": 1, "transparency": -1}},
    "capital": {
        "total_capital": 1850,
        "deductions": 50,
        "assets": 8400,
        "credit_contingencies": 700,
        "liquid_short_term_assets": 900,
        "authorized_capital": 2500,
        "roe_pct": {"2023": 1.8, "2024": 2.4, "2025": 2.1},
    },
    "asset_quality": {
        "largest_country_pct": 34,
        "top_ten_exposure": 1650,
        "largest_non_performing_to_capital_pct": 6,
        "reserve_coverage_pct": 105,
        "adjustments": {"non_performing": -1, "reserve_coverage": 1},
    },
    "risk": {"management": "satisfactory", "non_core_assets_to_capital_pct": 3},
    "funding": {
        "liabilities": {"bonds": 3600, "interbank": 1100, "member_loans": 1250, "deposits": 600},
    },
    "liquidity": {
        "hla_to_assets_pct": [12.4, 9.6, 10.7],
        "hla_to_short_term_liabilities": [1.9, 1.4, 1.7],
    },
    "members": [
        {
            "name": "Republic of Northland",
            "seca": "A",
            "share_pct": 38,
            "propensity": "II",
            "exclusivity": "III",
            "control": "II",
        },
        {
            "name": "Kingdom of Eastmark",
            "seca": "BBB",
            "share_pct": 27,
            "propensity": "II",
            "exclusivity": "II",
            "control": "III",
        },
        {
            "name": "Southern Isles",
            "seca": "B+",
            "share_pct": 5,
            "propensity": "III",
            "exclusivity": "II",
            "control": "IV",
            "disregard": True,
        },
    ],
}
