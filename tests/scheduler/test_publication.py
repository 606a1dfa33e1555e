"""Scheduled cases, as the people who run the service see them."""

import logging
import math
import time
from datetime import timedelta
from threading import Event

import pytest

from ratingbook.application.committee.service import Cases
from ratingbook.interfaces import Settings, open_book
from ratingbook.interfaces.logs import JsonLines
from ratingbook.scheduler.jobs import scheduled
from tests.committee.given import Agency, revise
from tests.given import rated
from tests.http.service import Service, metrics, ok, problem
from tests.notifications.receivers import Receiver, mail_server

NEVER_AGAIN = timedelta(days=1)
pytestmark = pytest.mark.parametrize("db", ["sqlite"], indirect=True)


@pytest.fixture
def agency(book):
    rated(book)
    (hired := Agency(book)).hire()
    return hired


@pytest.fixture
def log(caplog):
    caplog.set_level(logging.DEBUG, "ratingbook")
    return lambda: [JsonLines(Settings()).format(record) for record in caplog.records]


def scheduled_in_an_hour(agency, clock):
    agency.approve(id := agency.in_committee())
    return agency["lead"].cases.schedule(id, clock.now + timedelta(hours=1))


def test_a_case_goes_out_while_a_delivery_hangs(book, agency, clock, monkeypatch):
    def hang(_):
        hanging.set()
        published.wait(60)

    def publish_due(self):
        if ids := original(self):
            published.set()
        return ids

    hanging, published, original = Event(), Event(), Cases.publish_due
    monkeypatch.setattr(Cases, "publish_due", publish_due)
    case = scheduled_in_an_hour(agency, clock)
    with Receiver() as receiver:
        receiver.meanwhile = hang
        book.notifications.webhooks.add("site", receiver.url, after=0)
        rarely = {"sweep_every": NEVER_AGAIN, "deliver_every": NEVER_AGAIN}
        with scheduled(book, publish_every=timedelta(seconds=0.05), **rarely):
            assert hanging.wait(60)
            clock.set(case.scheduled_for)
            assert published.wait(9)  # the delivery gives up after ten seconds
    assert book.ratings.get("bank").grade == "BBB(RU)"


def test_monitors_learn_when_no_scheduler_has_published_for_a_minute(book, clock):
    def signals():
        age = metrics(service.analyst)["ratingbook_last_publication_run_age_seconds",]
        return service.nobody.get("/health/publication").status_code, round(age, 0)

    with Service(book) as service:
        assert signals() == (503, math.inf)
        with scheduled(book, sweep_every=NEVER_AGAIN, deliver_every=NEVER_AGAIN):
            deadline = time.monotonic() + 60
            while not book.monitoring.last_publication_run() and time.monotonic() < deadline:
                time.sleep(0.05)
        clock.advance(seconds=59)
        assert signals() == (200, 59)
        clock.advance(seconds=2)
        assert signals() == (503, 61)
        assert "No scheduler" in service.nobody.get("/health/publication").json()["detail"]


def test_neither_the_metrics_nor_the_log_tell_of_a_case(book, agency, clock, log, monkeypatch):
    def measured():
        found = metrics(service.admin).items()
        return {k: v for k, v in found if "/metrics" not in k and k != ("ratingbook_events_total",)}

    with Service(book) as service:
        lead = service.client(book.users.issue_token("lead").token)
        before = measured()
        id = ok(lead.post("/api/cases", json={"title": "A secret", "items": [revise()]}))["id"]
        ok(lead.get(f"/api/cases/{id}"))
        service.nobody.get(f"/cases/{id}", follow_redirects=False)
        agency.submit(id), agency.approve(id)
        clock.advance(days=6)
        assert agency["lead"].deadlines.count(overdue=True)["publication"] == 1
        monkeypatch.setattr(Cases, "get", lambda self, id: {}[id])
        problem(lead.get(f"/api/cases/{id}"), 500)

        assert measured() == before
    (failure,) = [line for line in log() if '"/metrics"' not in line and "ratingbook." in line]
    assert ("KeyError" in failure, id in failure, '"lead"' in failure) == (True, False, False)


def test_only_its_owner_finds_a_case_in_a_digest(book, agency, db, clock):
    agency.approve(id := agency.in_committee())
    assert id not in agency["compliance"].notifications.digests.preview("lead").text

    with mail_server() as inbox, open_book(db, clock=clock, settings=inbox.settings()) as own:
        own.notifications.deliver()

    told = {mail["To"].partition("@")[0]: mail.get_content() for mail in inbox.mails}
    assert (id in told["lead"], "A proposal" in told["lead"], "outsider" in told) == (
        True,
        False,
        False,
    )


def test_a_request_with_a_key_holds_no_lock_while_it_sends_mail(book, agency, db, clock):
    step = {"step": "submit", "chair": "chair", "members": ["member-1", "member-2"]}
    request = {"url": f"/api/cases/{agency.draft()}/steps", "json": step}
    with (
        mail_server() as inbox,
        open_book(db, clock=clock, settings=inbox.settings()) as own,
        Service(own) as service,
    ):
        inbox.meanwhile = lambda: book.record.require_writable(wait=0.1)
        lead = service.client(book.users.issue_token("lead").token)
        first, again = (
            ok(lead.post(**request, headers={"Idempotency-Key": "k"})) for _ in range(2)
        )

    assert (first, first["warnings"], len(inbox.mails)) == (again, [], 3)
