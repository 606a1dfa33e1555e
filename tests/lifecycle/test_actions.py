import pytest

from ratingbook.domain.errors import InvalidInput, NotFound
from tests.clock import TODAY, day
from tests.given import WHY, actions, due, entity, issue, rated, rated_issue, refused


def test_an_assignment_makes_an_active_rating_and_records_who_and_why(book):
    rating = rated(book, outlook="stable", sca="A-", approver="Committee 4", solicited=True)

    assert (rating.id, rating.status, rating.grade) == ("bank.acra-national", "active", "A(RU)")
    assert (rating.outlook, rating.sca, rating.solicited) == ("stable", "a-", True)
    [item] = book.ratings.history("bank").items
    assert (item.event, item.action, item.on, item.actor) == (1, "assign", TODAY, "holder")
    assert (item.rationale, item.approver) == (WHY["rationale"], "Committee 4")


def test_a_subject_has_one_rating_for_each_scale_and_currency(book):
    rated(book, "state", "sovereign", "BBB", scale="raex")
    book.actions.assign("state", "A", scale="raex", currency="national", **WHY)
    book.actions.assign("state", "BBB", scale="acra-international", **WHY)

    with refused(book, "already-rated"):
        book.actions.assign("state", "A", scale="raex", estimate=True, **WHY)
    assert book.ratings.count(subject="state") == 3
    with pytest.raises(InvalidInput, match=r"state\.raex\.national"):
        book.actions.affirm("state", **WHY)


def test_after_a_withdrawal_the_same_rating_goes_on_without_outlook_or_watch(book):
    first = rated(book, outlook="negative")
    book.actions.watch("bank", "negative", decision_by=day(30), **WHY)
    gone = book.actions.withdraw("bank", "contract_ended", **WHY)
    assert (gone.grade, gone.withdrawal_reason) == ("A(RU)", "contract_ended")
    assert (gone.outlook, gone.watch, gone.review_due, due(book)) == (None, None, None, [])

    again = book.actions.assign("bank", "BBB(RU)", **WHY)

    assert again.id == first.id
    assert (again.outlook, again.watch, again.withdrawal_reason) == (None, None, None)


def test_a_revision_needs_another_grade_and_keeps_the_outlook(book):
    rated(book, outlook="positive")
    with refused(book, "must-differ"):
        book.actions.revise("bank", "a (ru)", **WHY)

    assert book.actions.revise("bank", "A+(RU)", **WHY).outlook == "positive"
    assert book.actions.revise("bank", "A-(RU)", outlook="stable", **WHY).outlook == "stable"
    changes = [item.change for item in book.ratings.history("bank").items]
    assert changes == [None, "upgrade", "downgrade"]


def test_an_outlook_change_needs_another_outlook_and_no_watch(book):
    rated(book, outlook="stable")
    with refused(book, "must-differ"):
        book.actions.outlook("bank", "stable", **WHY)
    assert book.actions.outlook("bank", "negative", **WHY).outlook == "negative"

    book.actions.watch("bank", "negative", decision_by=day(30), **WHY)
    with refused(book, "no-outlook-change-on-watch"):
        book.actions.outlook("bank", "stable", **WHY)
    assert book.actions.affirm("bank", outlook="stable", **WHY).outlook == "stable"


def test_an_issue_takes_no_outlook_or_sca_by_any_action(book):
    issue(book, issuer=entity(book))
    with refused(book, "issues-have-no-outlook"):
        book.actions.assign("bond", "A(RU)", outlook="stable", **WHY)
    with refused(book, "issues-have-no-sca"):
        book.actions.assign("bond", "A(RU)", sca="a", **WHY)
    book.actions.assign("bond", "eA(RU)", **WHY)
    with refused(book, "issues-have-no-outlook"):
        book.actions.act(
            "bond", {"action": "finalize", "documents": "x", "outlook": "stable", **WHY}
        )
    book.actions.finalize("bond", documents="Prospectus", **WHY)
    for action in (
        {"action": "affirm"},
        {"action": "revise", "grade": "B(RU)"},
        {"action": "outlook"},
    ):
        with refused(book, "issues-have-no-outlook"):
            book.actions.act("bond", {**action, "outlook": "stable", **WHY})


def test_only_the_default_action_gives_a_default_grade(book):
    entity(book)
    with refused(book, "default-grade"):
        book.actions.assign("bank", "D(RU)", **WHY)
    book.actions.assign("bank", "C(RU)", outlook="negative", **WHY)
    with refused(book, "default-grade"):
        book.actions.revise("bank", "SD(RU)", **WHY)
    with refused(book, "default-grade"):
        book.actions.default("bank", grade="C(RU)", **WHY)

    selective = book.actions.default("bank", grade="SD(RU)", **WHY)

    assert (selective.status, selective.grade, selective.outlook) == ("active", "SD(RU)", None)
    assert book.actions.default("bank", **WHY).grade == "D(RU)"


