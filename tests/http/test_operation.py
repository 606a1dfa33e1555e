"""Health, metrics, the log, and what happens when things break."""

import json
import logging
import math
import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from threading import Event, current_thread

import pytest
from sqlalchemy import make_url

from ratingbook.application.ratings.queries import Ratings
from ratingbook.interfaces import Settings, open_book
from ratingbook.interfaces.http import write_probe
from ratingbook.interfaces.logs import JsonLines
from tests.clock import day
from tests.databases import BOTH, connected
from tests.given import WHY, entity, rated
from tests.http.relay import Relay
from tests.http.service import Service, metrics, ok, problem


@pytest.fixture
def lines(caplog):
    caplog.set_level(logging.INFO, "ratingbook")
    caplog.handler.setFormatter(JsonLines(Settings()))
    yield lambda: [json.loads(line) for line in caplog.text.splitlines()]
    caplog.handler.setFormatter(logging.Formatter())


def test_metrics_give_what_is_overdue_the_sweeps_age_and_requests(service, book, clock):
    rated(book, on=day(-366)), rated(book, "on-its-last-day", on=day(-365))
    assert metrics(service.analyst)["ratingbook_last_sweep_age_seconds",] == math.inf
    book.deadlines.sweep()
    clock.advance(minutes=10)
    for name in ("bank", "on-its-last-day", "nothing"):
        service.analyst.get(f"/api/ratings/{name}")

    found = metrics(service.methodologist)
    assert found["ratingbook_overdue_items", "review"] == 1
    assert found["ratingbook_overdue_items", "watch"] == 0
    assert found["ratingbook_last_sweep_age_seconds",] == pytest.approx(600, abs=1)
    assert found["ratingbook_events_total",] == book.record.checkpoint().events
    assert found["ratingbook_http_requests_total", "GET", "/api/ratings/{id}", "200"] == 2
    assert found["ratingbook_http_requests_total", "GET", "/api/ratings/{id}", "404"] == 1


@pytest.mark.parametrize("db", ["sqlite"], indirect=True)
def test_metrics_count_a_webhook_that_fails(service, book):
    with socket.socket() as never_listening:
        never_listening.bind(("127.0.0.1", 0))
        port = never_listening.getsockname()[1]
        book.notifications.webhooks.add("desk", f"http://127.0.0.1:{port}/")
        rated(book)
        assert metrics(service.analyst)["ratingbook_failing_deliveries", "webhook"] == 0
        book.notifications.deliver()
    assert metrics(service.analyst)["ratingbook_failing_deliveries", "webhook"] == 1


def test_a_book_that_is_locked_is_healthy_but_not_writable(service, db, monkeypatch):
    def probes():
        statuses = [service.nobody.get(path).status_code for path in ("/health", "/health/write")]
        return *statuses, metrics(service.analyst)["ratingbook_writable",]

    monkeypatch.setattr(write_probe, "_LOCK_WAIT_SECONDS", 0.1)
    with connected(db) as holder:
        holder.exec_driver_sql("UPDATE chain_head SET position = position")
        assert probes() == (200, 503, 0)
    assert probes() == (200, 200, 1)


def test_reads_and_calculations_are_answered_while_many_writes_wait_and_one_wins(db, clock):
    def stalling_clock():  # a write reads the clock once it holds the lock
        if stall.is_set() and current_thread().name.startswith("writer"):
            stall.clear()
            holding.set()
            assert go_on.wait(60)
        return clock()

    stall, holding, go_on = Event(), Event(), Event()
    with open_book(db, clock=stalling_clock) as book, Service(book) as service:
        body = {"subject": entity(book), "grade": "A(RU)", **WHY}
        inputs = book.calculations.example("acra-issue")
        stall.set()
        with ThreadPoolExecutor(50) as pool:
            sent = [pool.submit(service.analyst.post, "/api/ratings", json=body) for _ in range(50)]
            assert holding.wait(60)
            ok(service.nobody.get("/health"))
            assert ok(service.analyst.get("/api/ratings"))["items"] == []
            ok(service.analyst.post("/api/calculations/acra-issue", json=inputs))
            assert not any(each.done() for each in sent)
            go_on.set()
        assert sorted(each.result().status_code for each in sent) == [201] + [409] * 49


