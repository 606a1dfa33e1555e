from datetime import UTC, date, datetime

import pytest

from ratingbook.interfaces import Settings, open_book
from tests.clock import TODAY, day
from tests.given import WHY, actions, due, entity, rated, rated_issue, refused


def test_an_action_is_never_in_the_future_nor_before_the_last_one(book):
    rated(book, on=day(-10))
    book.actions.watch("bank", "negative", decision_by=day(40), on=day(-5), **WHY)

    with refused(book, "not-in-future"):
        book.actions.affirm("bank", on=day(1), **WHY)
    with refused(book, "in-date-order"):
        book.actions.affirm("bank", on=day(-6), **WHY)
    book.actions.revise("bank", "B(RU)", on=day(-5), **WHY)
    book.actions.revise("bank", "BB(RU)", on=day(-5), **WHY)
    assert book.ratings.get("bank", as_of=day(-5)).grade == "BB(RU)"
    assert book.ratings.get("bank", as_of=day(-6)).grade == "A(RU)"


def test_an_analyst_may_date_five_days_back_and_an_admin_any_day(book):
    analyst = book.acting_as("analyst-1", "analyst")
    entity(book)
    with refused(book, "backdating"):
        analyst.actions.assign("bank", "A(RU)", on=day(-6), **WHY)

    assert analyst.actions.assign("bank", "A(RU)", on=day(-5), **WHY).analyst == "analyst-1"
    assert rated(book.acting_as("admin-1", "admin"), "old", on="1999-01-01").status == "active"


def test_today_and_the_backdating_limit_are_the_agencys(db, clock):
    clock.set(datetime(2026, 6, 15, 21, 30, tzinfo=UTC))
    settings = Settings(timezone="Europe/Moscow", backdating_days=0)
    with open_book(db, settings=settings, clock=clock) as book:
        assert rated(book).last_action_on == day(1)
        with refused(book, "backdating"):
            book.acting_as("analyst-1", "analyst").actions.affirm("bank", on=TODAY, **WHY)


def test_the_books_clock_never_runs_backwards(book, clock):
    rated(book)
    clock.advance(hours=-1)
    book.actions.affirm("bank", **WHY)

    first, second = book.ratings.history("bank").items
    assert second.recorded_at >= first.recorded_at


@pytest.mark.parametrize(
    ("kind", "acted", "last_day"),
    [
        ("bank", "2023-03-01", "2024-03-01"),
        ("nonfinancial", "2024-02-29", "2025-02-28"),
        ("regional", "2024-01-01", "2024-07-01"),
        ("ifi", "2025-08-31", "2026-03-01"),
        ("sovereign", "2025-08-31", "2026-02-28"),  # six months come first
        ("sovereign", "2023-08-31", "2024-02-29"),
        ("sovereign", "2025-03-01", "2025-08-30"),  # 182 days come first
    ],
)
def test_a_review_is_met_on_its_last_day_and_overdue_from_the_next(book, kind, acted, last_day):
    rated(book, "issuer", kind, on=acted)
    rated_issue(book, issuer="issuer", on=acted)
    after = date.fromordinal(date.fromisoformat(last_day).toordinal() + 1)

    assert due(book, as_of=last_day) == [("bond", last_day, False), ("issuer", last_day, False)]
    assert due(book, as_of=after) == [("bond", last_day, True), ("issuer", last_day, True)]

    book.actions.affirm("issuer", on=last_day, **WHY)
    book.actions.affirm("bond", on=after, **WHY)
    assert book.ratings.history("issuer").items[-1].days_late is None
    assert book.ratings.history("bond").items[-1].days_late == 1


@pytest.mark.parametrize(
    "action",
    [
        {"action": "revise", "grade": "B(RU)"},
        {"action": "affirm"},
        {"action": "outlook", "outlook": "negative"},
        {"action": "default"},
    ],
)
def test_a_rating_action_restarts_the_review_clock(book, action):
    rated(book, on=day(-100))

    assert book.actions.act("bank", action | WHY).review_due == date(2027, 6, 15)


