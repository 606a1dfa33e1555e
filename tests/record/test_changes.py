"""A correction can change some fields of an action, and keep all the rest."""

import pytest

from ratingbook.interfaces import InvalidInput
from tests.clock import day
from tests.given import SUBORDINATED, WHY, adopt, bond, due, imported, rated, rated_issue, sovereign

SLIP = {"reason": "A slip."}
STAMP = {"event", "recorded_at"}


def change(book, rating, event, **changes):
    book.record.correct(rating, event, changes=changes, **SLIP)
    history = {item.event: item for item in book.ratings.history(rating).items}
    return history[event], history[max(history)].replacement


def test_one_field_of_each_kind_of_action_changes_and_nothing_else(book):
    act = book.actions
    rated(book, outlook="stable", sca="a", approver="Committee", issuer_paid=True, on=day(-50))
    act.revise("bank", "BBB(RU)", sca="bbb", on=day(-40), **WHY)
    act.affirm("bank", outlook="negative", on=day(-30), **WHY)
    act.outlook("bank", "positive", on=day(-25), **WHY)
    act.watch("bank", "negative", decision_by=day(200), justification="Slow.", on=day(-20), **WHY)
    act.default("bank", cause="missed_payment", since=day(-14), grace_days=2, on=day(-5), **WHY)
    act.withdraw("bank", "defaulted", **WHY)
    rated_issue(book, expected=True, estimate=True)
    act.finalize("bond", documents=["Prospectus", "Terms"], **WHY)

    for rating, event in [*(("bank", n) for n in range(1, 8)), ("bond", 1), ("bond", 2)]:
        old, new = change(book, rating, event, solicited=False)
        unchanged = {"exclude": STAMP | {"details", "standing", "corrected_by"}}
        assert new.model_dump(**unchanged) == old.model_dump(**unchanged)
        assert new.details == old.details | {"solicited": False}
    assert book.ratings.get("bond").estimate


def test_an_old_public_action_stays_public_when_the_rating_is_now_an_estimate(book):
    rated(book, on=day(-9))
    book.actions.withdraw("bank", "other", on=day(-5), **WHY)
    book.actions.assign("bank", "B(RU)", estimate=True, **WHY)
    assert book.record.as_entered("bank", 1)["estimate"] is False

    change(book, "bank", 1, solicited=True)

    assert [row.on for row in book.reports.public_history()] == [day(-9), day(-5)]
    change(book, "bank", 3, estimate=False)
    assert len([*book.reports.public_history()]) == 3


def test_the_stored_calculation_stands_unless_its_facts_change(book):
    rated(book, sca="a", on=day(-9))
    bond(book, on=day(-9))
    stored = book.ratings.explain("bond").basis
    adopt(book, on=day(-9), material=False)

    change(book, "bond", 1, approver="Committee")
    assert book.ratings.explain("bond").basis == stored

    change(book, "bond", 2, inputs=SUBORDINATED, grade="BBB(RU)")
    basis = book.ratings.explain("bond").basis
    assert (basis.version, basis.calculation.indicated) == ("2", "BBB(RU)")


def test_null_removes_a_field_and_an_imported_row_can_be_changed(book, tmp_path):
    imported(book, tmp_path, f"subject,date,grade,outlook\nmill,{day(-9)},A(RU),stable")

    _, new = change(book, "mill", 1, outlook=None)

    assert (new.symbol, new.outlook, new.on) == ("A(RU)", None, day(-9))


@pytest.mark.parametrize(
    ("given", "fault"),
    [
        ({"changes": {"action": "withdraw"}}, "cannot change"),
        ({"changes": {"solicted": True}}, "Did you mean solicited"),
        ({"changes": {}}, "at least 1"),
        ({"changes": {"sca": "a"}, "replacement": {"grade": "A(RU)"}}, "not both"),
    ],
)
def test_changes_that_make_no_sense_are_refused(book, given, fault):
    rated(book)
    with pytest.raises(InvalidInput, match=fault):
        book.record.correct("bank", 1, **given, **SLIP)


def test_an_input_keeps_its_source_until_its_value_changes(book):
    paths = ("economy.unemployment_pct", "economy.bond_spread_pct")
    sovereign(book, sources={path: {"source": "A survey", "date": day(-1)} for path in paths})
    book.actions.affirm("state", **WHY)
    assert book.ratings.explain("state").basis.sources[paths[0]].date == str(day(-1))

    inputs = book.ratings.situation("state").inputs
    inputs["economy"]["unemployment_pct"] = "7.01"
    book.actions.affirm("state", inputs=inputs, deviation="In case it moved.", **WHY)

    assert [*book.ratings.explain("state").basis.sources] == [paths[1]]
    with pytest.raises(InvalidInput, match="names no input"):
        book.actions.affirm("state", sources={"economy.gdp": {"source": "A survey"}}, **WHY)


def test_it_answers_no_item_that_the_original_never_saw(book):
    rated(book, on=day(-9))
    bond(book, on=day(-9))
    book.actions.affirm("bond", on=day(-1), **WHY)
    book.actions.revise("bank", "BBB(RU)", on=day(-3), **WHY)

    change(book, "bond", 2, solicited=False)
    change(book, "bond", 4, solicited=True)

    assert due(book, "dependency") == [("bond", str(day(27)), False)]
