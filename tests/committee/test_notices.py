"""The notice to a rated entity, on both sides of each boundary."""

from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from ratingbook.domain.errors import InvalidInput
from tests.committee.given import REGULATED, berlin, revise
from tests.given import WHY, rated, rated_issue, refused

INSTANT = timedelta(microseconds=1)


@pytest.fixture(autouse=True)
def _under_eu(agency):
    agency.policy(regimes=["eu"])


def allowed_from(agency, clock, id, instant):
    assert agency["lead"].cases.get(id).earliest_publication == instant
    clock.set(instant.astimezone(ZoneInfo("UTC")) - INSTANT)
    with refused(agency.book, "issuer-notice") as refusal:
        agency.publish(id)
    assert datetime.fromisoformat(refusal.value.remedy.split()[-1].rstrip(".")) == instant
    clock.set(instant)
    assert agency.publish(id).status == "published"


@pytest.mark.parametrize(
    ("sent", "earliest"),
    [
        ("2026-03-03T10:30", "2026-03-04T10:30"),
        ("2026-03-03T08:59", "2026-03-04T09:00"),
        ("2026-03-03T09:00", "2026-03-04T09:00"),
        ("2026-03-03T16:59:59", "2026-03-04T16:59:59"),
        ("2026-03-03T17:00", "2026-03-05T09:00"),
        ("2026-03-06T16:00", "2026-03-09T16:00"),
        ("2026-03-07T12:00", "2026-03-10T09:00"),
        ("2026-03-27T16:00", "2026-03-30T16:00"),  # summer time begins
        ("2026-10-23T16:00", "2026-10-26T16:00"),  # and ends
        ("2026-04-02T12:00", "2026-04-07T12:00"),  # Easter
        ("2026-04-03T12:00", "2026-04-08T09:00"),
        ("2026-12-31T17:30", "2027-01-05T09:00"),
    ],
)
def test_publication_waits_a_full_working_day(agency, clock, sent, earliest):
    id = agency.approved()
    clock.set(sent)
    agency.notify(id)
    allowed_from(agency, clock, id, berlin(earliest))


@pytest.mark.parametrize(
    ("country", "zone", "sent", "earliest"),
    [
        ("JP", "Asia/Tokyo", "2026-03-19T10:00+09:00", "2026-03-23T10:00+09:00"),  # a holiday
        (None, None, "2026-04-02T16:30+00:00", "2026-04-03T16:30+00:00"),  # the agency's zone
        ("SA", "Asia/Riyadh", "2026-03-05T10:00+03:00", "2026-03-06T10:00+03:00"),  # a Friday
        # The clocks go forward on the Friday, so the same time is only 23 hours later.
        ("IL", "Asia/Jerusalem", "2026-03-26T10:00+02:00", "2026-03-27T11:00+03:00"),
    ],
)
def test_the_hours_and_holidays_are_the_entitys_own(agency, clock, country, zone, sent, earliest):
    agency.book.subjects.correct("bank", reason="It moved.", country=country, timezone=zone)
    id = agency.approved()
    clock.set(datetime.fromisoformat(sent))
    agency.notify(id)
    allowed_from(agency, clock, id, datetime.fromisoformat(earliest))


def test_an_unknown_time_zone_is_refused(agency):
    with pytest.raises(InvalidInput, match="timezone"):
        agency.book.subjects.register_entity("x", name="X", kind="bank", timezone="Berlin")


def test_the_policy_sets_the_hours(agency, clock):
    agency.policy(working_day_ends="10:00", notice_hours=30, reply_ends_notice=False)
    id = agency.cleared(agency.approved())
    allowed_from(agency, clock, id, berlin("2026-03-04T15:00"))


def test_a_notice_is_never_before_the_approval_nor_in_the_future(agency, clock):
    id, approved = agency.approved(), clock.now
    clock.set("2026-03-02T15:00")
    for sent_at in (approved - INSTANT, clock.now + INSTANT):
        with refused(agency.book, "issuer-notice"):
            agency.notify(id, sent_at=sent_at)
    with pytest.raises(InvalidInput, match="offset"):
        agency.notify(id, sent_at="2026-03-02T12:00")

    agency.notify(id, sent_at=approved)
    agency.notify(id, sent_at=clock.now)  # it restarts nothing
    agency["lead"].cases.reply(id, "bank", "errors", text="A date is wrong.")
    allowed_from(agency, clock, id, berlin("2026-03-03T10:00"))


def test_a_reply_of_no_errors_ends_that_entitys_wait_alone(agency, clock):
    rated(agency.book, "firm")
    rated_issue(agency.book, "bond", "firm")
    id = agency.approved(revise(**REGULATED), revise("bond", **REGULATED))
    lead = agency["lead"].cases
    with refused(agency.book, "issuer-notice"):
        lead.reply(id, "bank", "no_errors")
    with refused(agency.book, "issuer-notice"):
        agency.notify(id, "bond")

    agency.notify(id, "bank")
    assert lead.reply(id, "bank", "no_errors").earliest_publication is None
    assert agency.notify(id, "firm").earliest_publication == berlin("2026-03-03T10:00")
    clock.set("2026-03-02T11:00")
    assert lead.reply(id, "firm", "no_errors").earliest_publication == clock.now
    assert agency.publish(id).status == "published"


def test_a_withdrawal_needs_no_notice(agency):
    item = {"rating": "bank", "action": "withdraw", "reason": "other", "solicited": True, **WHY}
    assert agency.publish(agency.approved(item)).status == "published"


def test_a_regime_that_comes_after_the_approval_binds_the_case(agency):
    agency.policy(regimes=[])
    complete, bare = agency.approved(), agency.approved(disclosure={})
    agency.policy(regimes=["eu"])

    with refused(agency.book, "issuer-notice"):
        agency.publish(complete)
    agency.cleared(bare)
    with refused(agency.book, "disclosure"):
        agency.publish(bare)
