"""An issue's rating rests on its issuer's and its guarantor's, with no calculator too."""

import pytest

from tests.clock import day
from tests.given import WHY, adopt, bond, due, imported, issue, rated, rated_issue


@pytest.fixture
def banks_bonds(book, tmp_path):
    rated(book, grade="AAA(RU)", on=day(-90))
    issue(book, "senior")
    issue(book, "junior")
    rows = f"subject,date,grade\nsenior,{day(-80)},AAA(RU)\njunior,{day(-80)},AA-(RU)"
    imported(book, tmp_path, rows)


def owing(book):
    return [subject for subject, *_ in due(book, "dependency")]


def test_imported_bonds_are_flagged_and_can_be_reviewed_together(book, banks_bonds):
    book.actions.revise("bank", "AA(RU)", **WHY)
    book.actions.revise("bank", "A(RU)", **WHY)

    first, _ = book.deadlines.due(kind="dependency").items
    assert (first.subject, first.issuer_name) == ("junior", "Invented bank")
    assert [each.role for each in book.ratings.situation("senior").rests_on] == ["issuer"]
    batch = book.ratings.draft_follow_up("bank", rationale="With its issuer.")
    assert [item["grade"] for item in batch] == ["BBB(RU)", "A(RU)"]

    book.actions.batch(batch)
    assert owing(book) == []


def test_no_grade_is_suggested_after_the_issuers_default(book, banks_bonds):
    book.actions.default("bank", **WHY)

    assert owing(book) == ["junior", "senior"]
    assert book.ratings.draft_follow_up("bank", rationale="With its issuer.") == []


def test_a_debt_structure_change_reaches_them(book, banks_bonds):
    book.subjects.change_debt_structure("bank", rationale="It issued secured debt.")

    assert owing(book) == ["junior", "senior"]


def test_an_import_opens_no_items(book, banks_bonds, tmp_path):
    bond(book, grade="AAA(RU)", on=day(-5))

    imported(book, tmp_path, f"subject,date,grade\nbank,{day(-1)},B(RU)")
    book.actions.watch("bond", "negative", decision_by=day(30), **WHY)

    assert owing(book) == []


def test_only_the_same_scale_and_the_issuer_or_guarantor_count(book):
    rated(book)
    rated(book, "other")
    rated_issue(book, "abroad", grade="BBB", scale="sp")
    book.actions.assign(issue(book, "backed", "other", guarantor="bank"), "A(RU)", **WHY)
    book.actions.assign(issue(book, "child", "other", parent="bank"), "A(RU)", **WHY)

    book.actions.revise("bank", "B(RU)", **WHY)

    assert owing(book) == ["backed"]


@pytest.mark.parametrize(("decided", "owes"), [(-3, True), (-2, False)])
def test_a_backdated_decision_catches_up_with_what_came_after_it(book, decided, owes):
    rated(book, on=day(-9))
    book.actions.revise("bank", "B(RU)", on=day(-2), **WHY)

    rated_issue(book, on=day(decided))

    assert owing(book) == ["bond"] * owes


def test_a_preview_shows_the_move_and_its_follow_ups_and_records_nothing(book, banks_bonds):
    book.actions.watch("bank", "negative", decision_by=day(30), **WHY)
    before = book.record.checkpoint()
    items = [
        {"action": "revise", "rating": id, "grade": "A(RU)", **WHY} for id in ("bank", "senior")
    ]

    bank, senior = book.actions.preview(items)

    assert (bank.symbol_before, bank.after.symbol, bank.notches) == ("AAA(RU)", "A(RU)", -5)
    assert (bank.ends_watch, bank.follow_ups) == (True, ["junior.acra-national"])
    assert (senior.ends_watch, senior.issuer_name) == (False, "Invented bank")
    assert book.record.checkpoint() == before


@pytest.mark.parametrize(
    ("outlook", "action", "ends"), [("negative", "outlook", False), ("stable", "affirm", True)]
)
def test_a_row_that_changes_only_an_outlook_is_no_rerating(book, tmp_path, outlook, action, ends):
    book.methodologies.register("house", title="House rules", on=day(-99))
    rated(book, outlook="stable", methodology="house", on=day(-90))
    adopt(book, "house", on=day(-9))

    rows = f"subject,date,grade,outlook\nbank,{day(-1)},A(RU),{outlook}"
    imported(book, tmp_path, rows, methodology="house")

    rating = book.ratings.get("bank")
    assert book.ratings.history("bank").items[-1].action == action
    assert (rating.under_observation, rating.review_due) == (not ends, day(364))
