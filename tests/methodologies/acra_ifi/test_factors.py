"""Tables 3 to 20, with expected values worked from the methodology's text."""

import pytest

from tests.methodologies.acra_ifi import given
from tests.methodologies.acra_ifi.given import rate, refusal, score, warns


def cells(*lines):
    return [
        (line, column, int(cell))
        for line, text in enumerate(lines, 1)
        for column, cell in enumerate(text.split(), 1)
    ]


def scores(step, path, values, as_list=False):
    return [score(step, {path: [value] if as_list else value}) for value in values]


def test_table_3_scores_capital_adequacy():
    capital = (100, 99.99, 60, 59.99, 40, 39.99, 32, 31.99, -5)  # of 400

    assert scores("Capital adequacy", "capital.total_capital", capital) == [
        1,
        2,
        2,
        3,
        3,
        4,
        4,
        5,
        5,
    ]


def test_capital_adequacy_is_net_of_deductions_and_liquid_assets_and_counts_contingencies():
    capital = {"total_capital": 130, "deductions": 10, "assets": 900, "credit_contingencies": 300}

    result = rate({"capital": {**capital, "liquid_short_term_assets": 200}})

    assert result.figures["capital_adequacy_pct"] == "12"


def test_table_8_scores_the_largest_country():
    shares = (0, 14.99, 15, 29.99, 30, 49.99, 50, 100)
    path = "asset_quality.largest_country_pct"

    assert scores("Country diversification", path, shares) == [1, 1, 2, 2, 3, 3, 4, 4]


def test_table_9_scores_the_ten_largest_borrowers():
    exposures = (74.99, 75, 99.99, 100, 149.99, 150, 199.99, 200)
    path = "asset_quality.top_ten_exposure"

    assert scores("Risk concentration", path, exposures) == [1, 2, 2, 3, 3, 4, 4, 5]


def test_concentration_is_measured_against_capital_after_deductions():
    changes = {"asset_quality.top_ten_exposure": 60, "capital.deductions": 40}

    assert score("Risk concentration", changes) == 3


@pytest.mark.parametrize("deductions", [100, 101])
def test_concentration_scores_5_when_capital_is_not_positive(deductions):
    changes = {"capital.deductions": deductions}

    assert score("Risk concentration", changes) == 5
    assert warns(rate(changes), "Capital is not positive")


@pytest.mark.parametrize(
    ("amounts", "expected"),
    [
        ((25, 25, 25, 24.99, 0.01), 1),
        ((1, 1, 1, 1), 2),
        ((50, 49.99, 0.01), 2),
        ((1, 1), 3),
        ((7,), 3),
    ],
)
def test_table_14_scores_the_herfindahl_index(amounts, expected):
    sources = dict(zip("abcde", amounts, strict=False))

    assert score("Resource base concentration", {"funding.liabilities": sources}) == expected


def test_table_15_scores_the_interbank_share():
    sources = [{"interbank": n, "bonds": 10_000 - n} for n in (0, 999, 1000, 2499, 2500, 10_000)]

    assert scores("Reliance on interbank loans", "funding.liabilities", sources) == [
        1,
        1,
        2,
        2,
        3,
        3,
    ]


def test_the_interbank_source_is_found_in_any_case_and_its_absence_is_pointed_out():
    assert score("Reliance on interbank loans", {"funding.liabilities": {"Interbank": 1}}) == 3
    assert warns(rate({"funding.liabilities": {"banks": 1}}), "called interbank")
    assert not warns(rate({}), "called interbank")


def test_table_18_scores_the_share_of_liquid_assets():
    shares = (100, 5, 4.99, 3, 2.99, 1, 0.99, 0)

    found = scores("Highly liquid assets", "liquidity.hla_to_assets_pct", shares, as_list=True)

    assert found == [1, 1, 2, 2, 3, 3, 4, 4]


