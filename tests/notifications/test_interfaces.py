"""The commands and the routes."""

import pytest

from tests.cli.terminal import Terminal
from tests.clock import day
from tests.given import rated
from tests.http.service import Service, ok, problem


@pytest.fixture
def db(file_db):
    return file_db


@pytest.fixture
def cli(db, clock):
    return Terminal(db, clock)


def test_a_webhook_from_the_command_line(book, cli, receiver):
    secret = cli.text("webhook add site", receiver.url).split()[-1]
    assert secret.startswith("whsec_")
    rated(book)
    receiver.statuses = [500]
    failed = cli.run("deliver")
    assert (failed.status, "webhook site: It answered 500." in failed.err) == (1, True)
    listed = cli.text("webhook list")
    assert ("failing" in listed, "It answered 500." in listed, secret in listed) == (
        True,
        True,
        False,
    )
    assert cli.json("webhook pause site")["paused"]
    assert cli.text("webhook resume site") == "Resumed site, 1 event behind.\n"
    assert cli.json("webhook rotate site")["secret"] != secret
    assert cli.text("deliver") == "Sent 1 webhook message and 0 digests.\n"
    cli.text("webhook remove site")
    assert cli.text("webhook list") == "There are no webhooks.\n"


def test_the_digest_feed_and_calendar_from_the_command_line(book, cli, tmp_path):
    book.users.add("compliance-1", role="compliance", email="compliance@agency.example")
    rated(book, on=day(-366))
    assert "1 overdue, 0 coming up" in cli.text("digest preview compliance-1")
    assert "off: no mail server is set" in cli.text("digest list")
    assert "rating.assigned" in cli.text("feed")
    assert [item["type"] for item in cli.json("feed --after 3")["items"]] == ["rating.assigned"]
    cli.text("calendar", file := tmp_path / "deadlines.ics")
    assert b"DTSTART;VALUE=DATE:20260614\r\n" in file.read_bytes()


def test_a_webhook_over_http(book, receiver):
    with Service(book) as service:
        new, admin = {"name": "site", "url": receiver.url}, service.admin
        problem(service.compliance.post("/api/webhooks", json=new), 403)
        problem(admin.post("/api/webhooks", json=new | {"url": "site"}), 422)
        secret = ok(admin.post("/api/webhooks", json=new))["secret"]
        problem(admin.post("/api/webhooks", json=new), 409)
        assert ok(admin.post("/api/webhooks/site/pause"))["paused"]
        assert not ok(admin.post("/api/webhooks/site/resume"))["paused"]
        (listed,) = ok(admin.get("/api/webhooks"))["items"]
        assert (listed["added_by"], secret in str(listed)) == ("admin-1", False)
        assert ok(admin.post("/api/webhooks/site/rotate"))["secret"] != secret
        ok(admin.delete("/api/webhooks/site"))
        problem(admin.delete("/api/webhooks/site"), 404)


def test_the_digest_feed_and_calendar_over_http(book):
    with Service(book) as service:
        rated(book.acting_as("analyst-1"), on=day(-340))
        book.users.change("analyst-1", email="analyst@agency.example")
        assert ok(service.compliance.get("/api/digests/analyst-1"))["deadlines"] == 1
        assert [e["user"] for e in ok(service.compliance.get("/api/digests"))["items"]] == [
            "analyst-1"
        ]
        page = ok(service.analyst.get("/api/feed?limit=1"))
        rest = ok(service.analyst.get("/api/feed", params={"cursor": page["next"]}))
        assert [item["type"] for item in rest["items"]] == ["rating.assigned"]
        calendar = service.analyst.get("/api/calendar.ics")
        assert calendar.headers["content-type"] == "text/calendar; charset=utf-8"
        assert calendar.text.count("BEGIN:VEVENT") == 1
        assert "VEVENT" not in service.analyst.get("/api/calendar.ics?within=5").text
