"""How messages travel to a webhook."""

import asyncio
import logging
import socket
import time
from datetime import UTC, datetime, timedelta

import pytest
from sqlalchemy import Engine, event
from standardwebhooks import Webhook, WebhookVerificationError

from ratingbook.application.notifications.attempts import LEASE
from ratingbook.domain.errors import Forbidden, InvalidInput, NotFound
from ratingbook.interfaces import Settings, open_book
from tests.given import WHY, rated, refused
from tests.notifications.receivers import Receiver


def status(book, name="site"):
    return next(each for each in book.notifications.webhooks.list().items if each.name == name)


def test_with_nothing_set_up_a_delivery_is_one_read(book):
    rated(book)
    statements = []

    def note(connection, cursor, statement, *rest):
        statements.append(statement.split()[0])

    event.listen(Engine, "before_cursor_execute", note)
    try:
        done = book.notifications.deliver()
    finally:
        event.remove(Engine, "before_cursor_execute", note)
    assert dict(done) == {"messages": 0, "digests": 0, "checkpoints": 0, "failures": []}
    assert statements == ["SELECT"]


def test_a_receiver_can_verify_the_signature_until_the_secret_is_rotated(
    book, clock, receiver, hook
):
    clock.set(datetime.now(UTC))
    book.subjects.register_entity("bank", name="Вымышленный банк", kind="bank")
    book.actions.assign("bank", "A(RU)", **WHY)
    book.notifications.deliver()
    rotated = book.notifications.webhooks.rotate("site")
    book.actions.affirm("bank", **WHY)
    book.notifications.deliver()

    first, second = receiver.requests
    message = Webhook(hook.secret).verify(first.body, first.headers)
    assert message["id"] == first.headers["webhook-id"]
    assert message["data"]["rating"]["subject_name"] == "Вымышленный банк"
    assert Webhook(rotated.secret).verify(second.body, second.headers)["type"] == "rating.affirmed"
    with pytest.raises(WebhookVerificationError):
        Webhook(hook.secret).verify(second.body, second.headers)


def test_a_new_webhook_starts_now_unless_it_is_given_a_position(book, receiver):
    rated(book)
    book.notifications.webhooks.add("site", receiver.url)
    assert book.notifications.deliver().messages == 0
    book.notifications.webhooks.add("archive", receiver.url, after=0)
    assert book.notifications.deliver().messages == 1
    assert book.notifications.deliver().messages == 0
    assert status(book, "archive").behind == 0


def test_a_failed_message_is_sent_again_unchanged_before_any_later_one(book, clock, receiver, hook):
    rated(book)
    book.actions.revise("bank", "A+(RU)", **WHY)
    book.actions.withdraw("bank", "other", **WHY)
    receiver.statuses = [200, 500]

    (failure,) = book.notifications.deliver().failures
    assert (failure.channel, failure.name, failure.error) == ("webhook", "site", "It answered 500.")
    assert (status(book).failures, status(book).last_error) == (1, "It answered 500.")
    clock.advance(seconds=5)
    assert book.notifications.deliver().messages == 2

    assert receiver.types == [
        f"rating.{t}" for t in ("assigned", "revised", "revised", "withdrawn")
    ]
    assert receiver.requests[1].body == receiver.requests[2].body
    assert len({request.headers["webhook-id"] for request in receiver.requests}) == 3
    assert (status(book).failures, status(book).last_error, status(book).behind) == (0, None, 0)


def test_the_wait_doubles_from_five_seconds_to_an_hour(book, clock, receiver, hook):
    rated(book)
    receiver.statuses, waits = [503] * 12, []
    for attempt in range(1, 13):
        (failure,) = book.notifications.deliver().failures
        waits.append(round((failure.retry_at - clock.now).total_seconds()))
        clock.set(failure.retry_at - timedelta(seconds=1))
        book.notifications.deliver()
        assert len(receiver.requests) == attempt
        clock.set(failure.retry_at)
    assert waits == [5, 10, 20, 40, 80, 160, 320, 640, 1280, 2560, 3600, 3600]


@pytest.mark.parametrize(
    ("asked", "seconds"),
    [
        ("120", 120),
        ("Mon, 15 Jun 2026 09:10:00 GMT", 600),
        ("1", 5),
        ("9" * 400, 86_400),
        ("-1", 5),
        ("soon", 5),
    ],
    ids=lambda value: str(value)[:10],
)
@pytest.mark.parametrize("db", ["sqlite"], indirect=True)
def test_a_receiver_may_ask_for_a_longer_wait(book, clock, receiver, hook, asked, seconds):
    rated(book)
    receiver.statuses, receiver.headers = [429], {"Retry-After": asked}
    (failure,) = book.notifications.deliver().failures
    assert round((failure.retry_at - clock.now).total_seconds()) == seconds


def test_a_410_pauses_the_webhook_and_loses_nothing(book, clock, receiver, hook):
    rated(book)
    receiver.statuses = [410]
    (failure,) = book.notifications.deliver().failures
    clock.advance(days=1)
    book.notifications.deliver()
    assert (failure.retry_at, status(book).paused, len(receiver.requests)) == (None, True, 1)

    book.notifications.webhooks.resume("site")
    assert book.notifications.deliver().messages == 1


def test_it_delivers_from_inside_a_running_event_loop(book, receiver, hook):
    async def deliver():
        return book.notifications.deliver()

    rated(book)
    assert asyncio.run(deliver()).messages == 1


