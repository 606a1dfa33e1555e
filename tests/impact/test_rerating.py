from datetime import date

import pytest

from ratingbook.domain.errors import NotFound
from tests.clock import day
from tests.given import WHY, rated
from tests.impact.given import adopt, bond, by_subject, ifi, propose

DEADLINE = date(2026, 12, 15)  # six months after the day that the clock starts on
DAY_AFTER = date(2026, 12, 16)


@pytest.fixture
def book(book):
    rated(book)
    bond(book, "junior", "BBB(RU)")
    return book


def junior(book, version=None, **times):
    return by_subject(book.impact.rerating("acra-issue", version, **times).ratings)["junior"]


def test_it_is_open_on_its_last_day_and_late_from_the_next(book):
    adopt(book)
    last, after = (book.impact.rerating("acra-issue", as_of=on) for on in (DEADLINE, DAY_AFTER))
    assert (last.open, last.late, last.ratings[0].days_late) == (1, 0, None)
    assert (after.open, after.late, after.ratings[0].days_late) == (0, 1, 1)


@pytest.mark.parametrize(("on", "days_late"), [(DEADLINE, None), (DAY_AFTER, 1)])
def test_what_is_done_says_how_when_by_whom_and_how_late(book, clock, on, days_late):
    adopt(book)
    clock.set(on)
    book.acting_as("analyst-2").actions.revise("junior", "BBB-(RU)", **WHY)
    clock.set("2027-03-01")
    book.actions.affirm("junior", **WHY)
    report = book.impact.rerating("acra-issue")
    [done] = report.ratings
    assert (report.done, report.done_late) == (1, days_late or 0)
    assert (done.done_by, done.done_on, done.days_late) == ("revise", on, days_late)
    assert (done.actor, done.grade_before, done.grade_after) == ("analyst-2", "BBB(RU)", "BBB-(RU)")


def test_each_way_out_of_observation_is_named_and_a_watch_is_none(book):
    for id in ("assessed", "defaulted", "withdrawn", "watched"):
        bond(book, id, "BBB(RU)")
    adopt(book)
    bond(book, "newer", "BBB-(RU)")
    book.actions.assess("assessed", needs_review=False, **WHY)
    book.actions.default("defaulted", **WHY)
    book.actions.withdraw("withdrawn", "repaid", **WHY)
    book.actions.watch("watched", "negative", decision_by=day(40), **WHY)
    ratings = by_subject(book.impact.rerating("acra-issue").ratings)
    assert {id: each.done_by for id, each in ratings.items()} == {
        "junior": None,
        "watched": None,
        "assessed": "assess",
        "defaulted": "default",
        "withdrawn": "withdraw",
    }


def test_an_expiry_ends_it_whether_or_not_the_sweep_ran(book, clock):
    bond(book, "draft", "eBBB(RU)")
    adopt(book)
    clock.set(day(200))
    unswept = book.impact.rerating("acra-issue")
    book.deadlines.sweep()
    assert book.impact.rerating("acra-issue") == unswept
    draft = by_subject(unswept.ratings)["draft"]
    assert (draft.done_by, draft.done_on) == ("expire", day(181))
    assert book.impact.rerating("acra-issue", as_of=day(180)).done == 0


def test_an_assessment_can_move_an_institutions_deadline(book, clock):
    ifi(book, "fund")
    adopt(book, None, "acra-ifi")
    clock.set("2026-08-31")
    book.actions.assess("fund", needs_review=True, **WHY)
    [fund] = book.impact.rerating("acra-ifi", as_of=DAY_AFTER).ratings
    assert (fund.status, fund.due_on) == ("open", date(2027, 2, 28))
    assert fund.assessed_on == date(2026, 8, 31)


def test_it_answers_for_any_date_as_known_at_any_time(book, clock):
    adopt(book)
    clock.set(day(20))
    entered = book.actions.revise("junior", "BBB-(RU)", on=day(10), **WHY)
    assert junior(book, as_of=day(9)).status == "open"
    assert junior(book, as_of=day(10)).status == "done"
    assert junior(book, as_of=day(10), known_at=day(19)).status == "open"
    clock.set(day(30))
    book.record.correct("junior", entered.version, reason="It was another bond's.")
    assert junior(book).status == "open"
    assert junior(book, known_at=day(29)).status == "done"


def test_each_change_has_its_own_report_and_the_latest_is_the_default(book, clock):
    adopt(book)
    clock.set("2026-07-01")
    adopt(book, None, version="3")
    adopt(book, None, version="4", material=False)
    assert book.impact.rerating("acra-issue").version == "3"
    assert book.impact.rerating("acra-issue", as_of=day(1)).version == "2"
    assert junior(book, "2").due_on == DEADLINE


def test_the_deadline_is_the_one_that_due_shows(book, clock):
    adopt(book)
    clock.set("2026-07-01")
    adopt(book, None, version="3")
    [item] = book.deadlines.due(kind="methodology_change", within=400).items
    assert junior(book).due_on == item.due_on == DEADLINE


def test_there_is_no_report_without_an_adopted_material_change(book):
    propose(book)
    with pytest.raises(NotFound, match="acra-issue has no material change"):
        book.impact.rerating("acra-issue")
    with pytest.raises(NotFound, match="Version 2 of acra-issue is no material change"):
        book.impact.rerating("acra-issue", "2")
