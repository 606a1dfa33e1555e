import pytest

from ratingbook.domain.errors import InvalidInput, NotFound
from tests.clock import day
from tests.given import WHY, actions, bond, due, entity, issue, rated, rated_issue, refused

TYPO = {"reason": "Mistyped."}


@pytest.fixture
def revised(book):
    rated(book.acting_as("analyst-1"), on=day(-100))
    book.acting_as("analyst-1").actions.revise("bank", "B(RU)", on=day(-50), **WHY)


def standings(book, rating="bank"):
    return {item.event: item.standing for item in book.ratings.history(rating).items}


def test_a_voided_action_has_no_effect_and_what_was_known_stays_readable(book, clock, revised):
    before = clock()

    now = book.record.correct("bank", 2, **TYPO)

    assert (now.grade, now.review_due) == ("A(RU)", day(265))
    assert book.ratings.get("bank", as_of=day(-40)).grade == "A(RU)"
    assert book.ratings.get("bank", as_of=day(-40), known_at=before).grade == "B(RU)"
    assert due(book, known_at=before) == [("bank", str(day(315)), False)]
    _, original, correction = book.ratings.history("bank").items
    assert (original.grade, original.standing, original.corrected_by) == ("B(RU)", "voided", 3)
    assert (correction.action, correction.corrects, correction.rationale) == (
        "correct",
        2,
        "Mistyped.",
    )


def test_a_replacement_keeps_the_originals_kind_date_place_and_analyst(book, revised):
    book.acting_as("analyst-1").actions.revise("bank", "C(RU)", on=day(-50), **WHY)

    book.record.correct("bank", 2, replacement={"grade": "BB(RU)"}, **TYPO)
    assert book.ratings.get("bank").grade == "C(RU)"
    now = book.record.correct("bank", 3, replacement={"grade": "CC(RU)"}, **TYPO)

    assert (now.grade, now.last_action_on, now.analyst) == ("CC(RU)", day(-50), "analyst-1")
    assert standings(book) == {
        1: "in_force",
        2: "replaced",
        3: "replaced",
        4: "in_force",
        5: "in_force",
    }


def test_a_replacement_may_give_its_own_date_and_kind(book, revised):
    withdrawal = {"action": "withdraw", "reason": "other", "on": day(-30)}
    with refused(book, "not-in-future"):
        book.record.correct("bank", 2, replacement=withdrawal | {"on": day(1)}, **TYPO)

    book.record.correct("bank", 2, replacement=withdrawal, **TYPO)

    assert book.ratings.get("bank", as_of=day(-31)).grade == "A(RU)"
    assert book.ratings.get("bank", as_of=day(-30)).status == "withdrawn"


def test_an_affirmation_follows_the_corrected_grade(book, revised):
    book.actions.affirm("bank", **WHY)

    assert book.record.correct("bank", 2, replacement={"grade": "BB(RU)"}, **TYPO).grade == "BB(RU)"


@pytest.mark.parametrize(
    ("event", "replacement", "rule"),
    [
        (1, None, "status"),
        (1, {"grade": "B(RU)"}, "must-differ"),
        (1, {"grade": "A(RU)", "on": day(-49)}, "status"),
        (1, {"grade": "A", "scale": "raex"}, "correctable"),
        (2, {"grade": "A(RU)"}, "must-differ"),
        (2, {"grade": "D(RU)"}, "default-grade"),
        (2, {"grade": "B(RU)", "on": day(-101)}, "status"),
    ],
)
def test_a_correction_that_would_newly_break_a_rule_is_refused(
    book, revised, event, replacement, rule
):
    with refused(book, rule):
        book.record.correct("bank", event, replacement=replacement, **TYPO)


def test_voiding_a_renewal_that_a_later_action_needed_is_refused(book):
    rated_issue(book, issuer=entity(book), expected=True, on=day(-300))
    book.actions.affirm("bond", on=day(-150), **WHY)
    book.actions.finalize("bond", documents="Prospectus", **WHY)

    with refused(book, "expected-rating-expired"):
        book.record.correct("bond", 2, **TYPO)


def test_a_replacement_under_a_methodology_is_calculated_as_of_its_date(book):
    rated(book, on=day(-100))
    bond(book, on=day(-90))
    book.actions.revise("bank", "B(RU)", **WHY)
    inputs = {"instrument": {"class": "subordinated"}}
    replacement = {"methodology": "acra-issue", "inputs": inputs}

    with refused(book, "deviation-needs-reason"):
        book.record.correct("bond", 1, replacement=replacement | {"grade": "A(RU)"}, **TYPO)
    book.record.correct("bond", 1, replacement=replacement | {"grade": "BBB(RU)"}, **TYPO)

    assert book.ratings.explain("bond").basis.inputs["issuer"]["rating"] == "A(RU)"


