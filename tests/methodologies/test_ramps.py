from fractions import Fraction

import pytest

from ratingbook.domain.errors import InvalidInput
from ratingbook.domain.methodologies.ramps import Ramp
from ratingbook.domain.values import parse


@pytest.mark.parametrize(
    ("value", "score"),
    [("-5", "-1"), ("1", "-1"), ("2", "-1/3"), ("2.5", "0"), ("4", "1"), ("9", "1")],
)
def test_the_score_is_exact_between_the_benchmarks_and_level_beyond_them(value, score):
    assert Ramp(worst=1, best=4).score(Fraction(value)) == Fraction(score)
    assert Ramp(worst=4, best=1).score(Fraction(value)) == -Fraction(score)


def test_equal_benchmarks_are_malformed():
    with pytest.raises(InvalidInput, match="two different benchmarks"):
        parse(Ramp, {"worst": 2, "best": "2.0"})


def test_a_ramp_reads_as_its_benchmarks():
    assert str(Ramp(worst=-1, best=0.05)) == "-1 at -1, 1 at 0.05"
