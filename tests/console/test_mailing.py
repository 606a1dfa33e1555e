"""The notice to a rated entity, mailed from its form to a server on loopback."""

import pytest

from ratingbook.interfaces import open_book
from tests.committee.given import Agency
from tests.console.reader import Console
from tests.given import rated
from tests.notifications.receivers import mail_server

CFO, GONE = "cfo@bank.example", "gone@bank.example"


@pytest.fixture
def inbox():
    with mail_server() as running:
        running.refusals[GONE] = "550 No such user"
        yield running


@pytest.fixture
def lead(file_db, clock, inbox):
    """The lead analyst of an approved case."""
    with open_book(file_db, actor="holder", clock=clock, settings=inbox.settings()) as book:
        agency = Agency(book)
        rated(book)
        agency.hire()
        agency.approved()
        inbox.mails.clear()
        with Console(book) as console:
            reader = console.stranger()
            reader.open("/sign-in").press("Sign in", token=book.users.issue_token("lead").token)
            yield reader


@pytest.fixture
def form(lead):
    return lead.open("/cases").follow("A proposal").follow("Notify the entity")


def test_a_notice_is_mailed_once_with_its_grounds_and_the_draft_release(form, inbox):
    page = form.press("Record", recipients=CFO, send="yes")
    assert "sent already" in form.press("Record", recipients=CFO, send="yes").alert
    (mail,) = inbox.mails
    assert mail["To"] == CFO
    for part in ("A(RU) to BBB(RU), 3 notches down", "Downgraded to BBB(RU)"):
        assert part in mail.get_content()
    assert "Mailed 2026-06-15" in page.text


def test_a_notice_that_reaches_only_some_warns_and_leaves_no_draft(lead, form, inbox):
    saved = form.press("Save as a draft", recipients=f"{CFO}\r\n{GONE}", send="yes")
    assert f"did not reach {GONE}" in saved.press("Record").text
    assert [mail["To"] for mail in inbox.mails] == [CFO]
    assert not lead.open("/").all("//*[@id='drafts']")


def test_a_notice_that_reaches_nobody_is_not_recorded_and_keeps_its_entries(form, inbox):
    named = form.press("Record", recipients=f"{CFO}\r\nThe treasurer", send="yes")
    assert named.beside("recipients") == "The treasurer: must be a mail address"
    refused = named.press("Record", recipients=GONE)
    assert "not sent, and is not recorded" in refused.alert
    assert (refused.values["recipients"], refused.values["send"]) == (GONE, "yes")
    assert "Mailed" not in refused.follow("A proposal").text
    assert inbox.mails == []


def test_a_lapsed_session_keeps_the_choice_to_mail(lead, form, clock):
    clock.advance(hours=13)
    kept = form.press("Record", recipients=CFO, send="yes")
    assert kept.values["send"] == "yes"


def test_without_a_mail_server_nothing_offers_to_send_and_an_old_tick_is_refused(
    form, file_db, clock
):
    with open_book(file_db, actor="holder", clock=clock) as book, Console(book) as console:
        reader = console.stranger()
        reader.open("/sign-in").press("Sign in", token=book.users.issue_token("lead").token)
        plain = reader.open("/cases").follow("A proposal").follow("Notify the entity")
        assert form.all("//*[@name='send']")
        assert not plain.all("//*[@name='send']")
        ticked = plain.values | {"recipients": CFO, "send": "yes"}
        assert "needs a mail server" in plain.client.post(plain.response.url, data=ticked).text
        reader.open(plain.response.url.path).press("Record", recipients=CFO)
        cases = book.acting_as("lead", "analyst").cases
        assert len(cases.get(cases.list().items[0].id).notices) == 1
