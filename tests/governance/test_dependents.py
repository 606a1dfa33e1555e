import pytest

from ratingbook.interfaces import Settings, open_book
from tests.clock import day
from tests.given import SENIOR, WHY, bond, due, issue, rated, rated_issue


@pytest.fixture(autouse=True)
def bank_and_bond(book):
    rated(book, sca="a", on=day(-100))
    bond(book, on=day(-90))


def items(book, **times):
    return due(book, "dependency", **times)


@pytest.mark.parametrize(
    ("action", "opens"),
    [
        ({"action": "revise", "grade": "B(RU)"}, True),
        ({"action": "affirm", "sca": "a-"}, True),
        ({"action": "default"}, True),
        ({"action": "withdraw", "reason": "other"}, True),
        ({"action": "affirm", "sca": "a"}, False),
        ({"action": "outlook", "outlook": "negative"}, False),
        ({"action": "watch", "direction": "negative", "decision_by": day(30)}, False),
    ],
)
def test_an_issuers_change_opens_an_item_on_its_live_bonds_and_changes_no_grade(
    book, action, opens
):
    rated_issue(book, "uncalculated", on=day(-90))
    bond(book, "repaid", on=day(-90))
    book.actions.withdraw("repaid", "repaid", on=day(-80), **WHY)

    book.actions.act("bank", action | WHY)

    live = ["bond", "uncalculated"] * opens
    assert items(book, as_of=day(30)) == [(id, str(day(30)), False) for id in live]
    assert items(book, as_of=day(31)) == [(id, str(day(30)), True) for id in live]
    assert items(book, as_of=day(-1)) == []
    assert book.ratings.get("bond").grade == "A(RU)"


def test_the_item_is_due_after_its_earliest_cause_and_shows_the_grade_now_indicated(book):
    book.actions.revise("bank", "BBB(RU)", on=day(-20), **WHY)
    book.actions.revise("bank", "BB(RU)", on=day(-10), **WHY)

    [item] = book.deadlines.due(kind="dependency").items

    assert (item.due_on, item.indicated) == (day(10), "BB(RU)")
    assert "went from A(RU) to BBB(RU)" in item.detail
    book.actions.watch("bond", "negative", decision_by=day(30), **WHY)
    assert items(book)
    book.actions.revise("bond", "BB(RU)", **WHY)
    assert items(book) == []


def test_a_correction_or_a_change_of_debt_structure_opens_one_too(book):
    book.subjects.change_debt_structure("bank", on=day(-5), **WHY)
    assert items(book) == [("bond", str(day(25)), False)]
    book.actions.affirm("bond", **WHY)

    book.record.correct("bank", 1, reason="Typo.", replacement={"grade": "A+(RU)"})

    assert items(book) == [("bond", str(day(30)), False)]


def test_a_backdated_decision_does_not_answer_what_it_could_not_see(book):
    book.actions.revise("bank", "B(RU)", on=day(-2), **WHY)

    book.actions.affirm("bond", on=day(-3), **WHY)
    bond(book, "late", on=day(-3))

    assert items(book) == [("bond", str(day(28)), False), ("late", str(day(28)), False)]


def test_a_backdated_change_reaches_a_decision_that_read_the_old_grade(book):
    book.actions.affirm("bond", **WHY)

    book.actions.revise("bank", "B(RU)", on=day(-2), **WHY)

    assert items(book) == [("bond", str(day(28)), False)]


def test_a_guarantor_matters_whether_or_not_the_calculation_reads_it(book):
    rated(book, "surety", grade="AA(RU)")
    issue(book, "backed", guarantor="surety")
    inputs = SENIOR | {"guarantor": {"kind": "surety", "covers_pct": 100}}
    book.actions.assign("backed", "AA(RU)", methodology="acra-issue", inputs=inputs, **WHY)

    book.actions.revise("surety", "AAA(RU)", **WHY)
    assert [subject for subject, *_ in items(book)] == ["backed"]

    book.actions.revise("backed", "A(RU)", inputs=SENIOR, **WHY)
    book.actions.revise("surety", "AA(RU)", **WHY)
    assert [subject for subject, *_ in items(book)] == ["backed"]


def test_a_member_states_change_reaches_its_ifi(book):
    rated(book, "state", "sovereign", "A", scale="acra-international")
    support = {"propensity": "I", "exclusivity": "I", "control": "I"}
    inputs = {"members": [{"name": "State", "entity": "state", "share_pct": 60, **support}]}
    rated(book, "fund", "ifi", "A-", methodology="acra-ifi", inputs=inputs)

    book.actions.revise("state", "BBB", **WHY)

    [dependent] = book.ratings.dependents("state").items
    assert (dependent.rating.subject, dependent.due_on, dependent.indicated) == (
        "fund",
        day(30),
        "BBB-",
    )


def test_all_of_an_issuers_bonds_are_settled_in_one_reviewed_batch(book):
    bond(book, "kept", grade="BBB(RU)", deviation="Weak covenants.")
    book.actions.revise("bank", "BBB(RU)", **WHY)

    draft = book.ratings.draft_follow_up("bank", **WHY)

    assert [(each["action"], each.get("grade")) for each in draft] == [
        ("revise", "BBB(RU)"),
        ("affirm", None),
    ]
    assert len(items(book)) == 2
    book.actions.batch(draft)
    assert items(book) == []


def test_the_period_is_a_setting_and_an_open_item_keeps_its_date(db, clock, book):
    with open_book(db, clock=clock, settings=Settings(dependency_days=10)) as strict:
        strict.actions.revise("bank", "B(RU)", **WHY)

    assert items(book) == [("bond", str(day(10)), False)]