def test_a_rating_in_default_has_no_outlook_or_watch_until_it_is_revised(book):
    rated(book)
    book.actions.default("bank", **WHY)
    with refused(book, "no-outlook-in-default"):
        book.actions.outlook("bank", "stable", **WHY)
    with refused(book, "no-outlook-in-default"):
        book.actions.affirm("bank", outlook="stable", **WHY)
    with refused(book, "no-watch-in-default"):
        book.actions.watch("bank", "positive", decision_by=day(30), **WHY)
    assert book.ratings.situation("bank").possible_actions == [
        "revise",
        "affirm",
        "default",
        "withdraw",
    ]

    assert book.actions.affirm("bank", **WHY).grade == "D(RU)"
    assert book.actions.revise("bank", "CC(RU)", outlook="stable", **WHY).outlook == "stable"


LATER_ACTIONS = {
    "finalize": {"documents": ["Prospectus"]},
    "revise": {"grade": "B(RU)"},
    "affirm": {},
    "outlook": {"outlook": "negative"},
    "watch": {"direction": "negative", "decision_by": day(30)},
    "default": {},
    "withdraw": {"reason": "other"},
    "assess": {"needs_review": True},
}


@pytest.mark.parametrize(
    ("status", "forbidden"),
    [
        ("active", ["finalize"]),
        ("expected", ["outlook", "default"]),
        ("withdrawn", list(LATER_ACTIONS)),
    ],
)
def test_each_status_refuses_the_actions_that_it_does_not_allow(book, status, forbidden):
    rated_issue(book, issuer=entity(book), expected=status == "expected")
    if status == "withdrawn":
        book.actions.withdraw("bond", "repaid", **WHY)

    for action in forbidden:
        with refused(book, "status"):
            book.actions.act("bond", {"action": action, **LATER_ACTIONS[action], **WHY})


@pytest.mark.parametrize(("days", "justified"), [(30, False), (90, False), (91, True)])
def test_a_watch_is_decided_in_30_to_90_days_or_later_with_a_justification(book, days, justified):
    before = rated(book, outlook="stable", on=day(-100))
    justification = "A merger awaits approval." if justified else None

    rating = book.actions.watch(
        "bank", "developing", decision_by=day(days), justification=justification, **WHY
    )

    assert (rating.watch.direction, rating.watch.decision_by) == ("developing", day(days))
    assert (rating.outlook, rating.review_due) == ("stable", before.review_due)
    assert due(book, "watch", as_of=day(days)) == [("bank", str(day(days)), False)]
    assert due(book, "watch", as_of=day(days + 1)) == [("bank", str(day(days)), True)]


@pytest.mark.parametrize(("days", "justification"), [(29, None), (29, "Urgent."), (91, None)])
def test_a_watch_outside_its_period_is_refused(book, days, justification):
    rated(book)
    with refused(book, "watch-period"):
        book.actions.watch(
            "bank", "negative", decision_by=day(days), justification=justification, **WHY
        )


def test_a_second_watch_counts_from_the_first(book):
    rated(book, on=day(-60))
    book.actions.watch("bank", "negative", decision_by=day(-10), on=day(-60), **WHY)
    with refused(book, "must-differ"):
        book.actions.watch("bank", "negative", decision_by=day(-10), **WHY)
    for too_late_or_past in (day(31), day(-1)):
        with refused(book, "watch-period"):
            book.actions.watch("bank", "negative", decision_by=too_late_or_past, **WHY)

    assert (
        book.actions.watch("bank", "positive", decision_by=day(-10), **WHY).watch.direction
        == "positive"
    )
    assert book.actions.watch(
        "bank", "positive", decision_by=day(30), **WHY
    ).watch.decision_by == day(30)


@pytest.mark.parametrize("action", ["finalize", "revise", "affirm", "default", "withdraw"])
def test_a_decision_ends_a_watch_on_any_day(book, action):
    rated_issue(book, issuer=entity(book), expected=action == "finalize")
    book.actions.watch("bond", "negative", decision_by=day(60), **WHY)

    assert (
        book.actions.act("bond", {"action": action, **LATER_ACTIONS[action], **WHY}).watch is None
    )
    assert actions(book, "bond") == ["assign", "watch", action]


def test_malformed_actions_report_every_fault_at_once(book):
    rated(book)
    with pytest.raises(InvalidInput) as caught:
        book.actions.act(
            "bank", {"action": "revise", "rationale": " ", "outlok": "x", "on": 20260101}
        )

    faults = {fault.path: fault.message for fault in caught.value.faults}
    assert faults.keys() == {"rationale", "grade", "outlok", "on"}
    assert "Did you mean outlook?" in faults["outlok"]
    with pytest.raises(InvalidInput, match="Did you mean affirm"):
        book.actions.act("bank", {"action": "afirm", **WHY})
    with pytest.raises(InvalidInput, match="reason"):
        book.actions.withdraw("bank", "expired", **WHY)
    with pytest.raises(InvalidInput, match="control characters"):
        book.actions.affirm("bank", rationale="a\x00b")
    with pytest.raises(NotFound, match="Did you mean bank"):
        book.actions.affirm("bnak", **WHY)