def test_table_19_scores_the_coverage_of_short_term_liabilities():
    multiples = (3, 2.99, 2.5, 2.49, 1.5, 1.49, 1, 0.99, 0)
    path = "liquidity.hla_to_short_term_liabilities"

    found = scores("Coverage of short-term liabilities", path, multiples, as_list=True)

    assert found == [1, 2, 2, 3, 3, 4, 4, 5, 5]


def test_the_lowest_liquidity_observation_counts():
    liquidity = {"hla_to_assets_pct": [9, 2, 8], "hla_to_short_term_liabilities": [4, 1.2, 5]}

    assert score("Liquidity", {"liquidity": liquidity}) == 4


@pytest.mark.parametrize(
    ("table", "changes"),
    [
        (8, {"asset_quality.largest_country_pct": 30}),
        (14, {"funding.liabilities": {"a": 1, "b": 1}}),
        (15, {"funding.liabilities": {"interbank": 1, "b": 9}}),
        (18, {"liquidity.hla_to_assets_pct": [3]}),
    ],
)
def test_a_value_on_a_boundary_that_two_bands_share_is_pointed_out(table, changes):
    assert warns(rate(changes), f"Table {table} prints each boundary")
    assert not warns(rate({}), "prints each boundary")  # its capital is on Table 3's clear one


@pytest.mark.parametrize(
    ("country", "concentration", "expected"),
    cells("1 2 3 4 4", "2 3 4 4 4", "3 4 4 4 5", "4 4 4 5 5"),
)
def test_table_7_gives_asset_quality(country, concentration, expected):
    changes = {
        "asset_quality.largest_country_pct": given.COUNTRY[country - 1],
        "asset_quality.top_ten_exposure": given.EXPOSURE[concentration - 1],
    }

    assert score("Asset quality", changes) == expected


@pytest.mark.parametrize("lenient", [False, True])
@pytest.mark.parametrize(
    ("quality", "column", "expected"), cells("1 1 2", "2 2 4", "2 3 4", "3 4 5", "5 5 5")
)
def test_table_5_gives_the_risk_profile_and_lenient_moves_one_cell(
    quality, column, expected, lenient
):
    management = ("adequate", "satisfactory", "weak")[column - 1]
    unclear = (quality, management) == (5, "adequate")

    result = rate(
        {**given.asset_quality(quality), "risk": {"management": management, "lenient": lenient}}
    )

    assert int(result.figures["risk_profile"]) == (4 if unclear and lenient else expected)
    assert warns(result, '"4 or 5"') == unclear


@pytest.mark.parametrize(
    ("concentration", "interbank", "expected"), cells("1 2 3", "2 3 4", "3 4 5")
)
def test_table_13_gives_funding(concentration, interbank, expected):
    sources = given.liabilities(concentration, interbank)

    assert score("Funding", {"funding.liabilities": sources}) == expected


@pytest.mark.parametrize(
    ("share", "cover", "expected"), cells("1 1 2 3 3", "2 2 3 3 4", "2 3 4 4 5", "3 3 4 4 5")
)
def test_table_17_gives_liquidity(share, cover, expected):
    changes = {
        "liquidity.hla_to_assets_pct": [given.HLA_SHARE[share - 1]],
        "liquidity.hla_to_short_term_liabilities": [given.HLA_COVER[cover - 1]],
    }

    assert score("Liquidity", changes) == expected


@pytest.mark.parametrize(
    ("funding", "liquidity", "expected"),
    cells("1 1 2 3 4", "1 2 2 3 4", "2 2 3 4 4", "2 3 3 4 5", "4 4 4 4 5"),
)
def test_table_12_gives_funding_and_liquidity(funding, liquidity, expected):
    changes = given.funding(funding) | given.liquidity(liquidity)

    assert score("Funding and liquidity", changes) == expected


