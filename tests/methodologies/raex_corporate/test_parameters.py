"""What a version can change, and what it cannot."""

import hashlib
from fractions import Fraction

import pytest

from ratingbook.domain.errors import InvalidInput
from ratingbook.domain.methodologies.raex_corporate import CALCULATOR
from tests.methodologies.raex_corporate.builders import calculate, score

PROFITABILITY = ("roa", "roe", "ffo_margin", "ebitda_margin", "ebit_margin")


def version(block, changes):
    data = CALCULATOR.published.model_dump(mode="json")
    for name, change in changes.items():
        data[block][name] |= change
    return CALCULATOR.read_parameters(data)


def weighing(*weights):
    named = zip(PROFITABILITY, weights, strict=False)
    return version("profitability", {name: {"weight_pct": weight} for name, weight in named})


def test_the_published_parameters_and_the_examples_result_do_not_change_by_accident():
    digest = hashlib.sha256(CALCULATOR.published.model_dump_json().encode()).hexdigest()
    assert digest == "185925eb78126e6f1db88b07d35d4bb23079c133b629fd5168277d751a62d873"
    figures = CALCULATOR.calculate(CALCULATOR.example).figures
    means = [figures[f"{name}_score"] for name in ("debt_load", "coverage", "profitability")]
    assert means == ["-0.0559116809", "0.1159161793", "0.1813333333"]


def test_a_changed_benchmark_takes_effect():
    stricter = version("debt_load", {"ffo_leverage": {"worst": 6}})
    assert score("ffo_leverage", stricter, total_debt=400) == 0


def test_a_changed_capitalization_threshold_takes_effect():
    data = CALCULATOR.published.model_dump(mode="json")
    stricter = CALCULATOR.read_parameters(data | {"roe_follows_roa_under_capitalization_pct": 11})
    assert score("roe", stricter, adjusted_net_profit=2, equity_start=10, equity_end=10) == 0


def test_an_agencys_weights_replace_the_equal_ones():
    weighted = weighing(70, 0, 10, 10, 10)
    assert score("profitability", weighted, adjusted_net_profit=-1) == Fraction("-0.4")


def test_equal_weights_are_disclosed_until_every_block_has_its_own():
    data = weighing(20, 20, 20, 20, 20).model_dump(mode="json")
    assert "not published" in calculate(CALCULATOR.read_parameters(data)).warnings[0]
    for block in ("debt_load", "coverage"):
        for ratio in data[block].values():
            ratio["weight_pct"] = Fraction(100, len(data[block]))
    assert calculate(CALCULATOR.read_parameters(data)).warnings == ()


@pytest.mark.parametrize(
    ("weights", "message"),
    [((20, 20, 20, 20, 21), "add up to 101"), ((25, 25, 25, 25), "weight_pct for ebit_margin")],
)
def test_weights_must_cover_their_block_and_add_up(weights, message):
    with pytest.raises(InvalidInput, match=message):
        weighing(*weights)


@pytest.mark.parametrize(
    ("name", "worst", "message"),
    [
        ("ffo_leverage", 1, "better when lower"),
        ("fcf_to_debt", 11, "better when higher"),
        ("ffo_leverage", 2, "two different benchmarks"),
    ],
)
def test_benchmarks_must_keep_their_direction(name, worst, message):
    with pytest.raises(InvalidInput, match=message):
        version("debt_load", {name: {"worst": worst}})
