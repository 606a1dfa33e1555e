"""What holds for every country."""

from fractions import Fraction

from hypothesis import given, settings
from hypothesis import strategies as st

from ratingbook.domain.methodologies.raex_sovereign import CALCULATOR
from ratingbook.domain.scales import RAEX
from tests.methodologies.raex_sovereign.countries import country, rate, years

seeded = settings(derandomize=True, max_examples=40, deadline=None, database=None)

# Each input's span, from its worst value to its best. Bank assets and credit stop short of the
# sizes that §A.2.1 calls excessive. Inflation is left out: a sharp fall is volatile (§A.1.5).
VALUES = {
    "economy.reserves_to_debt_pct": (0, 90),
    "economy.contingent_liabilities_score": (-1, 1),
    "economy.short_term_debt_to_gdp_pct": (60, 0),
    "economy.short_term_debt_to_revenue_pct": (120, 0),
    "economy.reserves_to_short_term_debt_pct": (0, 200),
    "economy.bond_spread_pct": (10, -1),
    "economy.indexed_debt_pct": (100, 0),
    "economy.gdp_per_capita_ppp": (500, 40_000),
    "economy.unemployment_pct": (20, 0),
    "banking.top_three_banks_pct": (100, 0),
    "banking.roa_pct": (-2, 2),
    "banking.public_debt_in_assets_pct": (40, 0),
    "banking.state_owned_pct": (100, 0),
    "banking.deposit_dollarization_pct": (100, 0),
    "banking.private_debt_to_gdp_pct": (800, 0),
    "markets.market_cap_to_gdp_pct": (0, 100),
    "markets.top_ten_issuers_pct": (100, 0),
    "markets.bonds_to_gdp_pct": (0, 100),
    "markets.corporate_bond_share_pct": (0, 50),
    "markets.corporate_bond_turnover_pct": (0, 50),
    "markets.government_bond_share_pct": (0, 50),
    "markets.government_bond_turnover_pct": (0, 50),
    "policy.fiscal_policy_score": (-1, 1),
    "structure.top_three_sectors_pct": (100, 10),
    "structure.competitiveness_index": (0, 100),
    "institutions.government_effectiveness": (-2, 2),
    "institutions.political_stability": (-2, 2),
    "institutions.rule_of_law": (-2, 2),
    "institutions.corruption_perceptions_index": (0, 100),
    "institutions.inequality_adjusted_hdi": (0, 1),
    "institutions.policymaking_transparency": (1, 7),
    "currency.fx_debt_to_gdp_pct": (100, 0),
    "currency.fx_debt_to_revenue_pct": (200, 0),
    "currency.reserves_to_fx_debt_pct": (0, 100),
    "currency.imports_to_gdp_pct": (100, 0),
    "currency.balance_of_payments_to_gdp_pct": (-5, 5),
    "currency.net_foreign_assets_to_gdp_pct": (-20, 20),
    "currency.exports_to_gdp_pct": (0, 50),
    "currency.reserves_in_import_months": (0, 5),
    "currency.fx_volatility_pct": (2, 0),
}
LAST_YEARS = {
    "economy.debt_to_gdp_pct": (120, 0),
    "economy.debt_to_revenue_pct": (400, 0),
    "economy.fiscal_balance_to_gdp_pct": (-15, 5),
    "economy.real_gdp_growth_pct": (-20, 10),
    "banking.assets_to_gdp_pct": (0, 260),
    "banking.credit_to_gdp_pct": (0, 160),
    "banking.distressed_loans_pct": (20, 0),
    "banking.capital_to_assets_pct": (0, 15),
    "markets.fdi_to_gdp_pct": (-5, 5),
    "structure.population": (9_000_000, 10_000_000),
    "structure.trade_balance_to_gdp_pct": (-5, 5),
}
SPANS = {f"{path}.2025": span for path, span in LAST_YEARS.items()} | VALUES

percentiles = st.fixed_dictionaries({path: st.integers(0, 100) for path in SPANS})
eighths = st.integers(1, 8).map(lambda count: count / 8)
others = st.lists(
    st.fixed_dictionaries(
        {"factor": st.just("other"), "score": eighths},
        optional={"reason": st.sampled_from(["One.", "Two."])},
    ),
    max_size=3,
)


def at(percentiles):
    return {
        path: worst + (best - worst) * Fraction(percentiles[path], 100)
        for path, (worst, best) in SPANS.items()
    }


def shuffled(data, random):
    if isinstance(data, dict):
        return {key: shuffled(data[key], random) for key in random.sample(list(data), len(data))}
    return random.sample(data, len(data)) if isinstance(data, list) else data


@seeded
@given(percentiles, others, others)
def test_the_ends_are_in_order_and_each_step_has_its_own_name(where, support, stress):
    result = rate(at(where) | {"support": support, "stress": stress})

    assert RAEX.rank(result.best) <= RAEX.rank(result.indicated) <= RAEX.rank(result.worst)
    assert 0 <= RAEX.notches(result.figures["foreign_grade"], result.figures["national_grade"]) <= 2
    assert len({step.name for step in result.steps}) == len(result.steps)


@seeded
@given(others, st.randoms(use_true_random=True))
def test_the_order_of_lists_years_and_keys_never_matters(stress, random):
    named = [{"factor": "war", "score": 0.25}, {"factor": "dependence", "score": 0.5}]
    data = country({"stress": stress + named})
    assert CALCULATOR.calculate(shuffled(data, random)) == CALCULATOR.calculate(data)


@settings(seeded, max_examples=10)
@given(percentiles, percentiles)
def test_a_better_input_never_gives_a_worse_score_or_grade(one, other):
    where = {path: min(one[path], other[path]) for path in SPANS}
    before = rate(at(where))
    for path in SPANS:
        where[path] = max(one[path], other[path])
        after = rate(at(where))
        for name in ("national_score", "foreign_score"):
            assert Fraction(after.figures[name]) >= Fraction(before.figures[name]), path
        assert RAEX.rank(after.indicated) <= RAEX.rank(before.indicated), path
        before = after


@seeded
@given(st.lists(st.sampled_from(["1e-39", "1", "1e39"]), min_size=6, max_size=6))
def test_extreme_series_still_give_scores_between_minus_one_and_one(values):
    paths = ("structure.population", "economy.inflation_pct", "economy.debt_to_gdp_pct")
    figures = rate(dict.fromkeys(paths, years(*values))).figures
    assert all(
        abs(Fraction(figures[name])) <= 1 for name in ("population", "inflation", "debt_load")
    )