def test_resuming_ends_a_pause_and_a_wait_and_loses_nothing(book, receiver, hook):
    rated(book)
    receiver.statuses = [500]
    book.notifications.deliver()
    book.notifications.webhooks.resume("site")
    book.notifications.webhooks.pause("site")
    assert book.notifications.deliver().messages == 0
    book.notifications.webhooks.resume("site")
    assert book.notifications.deliver().messages == 1


def test_a_redirect_is_a_failure_and_is_not_followed(book, receiver, hook):
    rated(book)
    receiver.statuses = [307]
    (failure,) = book.notifications.deliver().failures
    assert failure.error == "It answered 307, and redirects are not followed."
    assert [request.path for request in receiver.requests] == ["/hook"]


def test_a_receiver_that_drips_its_answer_is_cut_off(book, db, clock, receiver, hook):
    def drip(handler):
        handler.wfile.write(b"HTTP/1.1 200 OK\r\n")
        for _ in range(200):
            handler.wfile.write(b"Still: here\r\n")
            time.sleep(0.05)

    rated(book)
    receiver.meanwhile = drip
    with open_book(db, clock=clock, settings=Settings(delivery_timeout_seconds=0.3)) as hasty:
        (failure,) = hasty.notifications.deliver().failures
    assert failure.error == "No answer came within 0.3 seconds."


def test_a_receiver_that_is_down_holds_up_no_other(book, receiver, hook):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        book.notifications.webhooks.add("down", f"http://127.0.0.1:{closed.getsockname()[1]}/")
        rated(book)
        done = book.notifications.deliver()
    assert done.messages == 1
    assert [(f.name, f.error) for f in done.failures] == [
        ("down", "The request failed: Connection refused.")
    ]


def test_a_certificate_must_be_trusted(book, certificate, monkeypatch):
    file, context = certificate
    with Receiver(context) as receiver:
        book.notifications.webhooks.add("site", receiver.url)
        rated(book)
        assert "certificate verify failed" in book.notifications.deliver().failures[0].error
        monkeypatch.setenv("SSL_CERT_FILE", file)
        book.notifications.webhooks.resume("site")
        book.notifications.deliver()
    assert receiver.types == ["rating.assigned"]


@pytest.mark.parametrize(("wait", "sent"), [(LEASE - timedelta(seconds=1), 0), (LEASE, 2)])
def test_another_process_may_write_during_a_delivery_but_not_deliver_until_the_lease_ends(
    book, db, clock, receiver, hook, wait, sent
):
    def other_process(handler):
        receiver.meanwhile = lambda handler: None
        with open_book(db, clock=clock, settings=Settings(lock_timeout_seconds=1)) as other:
            other.actions.affirm("bank", **WHY)
            clock.advance(seconds=wait.total_seconds())
            by_other.append(other.notifications.deliver().messages)

    rated(book)
    receiver.meanwhile, by_other = other_process, []
    book.notifications.deliver()
    assert by_other == [sent]
    assert status(book).behind == (0 if sent else 1)  # a late holder does not move it back


def test_a_delivery_stops_between_messages_when_asked(book, receiver, hook):
    rated(book)
    book.actions.affirm("bank", **WHY)
    assert book.notifications.deliver(should_stop=lambda: bool(receiver.requests)).messages == 1
    assert book.notifications.deliver().messages == 1


def test_a_webhook_removed_during_a_delivery_stays_removed(book, receiver, hook):
    rated(book)
    book.actions.affirm("bank", **WHY)
    receiver.meanwhile = lambda handler: book.notifications.webhooks.remove("site")
    assert book.notifications.deliver().messages == 1
    assert book.notifications.webhooks.list().items == []


def test_the_secret_and_the_url_are_in_no_event_log_or_failure(book, receiver, caplog):
    caplog.set_level(logging.DEBUG)
    before = book.record.checkpoint()
    hook = book.notifications.webhooks.add("site", f"{receiver.url}?key=in-the-url")
    assert book.record.checkpoint() == before
    rated(book)
    receiver.statuses = [500]
    done = book.notifications.deliver()
    assert "in-the-url" not in caplog.text + done.model_dump_json()
    shown = [caplog.text, repr(hook), repr(done), status(book).model_dump_json(), receiver.requests]
    assert hook.secret.removeprefix("whsec_") not in str(shown)


@pytest.mark.parametrize("role", ["analyst", "compliance", "methodologist"])
def test_only_an_admin_sees_or_sets_targets(book, receiver, hook, role):
    theirs = book.acting_as("someone", role).notifications
    hooks = theirs.webhooks
    for change in (hooks.pause, hooks.resume, hooks.rotate, hooks.remove):
        with pytest.raises(Forbidden):
            change("site")
    for call in (hooks.list, theirs.deliver, lambda: hooks.add("other", receiver.url)):
        with pytest.raises(Forbidden):
            call()


def test_a_bad_target_is_refused(book, receiver, hook):
    hooks = book.notifications.webhooks
    for url in ("", "site", "ftp://127.0.0.1/", receiver.url.replace("//", "//user:word@")):
        with pytest.raises(InvalidInput, match="url: "):
            hooks.add("other", url)
    with pytest.raises(InvalidInput, match="the book has 0 events"):
        hooks.add("other", receiver.url, after=1)
    with refused(book, "id-taken"):
        hooks.add("site", receiver.url)
    with pytest.raises(NotFound, match="Did you mean site"):
        hooks.pause("sites")
    assert [each.name for each in hooks.list().items] == ["site"]