# Every score that takes adjustments starts at 3, and every condition is shown.
ADJUSTABLE = given.factors(3, 3, 3, 3) | {
    "capital.authorized_capital": 500,
    "capital.roe_pct": {2023: -1, 2024: -1, 2025: -1},
    "asset_quality.largest_non_performing_to_capital_pct": 30,
    "asset_quality.reserve_coverage_pct": 100,
    "risk.non_core_assets_to_capital_pct": 10,
}


@pytest.mark.parametrize(
    ("section", "adjustment", "lowest", "highest"),
    [
        ("business_profile", "structure", -2, 2),
        ("business_profile", "governance", -2, 2),
        ("business_profile", "strategy", -2, 2),
        ("business_profile", "transparency", -2, 0),
        ("capital", "authorized_capital", 0, 1),
        ("capital", "tier1", -2, 2),
        ("capital", "return_on_equity", -1, 0),
        ("risk", "market_risk", -2, 0),
        ("risk", "non_core_assets", -3, 0),
        ("asset_quality", "non_performing", -2, 0),
        ("asset_quality", "non_performing_concentration", -2, 0),
        ("asset_quality", "guarantees", 0, 2),
        ("funding", "maturity", -2, 2),
        ("funding", "covenants", -2, 2),
        ("funding", "geography", -2, 2),
        ("funding", "wholesale", -2, 0),
        ("funding", "refinancing", -2, 0),
        ("liquidity", "hla_share", -2, 1),
        ("liquidity", "interest_coverage", -1, 1),
        ("liquidity", "gap", -2, 2),
    ],
)
def test_an_adjustment_counts_inside_its_range_and_is_refused_outside(
    section, adjustment, lowest, highest
):
    path = f"{section}.adjustments.{adjustment}"
    figure = {"capital": "capital_adequacy", "risk": "risk_profile"}.get(section, section)

    for steps in range(lowest, highest + 1):
        assert int(rate(ADJUSTABLE | {path: steps}).figures[figure]) == min(3 - steps, 5)
    for steps in (lowest - 1, highest + 1):
        refused = refusal(ADJUSTABLE | {path: steps})
        assert refused.rule.name == "adjustment-range"
        assert path in refused.problem
        assert f"from {lowest} to {highest}" in refused.remedy


@pytest.mark.parametrize(
    ("steps", "expected"), [((2, 2, 0), 1), ((-2, -2, 0), 5), ((2, 2, -2), 1), ((2, -2, -1), 4)]
)
def test_adjustments_are_added_up_before_the_score_is_kept_in_1_to_5(steps, expected):
    entered = dict(zip(("structure", "governance", "strategy"), steps, strict=True))

    assert score("Business profile", {"business_profile.adjustments": entered}) == expected


@pytest.mark.parametrize(
    ("step", "changes"),
    [
        ("Funding", {"funding.adjustments": {"maturity": -2, "wholesale": -1}}),
        ("Funding", given.funding(5) | {"funding.adjustments": {"maturity": 2, "covenants": 1}}),
        ("Liquidity", {"liquidity.adjustments": {"gap": -2, "hla_share": -1}}),
        ("Liquidity", given.liquidity(5) | {"liquidity.adjustments": {"gap": 2, "hla_share": 1}}),
    ],
)
def test_funding_and_liquidity_move_two_steps_at_most(step, changes):
    assert score(step, changes) == 3


def test_other_factors_may_move_more_than_two_steps():
    changes = {"capital.assets": 2000, "capital.adjustments": {"tier1": 2, "authorized_capital": 1}}

    assert score("Capital adequacy", changes | {"capital.authorized_capital": 500}) == 2


