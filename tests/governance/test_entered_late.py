"""What is owed follows from the dates, whatever the order of entry, and swept or not."""

import pytest

from ratingbook.interfaces import open_history
from tests.clock import day
from tests.given import SENIOR, WHY, adopt, bond, due, rated, rated_issue

OBSERVED = [("bond", "2026-12-11", False)]  # six months after day(-4)


@pytest.fixture(autouse=True)
def bank(book):
    rated(book, on=day(-300))


def test_an_adoption_reaches_a_rating_that_came_under_the_old_version_after_its_date(book):
    rated_issue(book, on=day(-50))
    book.actions.affirm("bond", methodology="acra-issue", inputs=SENIOR, on=day(-1), **WHY)

    adopt(book, on=day(-4))

    assert due(book, "methodology_change") == OBSERVED


def test_an_assessment_does_not_answer_an_adoption_that_was_entered_after_it(book):
    bond(book, on=day(-50))
    adopt(book, on=day(-20))
    book.actions.assess("bond", needs_review=False, on=day(-1), **WHY)

    adopt(book, version="3", on=day(-4))

    assert due(book, "methodology_change") == OBSERVED


@pytest.mark.parametrize("ending", ["lapsed", "swept", "withdrawn"])
def test_a_backdated_cause_reaches_a_rating_that_has_ended_since(book, ending):
    bond(book, expected=True, on=day(-182))
    if ending == "swept":
        book.deadlines.sweep()
    if ending == "withdrawn":
        book.actions.withdraw("bond", "other", on=day(-2), **WHY)

    book.actions.revise("bank", "B(RU)", on=day(-4), **WHY)

    assert adopt(book, on=day(-4)).under_observation == 1
    assert due(book, "methodology_change", as_of=day(-3)) == OBSERVED
    assert due(book, "dependency", as_of=day(-3)) == [("bond", str(day(26)), False)]
    assert due(book, "methodology_change") == due(book, "dependency") == []


def test_an_issuers_old_history_opens_nothing_if_the_grade_that_was_read_stands(book, tmp_path):
    bond(book, on=day(-10))
    history = tmp_path / "history.csv"
    rows = "subject,date,grade\nbank,2019-01-10,BBB(RU)\nbank,2020-01-10,WR\n"
    history.write_text(rows, encoding="utf-8")

    book.imports.load(open_history(history))

    assert due(book, "dependency") == []


def test_voiding_a_withdrawal_brings_up_a_correction_of_the_issuer_made_meanwhile(book):
    bond(book, on=day(-100))
    book.actions.withdraw("bond", "repaid", on=day(-5), **WHY)
    book.record.correct("bank", 1, reason="Typo.", replacement={"grade": "B(RU)"})

    book.record.correct("bond", 2, reason="Wrong bond.")

    assert due(book, "dependency") == [("bond", str(day(30)), False)]


def test_a_rating_that_an_import_revives_owes_nothing_from_while_it_was_withdrawn(book, tmp_path):
    bond(book, on=day(-200))
    book.actions.withdraw("bond", "other", on=day(-150), **WHY)
    book.actions.revise("bank", "B(RU)", on=day(-100), **WHY)
    history = tmp_path / "history.csv"
    history.write_text(f"subject,date,grade\nbond,{day(-1)},B(RU)\n", encoding="utf-8")

    book.imports.load(open_history(history))

    assert due(book, "dependency") == []
