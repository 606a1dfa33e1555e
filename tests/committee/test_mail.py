"""Mail about cases, through a real server."""

import shutil

import pytest

from ratingbook.domain.errors import BookError, InvalidInput, Unavailable
from ratingbook.interfaces import open_book
from tests.committee.given import Agency, berlin
from tests.notifications.receivers import mail_server

TREASURER, GONE = "treasurer@bank.example", "gone@bank.example"


@pytest.fixture
def inbox():
    with mail_server() as running:
        yield running


@pytest.fixture
def mailing(staffed_file, file_db, clock, inbox):
    db = shutil.copy(staffed_file, file_db)
    with open_book(db, actor="holder", clock=clock, settings=inbox.settings()) as book:
        yield Agency(book)


def reveals_nothing(inbox, id):
    for mail in inbox.mails:
        text = mail.as_string() + mail.get_content()
        assert [word for word in (id, "bank", "proposal", "BBB(RU)") if word in text] == []


def test_members_are_told_that_a_vote_waits_and_nothing_else(mailing, inbox):
    inbox.refusals["member-2@agency.example"] = "550 No such user"

    case = mailing.submit(mailing.draft(), ["lead", "member-1", "member-2"])

    assert inbox.envelopes == [["chair@agency.example"], ["member-1@agency.example"]]
    reveals_nothing(inbox, case.id)
    assert case.status == "in_committee"
    assert [warning.split(".")[0] for warning in case.warnings] == ["member-2 was not told by mail"]


def test_the_lead_and_the_chair_are_told_of_a_hold(mailing, inbox, clock):
    id = mailing.approved()
    mailing["lead"].cases.schedule(id, berlin("2026-03-02T12:00"))
    clock.set("2026-03-02T14:00")
    inbox.envelopes.clear()

    for _ in range(2):
        mailing.book.cases.publish_due()

    assert inbox.envelopes == [["chair@agency.example"], ["lead@agency.example"]]
    reveals_nothing(inbox, id)


def test_a_notice_is_recorded_only_for_those_whom_it_reached(mailing, inbox):
    mailing.policy(regimes=["eu"])
    id = mailing.approved()
    inbox.refusals[GONE] = "550 No such user"
    with pytest.raises(Unavailable, match="not recorded"):
        mailing.notify(id, recipients=[GONE], send=True)
    assert mailing["lead"].cases.get(id).earliest_publication is None

    case = mailing.notify(id, recipients=[GONE, TREASURER], send=True)

    assert [(each.recipients, each.mailed) for each in case.notices] == [([TREASURER], True)]
    assert GONE in case.warnings[0]
    letter = inbox.mails[-1].get_content()
    assert "Capital fell." in letter
    assert "Downgraded to BBB(RU) from A(RU)." in letter
    assert "What was said" not in letter


def test_a_notice_that_would_be_refused_is_not_sent(mailing, inbox):
    voting, approved = mailing.in_committee(), mailing.approved()
    sent = len(inbox.mails)
    for id, options in (
        (voting, {}),
        (approved, {"entity": "nobody"}),
        (approved, {"recipients": [TREASURER, "The treasurer"]}),
        (approved, {"recipients": [f"{TREASURER}, {GONE}"]}),
        (approved, {"sent_at": berlin("2026-03-02T10:00")}),
    ):
        with pytest.raises(BookError):
            mailing.notify(id, send=True, **options)
    assert len(inbox.mails) == sent


def test_with_no_mail_server_the_book_says_so(agency):
    with pytest.raises(InvalidInput, match="needs a mail server"):
        agency.notify(agency.approved(), send=True)
