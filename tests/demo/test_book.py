"""The demo book has something in every state, whatever day it is made on."""

from datetime import UTC, datetime, timedelta
from typing import get_args

import pytest
from stdnum import isin, lei

from ratingbook.domain.committee.case import CaseStatus
from ratingbook.interfaces import open_book
from ratingbook.interfaces.demo import make_demo
from tests.clock import Clock

MOMENTS = {
    "leap-day": (datetime(2028, 2, 29, 0, 0, 1, tzinfo=UTC), "UTC"),
    "new-year-in-the-east": (datetime(2026, 12, 31, 10, 5, tzinfo=UTC), "Pacific/Kiritimati"),
    "long-month-in-the-west": (datetime(2027, 9, 1, 6, tzinfo=UTC), "America/Los_Angeles"),
}


@pytest.fixture(scope="module", params=MOMENTS)
def demo(request, tmp_path_factory):
    now, zone = MOMENTS[request.param]
    db, clock = tmp_path_factory.mktemp("demo") / "demo.db", Clock()
    clock.set(now)
    with pytest.MonkeyPatch.context() as environment:
        environment.setenv("RATINGBOOK_TIMEZONE", zone)
        make_demo(db, clock=clock)
        book = open_book(db, clock=clock)
    with book:
        yield book


def histories(book):
    return [item for r in book.ratings.list().items for item in book.ratings.history(r.id).items]


def test_its_record_verifies_and_ends_before_today(demo):
    assert demo.record.verify().ok
    assert demo.record.checkpoint().recorded_at < demo.now()
    assert demo.sessions.is_demo()


def test_it_has_ratings_in_every_state(demo):
    ratings = demo.ratings.list().items
    assert len(ratings) == 37
    assert {r.status for r in ratings} == {"active", "expected", "withdrawn"}
    assert {r.methodology for r in ratings} == {m.id for m in demo.methodologies.list().items}
    assert {r.withdrawal_reason for r in ratings} > {"expired", "repaid", "defaulted"}
    assert [r.subject for r in ratings if r.watch] == ["marzipan"]
    assert [r.subject for r in ratings if r.status == "active" and r.grade == "D(RU)"]
    assert sum(r.estimate for r in ratings) == 2
    assert [s.role for s in demo.ratings.situation("atlantis").rests_on] == ["member", "member"]


def test_every_kind_of_deadline_is_owed_and_only_three_are_overdue(demo):
    due = demo.deadlines.due().items
    assert {item.target for item in due if item.overdue} == {
        "kazoo.raex",
        "clockwork.acra-national",
        "raex-sovereign/2-regulator",
    }
    soon = {item.kind for item in due if not item.overdue}
    assert soon == {"expiry", "watch", "review", "methodology_review", "dependency", "publication"}


def test_its_history_was_entered_day_by_day_but_for_one_late_entry(demo):
    items = histories(demo)
    delays = [item.recorded_at.astimezone(demo.timezone).date() - item.on for item in items]
    assert {delay.days for delay in delays} == {0, 21}
    assert demo.today() - min(item.on for item in items) > timedelta(days=1000)
    assert {item.actor for item in items} >= {"analyst-1", "analyst-2", "compliance-1"}
    assert sum(item.action == "correct" for item in items) == 1
    assert sum(bool(item.days_late) for item in items) == 2


def test_its_methodologies_are_at_every_stage_of_a_change(demo):
    begun, overdue = (demo.impact.rerating(id) for id in ("acra-issue", "raex-corporate"))
    assert (begun.done, begun.open, begun.late) == (7, 6, 0)
    assert (overdue.done, overdue.done_late, overdue.late) == (2, 1, 1)
    assert demo.impact.analysis("raex-sovereign").outcomes["downgrade"] == 1
    quarters = demo.impact.deviations().quarters
    assert (sum(q.count for q in quarters), sum(q.unpublished for q in quarters)) == (2, 1)


def test_it_has_a_case_in_each_status_and_none_is_stuck(demo):
    cases = {case.status: case for case in demo.cases.list().items}
    assert set(cases) == set(get_args(CaseStatus))
    assert demo.policy.get().committee == "optional"
    assert demo.cases.readiness(cases["in_committee"].id).obstacles == []
    assert demo.cases.readiness(cases["scheduled"].id).obstacles == []
    waits = {each.rule for each in demo.cases.readiness(cases["approved"].id).obstacles}
    assert waits <= {"issuer-notice"}
    assert cases["scheduled"].scheduled_for > demo.now() + timedelta(days=3)
    assert demo.sovereign_calendars.get(demo.today().year).missing == []


def test_its_scheduled_case_goes_out_by_the_day_that_it_is_due(demo):
    [case] = demo.cases.list(status="scheduled").items
    due = {item.case: item.due_on for item in demo.deadlines.due(kind="publication").items}
    assert case.scheduled_for.astimezone(demo.timezone).date() <= due[case.id]


def test_its_exceptions_are_made_on_purpose_and_each_has_its_reason(demo):
    found = [*demo.reports.exceptions()]
    assert {each.kind for each in found} == {"backdated", "short_consultation", "uplift"}
    assert all(each.reason for each in found)


def test_every_subject_has_a_code_of_its_own_with_valid_check_digits(demo):
    subjects = demo.subjects.list().items
    assert all(lei.is_valid(s.lei) if s.lei else isin.is_valid(s.isin) for s in subjects)
    assert len({s.lei or s.isin for s in subjects}) == len(subjects)
