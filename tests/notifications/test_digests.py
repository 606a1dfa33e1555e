"""The daily e-mail, through a real SMTP server."""

import time
from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import pytest

from ratingbook.application.notifications import digests
from ratingbook.domain.errors import Forbidden, NotFound
from ratingbook.interfaces import open_book
from tests.clock import day
from tests.given import WHY, rated
from tests.notifications.receivers import LOGIN, mail_server


@pytest.fixture
def inbox():
    with mail_server() as running:
        yield running


@pytest.fixture
def deliver(db, clock):
    """Each call is another process's."""

    def once(inbox, **settings):
        with open_book(db, clock=clock, settings=inbox.settings(**settings)) as process:
            return process.notifications.deliver()

    return once


def user(book, name, role):
    book.users.add(name, role=role, email=f"{name}@agency.example")
    return book.acting_as(name)


@pytest.fixture
def late(book):
    """`analyst-1` owes a review that is a day late."""
    rated(user(book, "analyst-1", "analyst"), "late", on=day(-366))


def test_analysts_get_their_own_deadlines_and_compliance_gets_all(book, late, inbox, deliver):
    second = user(book, "analyst-2", "analyst")
    rated(second, "near", on=day(-335))
    rated(second, "far", on=day(-334))
    user(book, "analyst-3", "analyst")
    user(book, "compliance-1", "compliance")
    user(book, "compliance-2", "compliance")
    book.users.revoke("compliance-2")
    book.users.add("compliance-3", role="compliance")

    assert deliver(inbox).digests == 3

    assert inbox.envelopes == [
        [f"{name}@agency.example"] for name in ("analyst-1", "analyst-2", "compliance-1")
    ]
    first, second, everything = (mail.get_content() for mail in inbox.mails)
    assert ("late." in first, "near." in first) == (True, False)
    assert ("late." in second, "near." in second) == (False, True)
    assert inbox.mails[2]["Subject"] == "Rating deadlines, 2026-06-15: 1 overdue, 1 coming up"
    assert everything.splitlines() == [
        "Deadlines on 2026-06-15: what is overdue, or falls due within 30 days.",
        "",
        "Overdue",
        "  2026-06-14 (1 day late)  Review: Invented late (late.acra-national), A(RU), analyst-1",
        "",
        "Coming up",
        "  2026-07-15 (in 30 days)  Review: Invented near (near.acra-national), A(RU), analyst-2",
    ]


def test_it_goes_once_a_day_from_the_agencys_hour(clock, late, inbox, deliver):
    def sent_at(*moment):
        clock.set(datetime(2026, 6, *moment, tzinfo=UTC))
        return deliver(inbox, timezone=ZoneInfo("Asia/Tokyo")).digests

    assert [sent_at(15, 21, 59), sent_at(15, 22), sent_at(16, 14, 59)] == [0, 1, 0]
    assert [sent_at(16, 15), sent_at(16, 22)] == [0, 1]
    assert len({mail["Message-ID"] for mail in inbox.mails}) == 2


def test_a_second_process_sends_nothing_while_the_first_is_sending(book, late, inbox, deliver):
    def other_process():
        inbox.meanwhile = lambda: None
        book.agency.rename("Invented Ratings")  # so no write lock is held
        by_other.append(deliver(inbox).digests)

    inbox.meanwhile, by_other = other_process, []
    assert (deliver(inbox).digests, by_other, len(inbox.mails)) == (1, [0], 1)


def test_a_failure_is_shown_and_retried_for_that_recipient_alone(book, clock, late, inbox, deliver):
    user(book, "compliance-1", "compliance")
    inbox.refusals["analyst-1@agency.example"] = "450 Mailbox busy"
    done = deliver(inbox)
    error = "Mail through 127.0.0.1 failed: 450 Mailbox busy."
    assert (done.digests, [(f.name, f.error) for f in done.failures]) == (1, [("analyst-1", error)])
    assert [each.last_error for each in book.notifications.digests.list().items] == [error, None]

    inbox.refusals.clear()
    assert deliver(inbox).digests == 0
    clock.advance(seconds=5)
    assert deliver(inbox).digests == 1
    assert inbox.envelopes == [["compliance-1@agency.example"], ["analyst-1@agency.example"]]
    assert [each.failures for each in book.notifications.digests.list().items] == [0, 0]


