from contextlib import suppress

from hypothesis import given, settings
from hypothesis import strategies as st

from ratingbook.domain.errors import InvalidInput, Refusal
from ratingbook.domain.methodologies.acra_ifi import CALCULATOR
from ratingbook.domain.scales import ACRA_INTERNATIONAL as SCALE
from tests.methodologies.acra_ifi.given import STRONG, changed, rate

seeded = settings(derandomize=True, deadline=None, max_examples=100, database=None)

# Each input's values, from the worst to the best.
DRIVERS = {
    "business_profile.adjustments.governance": [-2, -1, 0, 1, 2],
    "capital.total_capital": [-10, 0, 32, 40, 60, 100],
    "capital.deductions": [20, 5, 0],
    "capital.assets": [900, 400, 300],
    "asset_quality.largest_country_pct": [50, 30, 15, 0],
    "asset_quality.top_ten_exposure": [200, 100, 75, 30, 0],
    "risk.management": ["weak", "satisfactory", "adequate"],
    "risk.lenient": [False, True],
    "funding.adjustments.maturity": [-2, -1, 0, 1, 2],
    "liquidity.hla_to_assets_pct": [[9, low] for low in (0, 1, 3, 5)],
    "liquidity.hla_to_short_term_liabilities": [[9, low] for low in (0, 1, 1.5, 2.5, 3)],
    "sca.adjustment": [-3, -1, 0, 1, 3],
}
MEMBER_DRIVERS = {
    "seca": list(reversed(SCALE.all_grades)),
    **{factor: ["IV", "III", "II", "I"] for factor in ("propensity", "exclusivity", "control")},
}


def drawn_from(drivers):
    return st.fixed_dictionaries({key: st.sampled_from(values) for key, values in drivers.items()})


@st.composite
def institutions(draw):
    members = [
        {
            "name": name,
            "share_pct": 20,
            "dominant": draw(st.booleans()),
            **draw(drawn_from(MEMBER_DRIVERS)),
        }
        for name in "abc"[: draw(st.integers(0, 3))]
    ]
    sources = st.dictionaries(
        st.sampled_from(["interbank", *"abcd"]), st.integers(1, 50), min_size=1
    )
    return {**draw(drawn_from(DRIVERS)), "funding.liabilities": draw(sources), "members": members}


def improvements(values, drivers):
    for key, order in drivers.items():
        if better := order[order.index(values[key]) + 1 :]:
            yield values | {key: better[0]}


@seeded
@given(institutions())
def test_the_indicated_grade_lies_in_its_range_and_steps_have_unique_names(changes):
    result = rate(changes)

    assert SCALE.rank(result.best) <= SCALE.rank(result.indicated) <= SCALE.rank(result.worst)
    assert len({step.name for step in result.steps}) == len(result.steps)


def reversed_throughout(data):
    if isinstance(data, dict):
        return {key: reversed_throughout(value) for key, value in reversed(data.items())}
    return (
        [reversed_throughout(item) for item in reversed(data)] if isinstance(data, list) else data
    )


@seeded
@given(institutions())
def test_the_order_of_lists_and_years_never_matters(changes):
    losses = {
        "capital.roe_pct": {2023: 2, 2024: 0, 2025: -1},
        "capital.adjustments.return_on_equity": -1,
    }
    data = changed(STRONG, changes | losses)

    assert CALCULATOR.calculate(reversed_throughout(data)) == CALCULATOR.calculate(data)


@seeded
@given(institutions())
def test_a_better_input_never_gives_a_worse_indicated_or_best_grade(changes):
    before = rate(changes)
    improved = list(improvements(changes, DRIVERS))
    for first in changes["members"][:1]:
        for better in improvements(first, MEMBER_DRIVERS):
            improved.append(changes | {"members": [better, *changes["members"][1:]]})

    for after in map(rate, improved):
        assert SCALE.rank(after.indicated) <= SCALE.rank(before.indicated)
        assert SCALE.rank(after.best) <= SCALE.rank(before.best)


def paths(data, prefix=""):
    for key, value in data.items():
        yield prefix + key
        if isinstance(value, dict):
            yield from paths(value, f"{prefix}{key}.")


def test_any_value_anywhere_gives_a_grade_or_a_deliberate_error():
    junk = [
        None,
        True,
        0,
        -1,
        "1e39",
        10**39,
        "1e99",
        10**50,
        "1/0",
        "",
        "\ud800",
        [],
        [None],
        {},
        {1: 2},
        float("inf"),
    ]
    graded = 0

    for path in paths(CALCULATOR.example):
        for value in junk:
            with suppress(InvalidInput, Refusal):
                result = CALCULATOR.calculate(changed(CALCULATOR.example, {path: value}))
                assert result.indicated in SCALE.grades
                graded += 1

    assert graded > 50