@pytest.mark.parametrize("db", BOTH[1:], indirect=True)
def test_a_lost_database_gives_503_and_comes_back_by_itself(db, clock, lines):
    url = make_url(db)
    with closing(Relay(url.host, url.port or 5432)) as relay:
        relayed = url.set(host="127.0.0.1", port=relay.port).render_as_string(hide_password=False)
        with open_book(relayed, clock=clock) as book, Service(book) as service:
            rated(book)
            affirm = {"url": "/api/ratings/bank/actions", "json": {"action": "affirm", **WHY}}
            assert ok(service.nobody.get("/health")) == {"status": "ok"}
            assert service.nobody.head("/health").status_code == 200

            relay.cut()
            assert service.nobody.head("/health").status_code == 503
            for answer in (service.nobody.get("/health"), service.analyst.post(**affirm)):
                assert str(relay.port) not in problem(answer, 503)["detail"]
                assert answer.headers["retry-after"]
            assert any("is unavailable" in line["message"] for line in lines())

            relay.mend()
            ok(service.nobody.get("/health"))
            ok(service.analyst.post(**affirm))
            assert len(book.ratings.history("bank").items) == 2


@pytest.mark.parametrize("db", BOTH[1:], indirect=True)
def test_a_connection_lost_in_the_middle_of_a_write_gives_503(db, clock):
    def cutting_clock():  # a write reads the clock once it holds the lock
        if armed and current_thread().name.startswith("writer"):
            relay.cut()
        return clock()

    url, armed = make_url(db), False
    with closing(Relay(url.host, url.port or 5432)) as relay:
        relayed = url.set(host="127.0.0.1", port=relay.port).render_as_string(hide_password=False)
        with open_book(relayed, clock=cutting_clock) as book, Service(book) as service:
            new = {"url": "/api/entities", "json": {"id": "bank", "name": "N", "kind": "bank"}}
            armed = True
            problem(service.analyst.post(**new), 503)
            armed = False
            relay.mend()
            ok(service.analyst.post(**new))


@pytest.mark.parametrize("db", ["sqlite"], indirect=True)
def test_an_unexpected_exception_is_logged_and_not_shown(service, monkeypatch, lines):
    def broken(*_, **__):
        raise KeyError("an internal detail")

    monkeypatch.setattr(Ratings, "list", broken)
    answer = service.analyst.get("/api/ratings")
    assert "internal detail" not in answer.text
    assert answer.headers["x-request-id"] in problem(answer, 500)["detail"]
    failure, request = [line for line in lines() if line["logger"] == "ratingbook.http"]
    assert "an internal detail" in failure["exception"]
    assert failure["request_id"] == request["request_id"] == answer.headers["x-request-id"]
    assert (request["route"], request["status"], request["user"]) == (
        "/api/ratings",
        500,
        "analyst-1",
    )


def test_secrets_in_the_text_of_an_exception_are_masked():
    settings = Settings(
        db="postgresql://user:first-secret@127.0.0.1/book",
        smtp_user="user",
        smtp_password="second-secret",
    )
    text = (
        "first-secret second-secret rb_third-secret Bearer fourth-secret "
        "postgresql://other:fifth-secret@127.0.0.1/x /sign-in/demo?key=sixth-secret stays"
    )
    record = logging.makeLogRecord({"msg": text, "exc_info": (OSError, OSError(text), None)})
    line = json.loads(JsonLines(settings).format(record))
    assert "secret" not in json.dumps(line)
    assert line["message"].endswith("stays")
    assert line["exception"].endswith("stays")