class TestExpectedRatings:
    @pytest.fixture(autouse=True)
    def expected(self, book):
        return rated_issue(book, issuer=entity(book), grade="A-(RU)", expected=True)

    def test_it_is_written_with_an_e_and_has_an_expiry_in_place_of_a_review(self, expected):
        assert (expected.status, expected.grade, expected.symbol) == (
            "expected",
            "A-(RU)",
            "eA-(RU)",
        )
        assert (expected.expires_on, expected.review_due) == (day(180), None)

    def test_an_entity_has_none(self, book):
        with refused(book, "expected-for-issues-only"):
            book.actions.assign("bank", "eA(RU)", **WHY)

    def test_it_is_withdrawn_from_day_181_in_every_query_without_a_sweep(self, book):
        book.actions.watch("bond", "negative", decision_by=day(60), **WHY)
        assert book.ratings.get("bond", as_of=day(180)).status == "expected"
        assert due(book, "expiry", as_of=day(180)) == [("bond", str(day(180)), False)]

        gone = book.ratings.get("bond", as_of=day(181))

        assert (gone.status, gone.withdrawal_reason) == ("withdrawn", "expired")
        assert (gone.watch, gone.expires_on, due(book, as_of=day(181))) == (None, None, [])
        assert book.ratings.list(as_of=day(181), status="withdrawn").items == [gone]
        assert book.ratings.count(as_of=day(181), status="expected") == 0
        assert book.ratings.count(as_of=day(181), on_watch=True) == 0

    def test_it_can_be_finalized_on_day_180_and_not_after(self, book, clock):
        clock.set(day(181))
        with refused(book, "expected-rating-expired"):
            book.actions.finalize("bond", documents="Prospectus", **WHY)

        final = book.actions.finalize(
            "bond", documents="Prospectus", grade="A(RU)", on=day(180), **WHY
        )

        assert (final.status, final.symbol, final.expires_on) == ("active", "A(RU)", None)
        assert book.ratings.history("bond").items[-1].details["documents"] == ["Prospectus"]

    @pytest.mark.parametrize(
        "action", [{"action": "affirm"}, {"action": "revise", "grade": "eB(RU)"}]
    )
    def test_a_review_gives_a_new_180_days(self, book, clock, action):
        clock.set(day(180))

        renewed = book.actions.act("bond", action | WHY)

        assert (renewed.status, renewed.expires_on) == ("expected", day(360))

    def test_a_final_grade_has_no_e(self, book):
        with refused(book, "e-marks-expected"):
            book.actions.finalize("bond", documents="Prospectus", grade="eA(RU)", **WHY)

    def test_the_next_assignment_records_the_expiry_dated_day_181(self, book, clock):
        clock.set(day(200))

        book.actions.assign("bond", "A(RU)", **WHY)

        history = [(item.action, item.on) for item in book.ratings.history("bond").items]
        assert history == [("assign", TODAY), ("expire", day(181)), ("assign", day(200))]
        assert book.deadlines.sweep().expired == 0

    def test_an_action_inside_the_period_supersedes_the_sweeps_record(self, book, clock):
        clock.set(day(182))
        assert book.deadlines.sweep().expired == 1
        before = clock()

        book.actions.finalize("bond", documents="Prospectus", on=day(180), **WHY)

        assert book.ratings.get("bond").status == "active"
        assert book.ratings.get("bond", known_at=before).withdrawal_reason == "expired"
        standings = {item.action: item.standing for item in book.ratings.history("bond").items}
        assert standings == {"assign": "in_force", "finalize": "in_force", "expire": "superseded"}

    def test_a_renewed_rating_expires_again(self, book, clock):
        clock.set(day(181))
        book.deadlines.sweep()
        book.actions.affirm("bond", on=day(179), **WHY)
        clock.set(day(360))

        assert book.deadlines.sweep().expired == 1
        assert actions(book, "bond") == ["assign", "affirm", "expire", "expire"]