def test_a_replaced_decision_keeps_its_methodology_and_inputs_unless_it_gives_others(book):
    rated(book)
    bond(book)

    with refused(book, "deviation-needs-reason"):
        book.record.correct("bond", 1, replacement={"grade": "AAA(RU)"}, **TYPO)
    mended = book.record.correct(
        "bond", 1, replacement={"grade": "A(RU)", "approver": "Board"}, **TYPO
    )

    assert mended.methodology == "acra-issue"


def test_a_replaced_assignment_stays_an_estimate_and_expected_unless_it_says_otherwise(book):
    rated_issue(book, issuer=entity(book), estimate=True, expected=True)

    mended = book.record.correct("bond", 1, replacement={"grade": "B(RU)"}, **TYPO)
    assert (mended.estimate, mended.symbol) == (True, "eB(RU)")
    public = {"grade": "B(RU)", "estimate": False}
    assert not book.record.correct("bond", 2, replacement=public, **TYPO).estimate


def test_an_assignment_written_out_whole_is_final_unless_it_says_expected(book):
    rated_issue(book, issuer=entity(book), estimate=True, expected=True, on=day(-200))
    whole = {"subject": "bond", "grade": "A(RU)", **WHY}

    mended = book.record.correct("bond", 1, replacement=whole, **TYPO)

    assert (mended.status, mended.symbol, mended.estimate) == ("active", "A(RU)", True)


def test_voiding_the_only_action_leaves_a_history_and_no_rating(book):
    rated(book)

    assert book.record.correct("bank", 1, **TYPO) is None

    assert (book.ratings.list().items, due(book)) == ([], [])
    assert actions(book, "bank") == ["assign", "correct"]
    assert book.actions.assign("bank", "B(RU)", on=day(-5), **WHY).grade == "B(RU)"


def test_a_correction_is_itself_corrected_or_undone(book, revised):
    book.record.correct("bank", 2, replacement={"grade": "BB(RU)"}, **TYPO)
    with refused(book, "correctable") as caught:
        book.record.correct("bank", 2, **TYPO)
    assert "event 3" in caught.value.remedy

    assert (
        book.record.correct("bank", 3, replacement={"grade": "BBB(RU)"}, **TYPO).grade == "BBB(RU)"
    )
    assert book.record.correct("bank", 4, **TYPO).grade == "BB(RU)"
    assert book.record.correct("bank", 3, **TYPO).grade == "B(RU)"
    assert [standings(book)[event] for event in (2, 3, 4)] == ["in_force", "voided", "voided"]
    assert book.record.verify().ok


def test_an_expiry_or_an_unknown_event_cannot_be_corrected(book):
    rated_issue(book, issuer=entity(book), expected=True, on=day(-200))
    book.deadlines.sweep()

    with refused(book, "correctable"):
        book.record.correct("bond", 2, **TYPO)
    for unknown in (0, 3, -1):
        with pytest.raises(NotFound):
            book.record.correct("bond", unknown, **TYPO)


def test_a_corrected_name_and_kind_reach_the_entitys_ratings_and_its_issues(book, clock):
    rated(book)
    rated_issue(book)
    before = clock()

    book.subjects.correct("bank", name="Invented Region", kind="regional", **TYPO)

    assert due(book) == [("bank", str(day(182)), False), ("bond", str(day(182)), False)]
    assert book.ratings.get("bank").subject_name == "Invented Region"
    then = book.ratings.get("bank", known_at=before)
    assert (then.subject_name, then.review_due) == ("Invented bank", day(365))
    assert [entry.action for entry in book.subjects.history("bank").items] == [
        "register",
        "correct",
    ]


def test_a_subjects_correction_must_change_something_that_it_has(book):
    rated(
        book,
        kind="ifi",
        grade="A",
        methodology="acra-ifi",
        inputs=book.calculations.example("acra-ifi"),
    )
    issue(book, guarantor="bank")

    with refused(book, "changes-something"):
        book.subjects.correct("bank", kind="ifi", **TYPO)
    with refused(book, "methodology-scope"):
        book.subjects.correct("bank", kind="bank", **TYPO)
    with pytest.raises(InvalidInput, match="kind: is not a detail of an issue"):
        book.subjects.correct("bond", kind="bank", **TYPO)
    assert book.subjects.correct("bond", guarantor=None, **TYPO).guarantor is None
