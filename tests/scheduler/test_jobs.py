import logging
from datetime import timedelta
from queue import Queue
from threading import Event

import pytest

from ratingbook.application.deadlines.service import Deadlines
from ratingbook.application.notifications.service import Notifications
from ratingbook.domain.errors import Unavailable
from ratingbook.interfaces import open_book
from ratingbook.scheduler.jobs import scheduled
from tests.clock import day
from tests.given import WHY, entity, rated, rated_issue
from tests.notifications.receivers import Receiver, mail_server

OFTEN, NEVER_AGAIN = timedelta(milliseconds=20), timedelta(days=1)
on_sqlite = pytest.mark.parametrize("db", ["sqlite"], indirect=True)


@pytest.fixture
def next_line(caplog):
    """Waits for the scheduler's next line of log."""
    lines, log = Queue(), logging.getLogger("ratingbook.scheduler")
    caplog.set_level(logging.INFO, log.name)
    handler = logging.Handler()
    handler.emit = lines.put
    log.addHandler(handler)
    yield lambda: lines.get(timeout=60)
    log.removeHandler(handler)


def test_the_first_sweep_catches_up_a_month_of_downtime(book, clock, next_line):
    rated(book, on=day(-360))
    rated_issue(book, issuer=entity(book, "other"), on=day(-170), expected=True)
    book.deadlines.sweep()
    clock.advance(days=31)

    with scheduled(book, sweep_every=NEVER_AGAIN, deliver_every=NEVER_AGAIN):
        swept = next_line()

    assert (swept.expired, swept.flagged) == (1, 1)
    expiry = book.ratings.history("bond").items[-1]
    assert (expiry.action, expiry.on, expiry.actor) == ("expire", day(11), "scheduler")


def test_two_schedulers_flag_each_item_once(book, next_line):
    for number in range(5):
        rated(book, f"bank-{number}", on=day(-400))
    once = {"sweep_every": NEVER_AGAIN, "deliver_every": NEVER_AGAIN}
    with scheduled(book, **once), scheduled(book, **once):
        assert sorted([next_line().flagged, next_line().flagged]) == [0, 5]


@on_sqlite
def test_a_failed_sweep_is_logged_and_the_next_one_runs(book, monkeypatch, next_line):
    rated(book, on=day(-400))
    failures, sweep = [Unavailable("The database is away."), KeyError("a fault")], Deadlines.sweep

    def unreliable(self):
        if failures:
            raise failures.pop(0)
        return sweep(self)

    monkeypatch.setattr(Deadlines, "sweep", unreliable)
    with scheduled(book, sweep_every=OFTEN, deliver_every=NEVER_AGAIN):
        away, fault, swept = next_line(), next_line(), next_line()
    assert (away.levelname, fault.levelname, swept.flagged) == ("ERROR", "ERROR", 1)
    assert "The database is away." in away.getMessage()
    assert fault.exception.endswith("KeyError")


@on_sqlite
def test_a_slow_delivery_delays_no_sweep_and_is_told_to_stop(book, monkeypatch, next_line):
    began, ended, deliver = Event(), Event(), Notifications.deliver

    def slow(self, *, should_stop):
        began.set()
        while not should_stop():
            ended.wait(0.01)
        ended.set()
        return deliver(self, should_stop=should_stop)

    monkeypatch.setattr(Notifications, "deliver", slow)
    with scheduled(book, sweep_every=OFTEN, deliver_every=OFTEN):
        assert began.wait(60)
        assert [next_line().message for _ in range(3)] == ["sweep"] * 3
        assert not ended.is_set()
    assert ended.is_set()


def test_a_healthy_receiver_waits_for_neither_a_slow_one_nor_the_mail_server(book, db, clock):
    def stall(*_):
        stalled.put(None)
        released.wait(60)

    stalled, arrived, released = Queue(), Queue(), Event()
    with Receiver() as slow, Receiver() as healthy, mail_server() as inbox:
        slow.meanwhile, inbox.meanwhile, healthy.meanwhile = stall, stall, arrived.put
        book.notifications.webhooks.add("first", slow.url)
        book.notifications.webhooks.add("second", healthy.url)
        book.users.add("compliance-1", role="compliance", email="compliance-1@agency.example")
        rated(book, on=day(-360))
        with (
            open_book(db, clock=clock, settings=inbox.settings(delivery_timeout_seconds=20)) as own,
            scheduled(own, sweep_every=NEVER_AGAIN, deliver_every=OFTEN * 10),
        ):
            stalled.get(timeout=15), stalled.get(timeout=15), arrived.get(timeout=15)
            book.actions.revise("bank", "B(RU)", **WHY)
            arrived.get(timeout=15)
            assert (len(slow.requests), len(inbox.mails)) == (1, 1)
            released.set()
    assert healthy.types == ["rating.assigned", "rating.revised"]
