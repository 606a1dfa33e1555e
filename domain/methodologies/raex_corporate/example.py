"""An invented manufacturer with middling debt and margins. Amounts are in millions."""

from typing import Any

EXAMPLE: dict[str, Any] = {
    "total_debt": 4400,
    "short_term_debt": 1250,
    "cash": 600,
    "debt_like_leases": 300,
    "guarantees": 100,
    "ffo": 520,
    "cfo": 440,
    "fcf": -100,
    "net_interest": 230,
    "dividends_paid": 50,
    "ebitda": 1000,
    "ebit": 600,
    "revenue": 10000,
    "financial_expenses": 250,
    "adjusted_net_profit": 240,
    "assets_start": 9400,
    "assets_end": 9800,
    "equity_start": 3100,
    "equity_end": 3300,
}