class TestOnOneDatabase:
    @pytest.fixture
    def db(self, file_db):
        return file_db

    def test_it_is_off_by_default_and_can_be_previewed_all_the_same(
        self, book, late, inbox, deliver
    ):
        assert book.notifications.deliver().digests == 0
        assert not book.notifications.digests.list().items[0].enabled
        preview = book.notifications.digests.preview("analyst-1")
        deliver(inbox)
        (mail,) = inbox.mails
        assert mail["Subject"] == preview.subject
        assert mail.get_content().splitlines() == preview.text.splitlines()

    def test_a_preview_needs_compliance_and_an_active_user(self, book, late):
        with pytest.raises(Forbidden):
            book.acting_as("analyst-2", "analyst").notifications.digests.preview("analyst-1")
        with pytest.raises(NotFound, match="Did you mean analyst-1"):
            book.notifications.digests.preview("analyst1")

    def test_a_long_list_is_cut_and_says_so(self, book, late, monkeypatch):
        monkeypatch.setattr(digests, "MOST_LISTED", 1)
        rated(book.acting_as("analyst-1"), "near", on=day(-360))
        preview = book.notifications.digests.preview("analyst-1")
        assert (preview.deadlines, "near" in preview.text) == (2, False)
        assert "And 1 more" in preview.text

    def test_users_text_reaches_the_body_and_no_header(self, book, inbox, deliver):
        name = "Банк\u2028Bcc: other@agency.example"
        book.subjects.register_entity("bank", name=name, kind="bank")
        user(book, "analyst-1", "analyst").actions.assign("bank", "A(RU)", on=day(-366), **WHY)
        deliver(inbox)
        assert inbox.envelopes == [["analyst-1@agency.example"]]
        assert "other@" not in str(inbox.mails[0].items())
        assert name in inbox.mails[0].get_content()

    @pytest.mark.parametrize("security", ["starttls", "tls"])
    def test_it_logs_in_only_over_tls_that_it_trusts(
        self, clock, late, deliver, certificate, monkeypatch, security
    ):
        file, context = certificate
        options = {"tls_context": context, "require_starttls": True}
        if security == "tls":
            options = {"ssl_context": context, "auth_require_tls": False}
        with mail_server(**options) as inbox:
            (failure,) = deliver(inbox, smtp_security=security, **LOGIN).failures
            assert ("certificate verify failed" in failure.error, inbox.logins) == (True, [])

            monkeypatch.setenv("SSL_CERT_FILE", file)
            clock.advance(hours=1)
            wrong = LOGIN | {"smtp_password": "mistyped"}
            (failure,) = deliver(inbox, smtp_security=security, **wrong).failures
            assert failure.error.endswith("the server refused the user or the password.")

            clock.advance(hours=1)
            assert deliver(inbox, smtp_security=security, **LOGIN).digests == 1

    def test_a_server_without_starttls_is_sent_nothing(self, late, inbox, deliver):
        (failure,) = deliver(inbox, smtp_security="starttls", **LOGIN).failures
        assert "STARTTLS extension not supported" in failure.error
        assert (inbox.mails, inbox.logins) == ([], [])

    def test_a_mail_that_is_rejected_is_not_tried_again(self, book, clock, late, inbox, deliver):
        user(book, "compliance-1", "compliance")
        inbox.refusals["analyst-1@agency.example"] = "550 No such user"
        done = deliver(inbox)
        assert (done.digests, done.failures[0].retry_at) == (1, None)

        inbox.refusals.clear()
        clock.advance(hours=2)
        assert deliver(inbox).digests == 0
        assert "550" in book.notifications.digests.list().items[0].last_error
        clock.advance(days=1)
        assert deliver(inbox).digests == 2

    def test_a_failed_login_is_tried_once_an_hour_and_not_for_each_user(
        self, book, clock, late, deliver, certificate, monkeypatch
    ):
        user(book, "compliance-1", "compliance")
        monkeypatch.setenv("SSL_CERT_FILE", certificate[0])
        wrong = LOGIN | {"smtp_password": "mistyped", "smtp_security": "starttls"}
        with mail_server(tls_context=certificate[1], auth_exclude_mechanism=["LOGIN"]) as inbox:
            logins = []
            for minutes in (0, 59, 1):
                clock.advance(minutes=minutes)
                deliver(inbox, **wrong)
                logins.append(len(inbox.logins))
        assert logins == [1, 1, 2]

    def test_a_server_that_is_slow_to_accept_a_mail_is_waited_for(self, late, inbox, deliver):
        inbox.meanwhile = lambda: time.sleep(1.3)
        done = deliver(inbox, delivery_timeout_seconds=1)
        assert (done.digests, done.failures, len(inbox.mails)) == (1, [], 1)
