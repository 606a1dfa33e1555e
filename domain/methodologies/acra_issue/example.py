"""An invented manufacturer's unsecured bond, which ranks behind a secured bank loan."""

from typing import Any

EXAMPLE: dict[str, Any] = {
    "issuer": {
        "sector": "nonfinancial",
        "rating": "BB+(RU)",
        "sca": "bb+",
        "only_senior_unsecured_debt": False,
    },
    "instrument": {"class": "senior_unsecured", "tranched": False, "weak_structure": True},
    "recovery": {
        "claims": [
            {"name": "Wages and taxes", "rank": 1, "amount": 300},
            {"name": "Secured bank loan", "rank": 2, "amount": 2500},
            {"name": "The bond", "rank": 3, "amount": 3000, "rated": True},
            {"name": "Trade creditors", "rank": 3, "amount": 1000},
        ],
        "funds": {
            "method": "liquidation",
            "assets": [
                {"type": "cash", "book_value": 400, "discount_pct": 100},
                {"type": "fixed_assets", "book_value": 6000, "discount_pct": 45},
                {"type": "receivables", "book_value": 2000, "discount_pct": 60},
                {"type": "inventories", "book_value": 1500, "discount_pct": 70},
            ],
        },
    },
}
