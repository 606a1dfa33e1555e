from fractions import Fraction
from typing import Annotated

import pytest

from ratingbook.domain.errors import InvalidInput
from ratingbook.domain.methodologies.numbers import Share
from ratingbook.domain.methodologies.series import Year, Years, changes, latest, weighted_sum
from ratingbook.domain.values import Value, parse


class Report(Value):
    debt: Annotated[dict[Year, Share], Years(at_least=2)]


def test_years_are_text_or_numbers_in_any_order():
    report = parse(Report, {"debt": {"2021": 47.9, 2020: "41.2"}})

    assert list(report.debt.items()) == [(2020, Fraction("41.2")), (2021, Fraction("47.9"))]
    assert report.model_dump(mode="json") == {"debt": {"2020": "41.2", "2021": "47.9"}}


@pytest.mark.parametrize(
    ("debt", "fault"),
    [
        ({2020: 1}, "at least 2 years, not 1"),
        ({2020: 1, 2022: 1}, "goes from 2020 to 2022"),
        ({2020: 1, "2020": 2, 2021: 3}, "gives a year twice"),
        ({"last": 1, 2021: 1}, "must be a year"),
        ({20: 1, 21: 1}, "must be a year"),
        ({9998: 1, 9999: 1}, "must be a year"),
        ({2020: 1, 2021: 140}, r"debt\[2021\]: must be at least 0 and at most 100"),
        ([1, 2], "must map years to values"),
        (dict.fromkeys(range(1800, 2001), 1), "at most 200 years"),
    ],
)
def test_a_malformed_series_says_what_is_wrong(debt, fault):
    with pytest.raises(InvalidInput, match=fault):
        parse(Report, {"debt": debt})


SERIES = {2021: Fraction(10), 2023: Fraction(7), 2020: Fraction(99), 2022: Fraction(4)}


def test_the_latest_value_is_the_last_years():
    assert latest(SERIES) == 7


def test_a_change_belongs_to_the_later_year():
    assert changes(SERIES) == {2021: -89, 2022: -6, 2023: 3}


def test_the_first_weight_is_the_latest_years_and_older_years_drop_out():
    weights = [Fraction("0.5"), Fraction("0.3"), Fraction("0.2")]

    assert weighted_sum(SERIES, weights) == Fraction("6.7")
