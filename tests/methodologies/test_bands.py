from fractions import Fraction

import pytest

from ratingbook.domain.errors import InvalidInput
from ratingbook.domain.methodologies.bands import BandTable
from ratingbook.domain.values import parse


def table(*rows):
    numbered = [{**row, "result": number} for number, row in enumerate(rows, 1)]
    return parse(BandTable[int], {"rows": numbered})


MIXED = (
    {"over": 5},
    {"over": 0.35, "at_most": 5},
    {"at_least": 0.35, "at_most": 0.35},
    {"under": 0.35},
)


@pytest.mark.parametrize(
    ("value", "result", "words"),
    [
        ("5.000001", 1, "over 5"),
        ("5", 2, "over 0.35 and at most 5"),
        ("0.350001", 2, "over 0.35 and at most 5"),
        ("0.35", 3, "exactly 0.35"),
        ("0.349999", 4, "under 0.35"),
        ("-1e30", 4, "under 0.35"),
    ],
)
def test_a_number_falls_in_the_row_whose_limits_hold_it(value, result, words):
    band = table(*MIXED).band_for(Fraction(value))

    assert (band.result, str(band)) == (result, words)


def test_rows_keep_their_printed_order_and_can_be_listed_ascending():
    assert [row.result for row in table(*MIXED).rows] == [1, 2, 3, 4]
    assert [row.result for row in table(*MIXED).ascending()] == [4, 3, 2, 1]


def test_a_limit_of_zero_is_a_limit():
    bands = table({"at_least": 0}, {"at_least": -1, "under": 0}, {"under": -1})

    assert [bands.band_for(value).result for value in (0, -1, -2)] == [1, 2, 3]


def test_one_open_row_holds_everything():
    assert str(table({}).band_for(7)) == "any value"


def test_a_table_reads_back_from_its_dump():
    assert parse(BandTable[int], table(*MIXED).model_dump(mode="json")) == table(*MIXED)


@pytest.mark.parametrize(
    ("rows", "fault"),
    [
        ([], "needs at least one row"),
        ([{"under": 1}, {"at_least": 2}], '"under 1" and "at least 2" leave a gap'),
        ([{"under": 1}, {"over": 1}], "leave a gap at 1"),
        ([{"at_most": 1}, {"at_least": 1}], "overlap at 1"),
        ([{"under": 2}, {"at_least": 1}], "overlap"),
        ([{"under": 1}, {"under": 2}, {"at_least": 2}], "overlap"),
        ([{"under": 1}, {"at_least": 1}, {"at_least": 2}], "overlap"),
        ([{"at_least": 0}], "gap below"),
        ([{"at_most": 0}], "gap above"),
        ([{"over": 1, "at_least": 1}], "over or at_least, not both"),
        ([{"under": 1, "at_most": 1}], "under or at_most, not both"),
        ([{"over": 1, "at_most": 1}], "no number is over 1 and at most 1"),
        ([{"at_least": 2, "at_most": 1}], "no number is"),
    ],
)
def test_a_table_must_cover_every_number_once(rows, fault):
    with pytest.raises(InvalidInput, match=fault):
        table(*rows)
