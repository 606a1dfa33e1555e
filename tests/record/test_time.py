"""The record's own time: answers can be given again, and no clock or rule rewrites the past."""

from concurrent.futures import ThreadPoolExecutor
from datetime import date, timedelta

import pytest

from ratingbook.domain import time_limits
from ratingbook.interfaces import open_book, open_history
from tests.clock import day
from tests.given import WHY, actions, due, rated, rated_issue, refused

FAST = {"reason": "The clock was fast."}


def again(ask, table):
    return [*ask(known_at=table.known_at).table().rows]


@pytest.mark.parametrize("began", ["today", "yesterday"])
@pytest.mark.parametrize("asked", [None, "now"])
def test_a_report_during_an_import_is_given_again_by_its_known_at(
    book, db, clock, tmp_path, began, asked
):
    rated(book)
    clock.advance(days=3)
    (file := tmp_path / "history.csv").write_text("subject,date,grade\nmill,2020-01-31,B(RU)")
    tables = []

    def report():
        with open_book(db, clock=clock) as other:
            table = other.reports.actions(known_at=asked and clock()).table()
            tables.append((table, [*table.rows]))

    def during(stage, done, total):
        if stage == "Importing" and done == total and not tables:
            clock.advance(days=began == "yesterday", minutes=1)
            with ThreadPoolExecutor(1) as elsewhere:
                elsewhere.submit(report).result()

    book.imports.load(open_history(file), progress=during)

    ((table, rows),) = tables
    assert (len(rows), len([*book.reports.actions()])) == (1, 2)
    assert again(book.reports.actions, table) == rows


def test_a_ratings_file_is_given_again_with_its_checkpoint(book):
    rated(book)
    file = book.reports.rating_file("bank")

    book.actions.affirm("bank", **WHY)

    assert book.reports.rating_file("bank", known_at=file.known_at) == file


def test_the_stated_known_at_tells_nothing_of_a_confidential_write(book):
    rated(book)
    before = book.reports.actions().table().known_at

    book.users.add("analyst-1", role="analyst")

    assert book.reports.actions().table().known_at == before


def test_a_listing_reads_the_book_of_its_heading_however_late_it_is_read(book):
    rated(book)
    listing = book.reports.actions()

    rated(book, "later")

    assert [each.subject for each in listing] == ["bank"]


def test_known_at_alone_gives_the_same_answer_days_after_the_last_write(book, clock):
    rated(book)
    clock.advance(days=400)
    table = book.reports.timeliness().table()
    rows = [*table.rows]

    book.actions.affirm("bank", **WHY)

    assert "overdue" in rows[0]
    assert again(book.reports.timeliness, table) == rows


@pytest.mark.parametrize("asked", [None, "2030-01-01"])
@pytest.mark.parametrize("step", [timedelta(0), timedelta(hours=-1)])
def test_a_clock_that_stands_still_or_steps_back_changes_no_answer(db, clock, asked, step):
    with open_book(db, clock=lambda: clock.now) as book:
        rated(book)
        table = book.reports.actions(known_at=asked).table()
        clock.now += step

        rated(book, "later")

        assert len(again(book.reports.actions, table)) == 1


@pytest.fixture
def swept_a_year_ahead(book, clock):
    rated(book, on=day(-30))
    rated_issue(book, expected=True)
    real = clock()
    clock.advance(days=365)
    assert book.deadlines.sweep().model_dump() == {"expired": 1, "flagged": 1}
    clock.set(real + timedelta(minutes=1))


def test_a_fast_clock_is_loud_when_it_sweeps_and_when_it_is_set_right(
    book, swept_a_year_ahead, caplog
):
    assert "365 days after the book was last written" in caplog.get_records("setup")[0].message
    assert "correct-clock" in book.record.verify().problem
    with refused(book, "clock-behind-record"):
        book.actions.affirm("bank", **WHY)


def test_correcting_the_clock_loses_nothing_and_takes_back_what_has_not_happened(
    book, clock, swept_a_year_ahead
):
    checkpoint = book.record.checkpoint().checkpoint

    done = book.record.correct_clock(**FAST)

    assert (done.events, done.taken_back, done.dated_ahead) == (2, 2, [])
    assert book.record.verify(checkpoint=checkpoint).ok
    book.actions.finalize("bond", documents="Prospectus", **WHY)
    assert book.ratings.get("bond", known_at=day(0)).status == "active"
    late = book.reports.late_entries()
    assert [(each.kind, each.days_after) for each in late] == [
        ("late", 30),
        ("clock_correction", 0),
    ]
    assert book.notifications.feed().items[-1].type == "rating.finalized"
    clock.set(day(336))
    assert book.deadlines.sweep().flagged == 1
    assert book.deadlines.due(overdue=True).items[0].flagged_on == day(336)
    assert book.record.verify().ok
    with refused(book, "changes-something"):
        book.record.correct_clock(**FAST)


def test_an_action_under_a_fast_clock_is_kept_and_named(book, clock):
    rated(book)
    real = clock()
    clock.advance(days=365)
    book.actions.affirm("bank", **WHY)
    clock.set(real)

    assert book.record.correct_clock(**FAST).dated_ahead == ["bank.acra-national"]

    assert actions(book, "bank", known_at=day(0)) == ["assign", "affirm"]
    book.record.correct("bank", 2, changes={"on": day(0)}, **FAST)
    assert due(book, "review") == [("bank", str(day(365)), False)]
    assert book.record.verify().ok


@pytest.mark.parametrize(
    ("behind", "verifies", "writes"),
    [
        (timedelta(minutes=5), True, True),
        (timedelta(minutes=5, seconds=1), False, True),
        (timedelta(days=1), False, True),
        (timedelta(days=1, seconds=1), False, False),
    ],
)
def test_how_far_a_clock_may_be_behind_the_record(book, clock, caplog, behind, verifies, writes):
    rated(book, on=day(-3))
    clock.now -= behind

    assert book.record.verify().ok is verifies
    if writes:
        book.actions.affirm("bank", **WHY)
        assert ("correct-clock" in caplog.text) is not verifies
    else:
        with refused(book, "clock-behind-record"):
            book.actions.affirm("bank", **WHY)


def test_a_later_edition_of_the_periods_never_rewrites_the_past(book, monkeypatch):
    rated(book, "region", "regional", on=day(-170))
    book.actions.affirm("region", **WHY)
    (first,) = time_limits.EDITIONS
    shorter = first._replace(effective_from=date(2025, 1, 1), short_review_days=150)
    monkeypatch.setattr(time_limits, "EDITIONS", [first, shorter])

    assert book.record.verify().ok
    assert [each.outcome for each in book.reports.timeliness()] == ["met", "open"]
    assert book.ratings.get("region").review_due == day(182)
    assert book.actions.affirm("region", **WHY).review_due == day(150)
    assert book.record.verify().ok


def test_the_released_periods_are_never_edited():
    assert time_limits.EDITIONS[0] == (date.min, 180, 12, 182, 6, 6, 1, 12)
