"""The document's three tables of benchmarks, in printed order."""

from ratingbook.domain.methodologies.raex_corporate.parameters import CorporateParameters

PUBLISHED = CorporateParameters.model_validate(
    {
        # Part 1, total debt load level
        "debt_load": {
            "ffo_leverage": {"best": 2, "worst": 10},
            "net_ffo_leverage": {"best": 2, "worst": 8},
            "cfo_leverage": {"best": "2.5", "worst": "14.5"},
            "fcf_to_debt": {"best": 10, "worst": 0},  # percent
            "debt_to_ebitda": {"best": 1, "worst": "7.5"},
            "net_debt_to_ebitda": {"best": "0.5", "worst": 7},
        },
        # Part 1, interest and short-term debt coverage
        "coverage": {
            "ebitda_to_interest": {"best": 15, "worst": "1.5"},
            "ffo_to_interest": {"best": 10, "worst": "1.5"},
            "short_term_debt_to_ebitda": {"best": "0.5", "worst": 2},
            "short_term_debt_to_ffo": {"best": "1.2", "worst": 5},
            "fcf_to_short_term_debt": {"best": 10, "worst": 0},  # percent
        },
        # Part 2, all in percent
        "profitability": {
            "roa": {"best": 5, "worst": -1},
            "roe": {"best": 15, "worst": -3},
            "ffo_margin": {"best": 10, "worst": 0},
            "ebitda_margin": {"best": 15, "worst": 0},
            "ebit_margin": {"best": 10, "worst": 0},
        },
        "roe_follows_roa_under_capitalization_pct": 10,
    }
)
