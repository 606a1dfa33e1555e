"""The methodology's own figures, in printed order."""

from ratingbook.domain.methodologies.acra_issue.parameters import IssueParameters

PUBLISHED = IssueParameters.model_validate(
    {
        # Table 1. Category VI is notched from the SCA.
        "recovery_categories": {
            "I": {"indicated": 0, "best": 1},
            "II": {"indicated": 0},
            "III": {"indicated": -1},
            "IV": {"indicated": -2},
            "V": {"indicated": -3},
            "VI": {"indicated": -5},
        },
        "subordinated_category_at_best": "III",
        # Section 3
        "compensated_hybrid": {"indicated": -1, "worst": -3},
        "compensation_uplift": 1,
        "weak_structure_notches": 1,
        # Table 2 and section 7
        "operating_surety_at_least_pct": 80,
        # Table 2
        "banks": {
            "secured": {"indicated": 0, "best": 1},
            "senior_unsecured": {"indicated": 0},
            "subordinated": {"indicated": -3},
            "core_capital": {"indicated": -5},
            "core_capital_of_weak_bank": {"indicated": -5, "worst": -7},
            "weak_capital_adequacy": ["weak", "critical"],
        },
        # Section 7.1
        "simplified_approach": {
            "lowest_rating": "BBB-(RU)",
            "weak_category_at_least": 4,
            "pledged_assets_over_pct": 50,
            "strained": {"indicated": 0, "worst": -2},
        },
        # Table 3
        "perpetuals": {
            "short_deferral_at_most_years": 1,
            "long_deferral_over_years": 5,
            "no_deferral_or_compensated": {"indicated": -1},
            "short_deferral_with_stopper": {"indicated": -2},
            "short_deferral": {"indicated": -3},
            "unlisted_deferral": {"indicated": -3},  # no row: the most that section 3 allows
        },
        # Table 4
        "liquidation_discounts": {
            "cash": {"at_least": 100, "at_most": 100},
            "fixed_assets": {"at_least": 25, "at_most": 75},
            "receivables": {"at_least": 50, "at_most": 100},
            "inventories": {"at_least": 50, "at_most": 100},
            "financial_investments": {"at_least": 25, "at_most": 100},
            "intangibles": {"at_least": 75, "at_most": 100},
            "goodwill": {"at_least": 100, "at_most": 100},
            "other": {"at_least": 0, "at_most": 100},
        },
        # Table 5. Its ranges share their ends; we give each to the better category.
        "recovery_rates": {
            "rows": [
                {"at_least": 70, "result": "I"},
                {"at_least": 50, "under": 70, "result": "II"},
                {"at_least": 30, "under": 50, "result": "III"},
                {"at_least": 10, "under": 30, "result": "IV"},
                {"under": 10, "result": "V"},
            ]
        },
        # Section 9 only cites its tables, so the agency supplies them.
        "international_mapping": {},
    }
)
