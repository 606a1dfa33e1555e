"""Moves, calculated or assumed, reach the ratings that rest on them."""

import pytest

from ratingbook.application.common import unit_of_work
from ratingbook.application.impact import forecast
from tests.given import WHY, rated
from tests.impact.given import adopt, bond, by_subject, ifi, ifi_inputs, propose

STRONG = {"capital": {"total_capital": 2270}}  # 27% of assets at risk, where 25% scores best
STRICTER = {
    "capital": {
        "adequacy_pct": {
            "rows": [
                {"at_least": 30, "result": 1},
                {"at_least": 8, "under": 30, "result": 4},
                {"under": 8, "result": 5},
            ]
        }
    }
}


@pytest.fixture
def db(file_db):
    return file_db


def indicated(analysis):
    return {id: effect.after.indicated for id, effect in by_subject(analysis.effects).items()}


def test_an_assumed_grade_reaches_the_issuers_bonds_and_no_others(book):
    rated(book)
    rated(book, "other")
    bond(book, "junior", "BBB(RU)")
    bond(book, "elsewhere", "BBB(RU)", issuer="other")
    effects = by_subject(book.impact.analysis(assume={"bank": "bbb+(ru)"}).effects)
    assert effects.keys() == {"bank", "junior"}
    assert (effects["bank"].assumed, effects["bank"].notches) == (True, -2)
    assert effects["junior"].after.indicated == "BB+(RU)"
    assert effects["junior"].through == ["bank.acra-national"]


def test_debt_notched_from_the_sca_moves_only_with_an_assumed_sca(book):
    rated(book, sca="a")
    inputs = {"issuer": {"capital_adequacy": "strong"}, "instrument": {"class": "core_capital"}}
    bond(book, "core", "BB+(RU)", inputs=inputs)
    assert "core" not in indicated(book.impact.analysis(assume={"bank": "A-(RU)"}))
    assert indicated(book.impact.analysis(assume={"bank": "A-(RU)/a-"}))["core"] == "BB(RU)"


@pytest.mark.parametrize(("grade", "outcome"), [("WR", "withdrawn"), ("D(RU)", "downgrade")])
def test_without_its_issuer_a_bond_gets_no_grade(book, grade, outcome):
    rated(book)
    bond(book, "junior", "BBB(RU)")
    effects = by_subject(book.impact.analysis(assume={"bank": grade}).effects)
    assert (effects["bank"].outcome, effects["junior"].outcome) == (outcome, "refused")
    assert effects["junior"].after.problem


def test_a_change_and_an_assumption_add_up(book):
    rated(book)
    bond(book, "junior", "BBB(RU)")
    propose(book)
    effects = by_subject(book.impact.analysis("acra-issue", assume={"bank": "A-(RU)"}).effects)
    assert effects["junior"].notches == -2


@pytest.mark.parametrize("most_held", [1, 1000])
def test_a_states_move_runs_down_a_chain_and_is_what_acting_on_it_gives(
    book, monkeypatch, most_held
):
    monkeypatch.setattr(unit_of_work, "_CACHE_SIZE", most_held)
    rated(book, "land", "sovereign", "AAA", scale="acra-international")
    chain = ["c", "b", "a"]  # against the order of their ids
    for id, member in zip(chain, ["land", *chain], strict=False):
        ifi(book, id, member)
    foreseen = indicated(book.impact.analysis(assume={"land": "A"}))
    assert foreseen.keys() == {"land", *chain}
    book.actions.revise("land", "A", **WHY)
    for id in chain:
        assert book.calculations.indicate(rating=id).calculation.indicated == foreseen[id]
        book.actions.revise(id, foreseen[id], **WHY)


def test_a_calculated_move_reaches_an_institution_that_rests_on_the_moved_one(book):
    parent = ifi(book, "parent", **STRONG)
    weak = {"capital": {"total_capital": 600}}  # it scores worst under both versions
    child = ifi(book, "child", "parent", **weak)
    assert (parent.grade, child.grade) == ("BBB+", "BBB")  # a notch under its supporter
    adopt(book, STRICTER, "acra-ifi")
    effects = by_subject(book.impact.analysis("acra-ifi", "2").effects)
    assert effects["parent"].cause.step == "Base capital adequacy"
    assert effects["child"].notches == effects["parent"].notches < 0
    assert effects["child"].through == ["parent.acra-international"]
    assert (effects["child"].cause.parameter, effects["child"].cause.step) == (
        None,
        "Rating with support: parent",
    )

    book.actions.revise("parent", effects["parent"].after.indicated, **WHY)
    again = by_subject(book.impact.analysis("acra-ifi", "2").effects)
    assert again["child"].after == effects["child"].after  # the parent's move counts once


@pytest.fixture
def circle(book):
    ifi(book, "a", **STRONG)
    ifi(book, "b", "a", **STRONG)
    book.actions.affirm("a", inputs=ifi_inputs(book, "b", **STRONG), **WHY)
    propose(book, STRICTER, "acra-ifi")
    return book


def test_an_assumption_is_not_overturned_by_what_comes_round_a_circle(circle):
    analysis = circle.impact.analysis(assume={"a": "AAA"})
    assert [effect.after.indicated for effect in analysis.effects] == ["AAA", "AA+"]


def test_two_that_hold_each_other_up_settle_where_rerating_them_in_turn_would(circle):
    analysis = circle.impact.analysis("acra-ifi")
    assert analysis.outcomes == {"downgrade": 2}
    circle.methodologies.adopt("acra-ifi", "2")
    for id in "ab" * 4:
        grade = circle.calculations.indicate(rating=id).calculation.indicated
        if grade != circle.ratings.get(id).grade:
            circle.actions.revise(id, grade, **WHY)
    assert indicated(analysis) == {id: circle.ratings.get(id).grade for id in "ab"}


def test_a_circle_that_does_not_settle_in_time_is_listed_as_such(circle, monkeypatch):
    monkeypatch.setattr(forecast, "_MOST_CHANGES", 1)
    effects = circle.impact.analysis("acra-ifi").effects
    assert ["do not settle" in effect.after.problem for effect in effects] == [True, True]


def test_the_cause_is_the_part_that_moves_the_grade_not_the_first_that_differs(book):
    ifi(book, "fund", **STRONG)
    rows = book.methodologies.parameters("acra-ifi")["asset_quality"]["concentration_pct"]["rows"]
    rows[1]["under"] = rows[2]["at_least"] = 76  # a worse score, which the next matrix absorbs
    harmless = {"asset_quality": {"concentration_pct": {"rows": rows}}}
    propose(book, harmless, "acra-ifi", "harmless")
    propose(book, harmless | {"funding_and_liquidity": [[5] * 5] * 5}, "acra-ifi", "both")
    assert book.impact.analysis("acra-ifi", "harmless").outcomes == {"unchanged": 1}
    [effect] = book.impact.analysis("acra-ifi", "both").effects
    assert effect.outcome == "downgrade"
    assert effect.cause.step == "Funding and liquidity"
    assert effect.cause.parameter == "funding_and_liquidity"
