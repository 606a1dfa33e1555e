from datetime import date, timedelta

import pytest

from tests.clock import day
from tests.given import WHY, adopt, bond, due, rated, rated_issue, refused

LONG_AGO = "2023-01-10"


@pytest.fixture
def bank(book):
    return rated(book, on=LONG_AGO)


@pytest.fixture
def fund(book):
    inputs = book.calculations.example("acra-ifi")
    return rated(book, "fund", "ifi", "BBB", methodology="acra-ifi", inputs=inputs, on=LONG_AGO)


def observed(book, **times):
    return due(book, "methodology_change", **times)


@pytest.mark.parametrize(
    ("adopted", "last_day"),
    [("2025-03-15", "2025-09-15"), ("2024-08-31", "2025-02-28"), ("2023-08-31", "2024-02-29")],
)
def test_re_rating_is_due_six_months_after_the_adoption(book, bank, adopted, last_day):
    bond(book, on=LONG_AGO)

    adopt(book, on=adopted)

    one_day = timedelta(days=1)
    assert observed(book, as_of=date.fromisoformat(adopted) - one_day) == []
    assert observed(book, as_of=last_day) == [("bond", last_day, False)]
    assert observed(book, as_of=date.fromisoformat(last_day) + one_day) == [
        ("bond", last_day, True)
    ]


def test_only_live_ratings_of_that_methodology_are_put_under_observation(book, bank, fund):
    bond(book, "active", on=day(-10))
    bond(book, "expected", expected=True, on=day(-180))
    bond(book, "lapsed", expected=True, on=day(-181))
    bond(book, "repaid", on=day(-10))
    book.actions.withdraw("repaid", "repaid", **WHY)
    rated_issue(book, "plain")
    assert adopt(book, version="wording", material=False).under_observation == 0

    assert adopt(book).under_observation == 2

    bond(book, "new")
    assert [r.subject for r in book.ratings.list(under_observation=True).items] == [
        "active",
        "expected",
    ]


@pytest.mark.parametrize(
    ("action", "ends_it"),
    [
        ({"action": "affirm"}, True),
        ({"action": "revise", "grade": "BBB+"}, True),
        ({"action": "default"}, True),
        ({"action": "withdraw", "reason": "other"}, True),
        ({"action": "outlook", "outlook": "negative"}, False),
        ({"action": "watch", "direction": "negative", "decision_by": day(30)}, False),
    ],
)
def test_a_decision_ends_observation_and_an_outlook_or_watch_does_not(book, fund, action, ends_it):
    adopt(book, "acra-ifi", on=day(-10))

    assert book.actions.act("fund", action | WHY).under_observation is not ends_it
    assert observed(book, as_of=day(-1)) == [("fund", "2026-12-05", False)]


def test_a_second_change_never_moves_an_open_deadline(book, bank):
    bond(book, on=LONG_AGO)
    bond(book, "re-rated", on=LONG_AGO)
    adopt(book, on="2026-01-10")
    book.actions.affirm("re-rated", on="2026-02-01", **WHY)

    adopt(book, version="3", on="2026-03-10")

    assert observed(book) == [("bond", "2026-07-10", False), ("re-rated", "2026-09-10", False)]


def test_a_decision_dated_before_the_adoption_is_under_observation_whenever_it_is_entered(
    book, bank
):
    bond(book, on=LONG_AGO)
    adopt(book, on=day(-2))

    book.actions.affirm("bond", on=day(-3), **WHY)
    bond(book, "late", on=day(-3))

    assert [subject for subject, *_ in observed(book)] == ["bond", "late"]


def test_a_decision_that_ran_the_old_version_does_not_answer_an_adoption_entered_late(book, bank):
    bond(book, on=LONG_AGO)
    book.actions.affirm("bond", on=day(-1), **WHY)
    bond(book, "new", on=day(-1))

    adopt(book, on=day(-2))

    assert observed(book) == [("bond", "2026-12-13", False), ("new", "2026-12-13", False)]


def test_voiding_a_re_rating_or_a_withdrawal_brings_observation_back(book, bank):
    bond(book, on=LONG_AGO)
    bond(book, "repaid", on=LONG_AGO)
    book.actions.withdraw("repaid", "repaid", on=day(-20), **WHY)
    adopt(book, on=day(-10))
    rerating = book.actions.affirm("bond", **WHY).version

    assert book.record.correct("bond", rerating, reason="Wrong bond.").under_observation
    assert book.record.correct("repaid", 2, reason="Wrong bond.").under_observation


def test_an_assessment_that_finds_no_need_ends_observation_and_restarts_no_clock(book, bank):
    before = bond(book, on=day(-100))
    with refused(book, "one-assessment-per-change"):
        book.actions.assess("bond", needs_review=False, **WHY)
    adopt(book)

    after = book.actions.assess("bond", needs_review=False, **WHY)

    assert (after.under_observation, after.review_due) == (False, before.review_due)


def test_under_acra_issue_a_needed_review_keeps_its_deadline_and_is_assessed_once(book, bank):
    bond(book, on=LONG_AGO)
    adopt(book, on="2026-01-10")

    book.actions.assess("bond", needs_review=True, on="2026-03-01", **WHY)

    with refused(book, "one-assessment-per-change"):
        book.actions.assess("bond", needs_review=False, **WHY)
    adopt(book, version="3")
    book.actions.assess("bond", needs_review=False, **WHY)  # of the second change alone
    assert observed(book) == [("bond", "2026-07-10", False)]


@pytest.mark.parametrize(
    ("assessed", "deadline"),
    [("2023-08-31", "2024-02-29"), ("2024-01-10", "2024-07-10"), ("2024-01-11", "2024-07-10")],
)
def test_under_acra_ifi_the_review_is_due_six_months_after_a_timely_assessment(
    book, fund, assessed, deadline
):
    adopt(book, "acra-ifi", on="2023-07-10")

    book.actions.assess("fund", needs_review=True, on=assessed, **WHY)

    assert observed(book, as_of=deadline) == [("fund", deadline, False)]
    assert observed(book) == [("fund", deadline, True)]