@pytest.mark.parametrize(
    ("adjustment", "steps", "evidence", "enough", "not_enough"),
    [
        ("capital.authorized_capital", 1, "authorized_capital", 150.01, 150),
        (
            "capital.return_on_equity",
            -1,
            "roe_pct",
            {2022: 90, 2023: -1.01, 2024: -1, 2025: 1},
            {2022: -90, 2023: -1, 2024: -1, 2025: 1},  # 0.5 - 0.3 - 0.2 is not negative
        ),
        (
            "capital.return_on_equity",
            -1,
            "roe_pct",
            {2023: 0, 2024: -1, 2025: -1},
            {2024: -1, 2025: -1},
        ),
        (
            "asset_quality.non_performing_concentration",
            -1,
            "largest_non_performing_to_capital_pct",
            20.01,
            20,
        ),
        ("asset_quality.reserve_coverage", 1, "reserve_coverage_pct", 90, 89.99),
        ("risk.non_core_assets", -1, "non_core_assets_to_capital_pct", 5.01, 5),
    ],
)
def test_an_adjustment_is_refused_unless_its_condition_is_shown(
    adjustment, steps, evidence, enough, not_enough
):
    section, name = adjustment.split(".")
    path = f"{section}.{evidence}"
    entered = {
        "asset_quality.adjustments.non_performing": -1,
        f"{section}.adjustments.{name}": steps,
    }

    assert any(
        step.inputs.get(name) == f"{steps:+}" for step in rate(entered | {path: enough}).steps
    )
    for shown in (not_enough, None):
        refused = refusal(entered | {path: shown})
        assert refused.rule.name == f"{name.replace('_', '-')}-adjustment"
        assert path in refused.problem


def test_authorized_capital_is_compared_with_capital_after_deductions():
    changes = {"capital.deductions": 20, "capital.authorized_capital": 121}

    assert score("Capital adequacy", changes | {"capital.adjustments.authorized_capital": 1}) == 1


def test_reserves_give_back_no_more_than_non_performing_assets_took():
    def entered(first, second, back):
        steps = {
            "non_performing": first,
            "non_performing_concentration": second,
            "reserve_coverage": back,
        }
        return ADJUSTABLE | {"asset_quality.adjustments": steps}

    assert score("Asset quality", entered(-1, -1, 2)) == 3
    assert score("Asset quality", entered(-2, -1, 2)) == 4
    assert refusal(entered(-1, 0, 2)).rule.name == "reserve-coverage-adjustment"
    assert refusal(entered(0, 0, 1)).rule.name == "reserve-coverage-adjustment"
    assert refusal(entered(-2, -2, 3)).rule.name == "adjustment-range"
    assert refusal(entered(-2, -2, -1)).rule.name == "adjustment-range"


@pytest.mark.parametrize(("coverage", "warned"), [(99.99, True), (100, False)])
def test_the_reserve_adjustment_warns_under_full_coverage(coverage, warned):
    steps = {"non_performing": -1, "reserve_coverage": 1}

    result = rate(
        {"asset_quality.adjustments": steps, "asset_quality.reserve_coverage_pct": coverage}
    )

    assert warns(result, "Reserves cover") == warned


@pytest.mark.parametrize("coverage", [89.9, None])
def test_reserves_under_90_percent_earn_their_step_only_with_a_reason(coverage):
    changes = {
        "asset_quality.reserve_coverage_pct": coverage,
        "asset_quality.adjustments": {"non_performing": -1, "reserve_coverage": 1},
    }
    assert refusal(changes).rule.name == "reserve-coverage-adjustment"

    changes["asset_quality.reserve_coverage_reason"] = "Cash collateral covers the rest."
    assert score("Asset quality", changes) == 1
    assert warns(rate(changes), "Cash collateral covers the rest.")

    changes["asset_quality.adjustments"]["reserve_coverage"] = 2
    assert "only give back" in refusal(changes).problem


@pytest.mark.parametrize(("pct", "agrees"), [(100, 0), (100.1, -1), (150, -1), (150.1, -2)])
@pytest.mark.parametrize("entered", [0, -1, -2])
def test_market_risk_warns_when_the_adjustment_disagrees_with_table_6(pct, agrees, entered):
    changes = {"risk.market_risk_to_tier1_pct": pct, "risk.adjustments.market_risk": entered}
    assert score("Risk profile", changes) == 1 - entered
    assert warns(rate(changes), "of Tier 1 capital") == (entered != agrees)
