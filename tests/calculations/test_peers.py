import pytest

from ratingbook.domain.errors import InvalidInput, NotFound
from tests.clock import day
from tests.given import WHY, bond, entity, rated
from tests.methodologies.raex_sovereign.countries import ABSENT, country


def sovereign(book, id, changes, **options):
    inputs = country(changes)
    grade = book.calculations.calculate("raex-sovereign", inputs).indicated
    under = {"methodology": "raex-sovereign", "inputs": inputs, **options, **WHY}
    book.actions.assign(entity(book, id, "sovereign"), grade, **under)


@pytest.fixture
def two(book):
    sovereign(book, "north", {"stress": ABSENT}, on=day(-3))
    sovereign(book, "south", {"economy.unemployment_pct": 13}, on=day(-3))


def rows(found):
    return {(row.kind, row.name): row.values for row in found.rows}


def test_inputs_scores_and_figures_stand_side_by_side_in_the_order_asked(book, two):
    found = book.calculations.peers(["south", "north"])

    assert [(peer.rating.subject, peer.indicated) for peer in found.peers] == [
        ("south", "BB+"),
        ("north", "BBB-"),
    ]
    assert rows(found)["input", "economy.unemployment_pct"] == ["13", "7.6"]
    assert rows(found)["input", "economy.debt_to_gdp_pct"] == ["54 (2025)"] * 2
    assert rows(found)["score", "Unemployment rate"] == ["-1", "0"]
    assert rows(found)["figure", "unemployment"] == ["-1", "0"]


def test_a_row_that_only_one_peer_has_keeps_its_place(book, two):
    found = book.calculations.peers(["north", "south"])

    names = [row.name for row in found.rows]
    assert rows(found)["score", "Stress: dependence"] == [None, "0.125"]
    assert names.index("Stress: dependence") == names.index("Support factors") + 1


def test_a_methodologys_peers_are_its_active_ratings_as_of_a_date(book, two):
    book.actions.affirm("north", inputs=country({"economy.unemployment_pct": 8}), **WHY)
    book.actions.withdraw("south", "other", **WHY)

    def unemployment(**times):
        found = book.calculations.peers(methodology="raex-sovereign", **times)
        return rows(found)["input", "economy.unemployment_pct"]

    assert (unemployment(), unemployment(as_of=day(-1))) == (["8"], ["7.6", "13"])


def test_ratings_that_cannot_be_compared(book, two):
    rated(book)
    bond(book)
    with pytest.raises(InvalidInput, match="under acra-issue, not raex-sovereign"):
        book.calculations.peers(["north", "bond"])
    with pytest.raises(NotFound, match="has no stored calculation"):
        book.calculations.peers(["north", "bank"])
