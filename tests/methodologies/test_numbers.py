from fractions import Fraction

import pytest

from ratingbook.domain.methodologies.numbers import exact, show, write


def test_a_float_is_the_number_that_was_written():
    assert exact(0.35) == exact("0.35") == Fraction(35, 100)


@pytest.mark.parametrize("given", ["1e39", "-1e-39", "1/3", f"1/{2**130}", 0, 12.5])
def test_what_is_read_can_be_stored_and_read_again(given):
    assert exact(write(exact(given))) == exact(given)


@pytest.mark.parametrize("given", ["1e40", "1e-40", "1e999999999", "1/0", True, None, float("nan")])
def test_what_is_no_real_figure_is_refused(given):
    with pytest.raises(ValueError, match=r"number|digits"):
        exact(given)


def test_a_number_is_shown_without_needless_digits():
    assert [show(n) for n in (100, Fraction(-1, 2), Fraction(2, 3))] == [
        "100",
        "-0.5",
        "0.6666666667",
    ]
