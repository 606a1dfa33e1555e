"""The sovereign calendar, and market hours."""

import pytest

from ratingbook.domain.errors import Forbidden, InvalidInput
from tests.committee.given import REGULATED, SOVEREIGN_DISCLOSURE, berlin, revise
from tests.given import WHY, due, rated, rated_issue, refused

FRIDAYS = ["2026-03-06", "2026-08-28", "2026-12-04"]
URGENT = {"calendar_deviation": "The government missed a payment."}


@pytest.fixture(autouse=True)
def _land(agency):
    rated(agency.book, "land", "sovereign")
    agency.policy(regimes=["eu"])


def set_dates(agency, dates=FRIDAYS, year=2026, entity="land", solicited=False, **options):
    entries = [{"entity": entity, "solicited": solicited, "dates": dates}]
    return agency["compliance"].sovereign_calendars.set(year, entries, **options)


def ready(agency, rating="land"):
    item = revise(rating, **REGULATED)
    return agency.cleared(agency.approved(item, disclosure=SOVEREIGN_DISCLOSURE))


@pytest.mark.parametrize("dates", [["2026-03-05"], ["2027-03-05"], [*FRIDAYS, "2026-12-11"]])
def test_dates_are_fridays_of_the_year_and_at_most_three_if_unsolicited(agency, dates):
    with refused(agency.book, "calendar-dates"):
        set_dates(agency, dates)
    assert len(set_dates(agency, [*FRIDAYS, "2026-12-11"], solicited=True).entries[0].dates) == 4


def test_only_compliance_sets_it_and_a_change_needs_a_reason_that_is_published(agency):
    with pytest.raises(Forbidden):
        agency["lead"].sovereign_calendars.set(2026, [])
    twice = [{"entity": "land", "solicited": False, "dates": FRIDAYS}] * 2
    with pytest.raises(InvalidInput, match="more than once"):
        agency.book.sovereign_calendars.set(2026, twice)
    assert agency.book.sovereign_calendars.get(2026).missing == ["land"]
    set_dates(agency)
    set_dates(agency)  # the same again is no change

    with refused(agency.book, "calendar-change-needs-reason"):
        set_dates(agency, FRIDAYS[:2])
    set_dates(agency, FRIDAYS[:2], reason="An election.")

    [calendar] = agency["outsider"].sovereign_calendars.list()
    assert [(each.reason, each.entities) for each in calendar.changes] == [
        ("An election.", ["land"])
    ]


@pytest.mark.parametrize(
    ("year", "dates", "missed"),
    [
        (2026, ["2026-08-28"], None),
        (2026, ["2026-09-04"], "2026-08-31"),
        (2026, ["2026-03-06", "2026-09-04"], None),  # 182 days apart
        (2026, ["2026-03-06", "2026-09-11"], "2026-09-04"),
        (2027, ["2027-02-26", "2027-08-20"], None),
        (2027, ["2027-02-26", "2027-08-27"], "2027-08-26"),  # six months are less than 182 days
    ],
)
def test_it_warns_where_the_dates_cannot_meet_a_review(agency, year, dates, missed):
    warnings = set_dates(agency, dates, year).warnings
    assert [warning[-11:-1] for warning in warnings] == ([missed] if missed else [])


def test_next_years_is_due_on_31_december_while_such_a_rating_is_live(agency, clock):
    book = agency.book
    assert due(book, "calendar") == [("2027", "2026-12-31", False)]
    assert due(book, "calendar", as_of="2026-12-31") == [("2027", "2026-12-31", False)]
    assert due(book, "calendar", as_of="2027-01-01", within=30) == [("2027", "2026-12-31", True)]

    clock.set("2026-12-15T10:00")
    set_dates(agency, ["2027-03-05"], 2027)
    assert due(book, "calendar") == []
    assert due(book, "calendar", as_of="2026-12-14") == [("2027", "2026-12-31", False)]

    clock.set("2027-06-01T10:00")
    assert due(book, "calendar") == [("2028", "2027-12-31", False)]
    book.actions.withdraw("land", "other", **WHY)
    assert due(book, "calendar") == []


@pytest.mark.parametrize(
    ("at", "rule"),
    [
        ("2026-03-05T23:59:59", "sovereign-calendar"),
        ("2026-03-06T00:00", None),
        ("2026-03-06T06:59:59", None),
        ("2026-03-06T07:00", "market-hours"),
        ("2026-03-06T21:59:59", "market-hours"),
        ("2026-03-06T22:00", None),
        ("2026-03-07T00:00", "sovereign-calendar"),
        ("2026-03-07T12:00", "sovereign-calendar"),
        ("2026-08-28T21:59:59", "market-hours"),  # in summer time
        ("2026-08-28T22:00", None),
    ],
)
def test_it_goes_out_on_its_date_with_the_markets_closed(agency, clock, at, rule):
    set_dates(agency)
    id = ready(agency)
    if rule:
        with refused(agency.book, rule):
            agency["lead"].cases.schedule(id, berlin(at))
    clock.set(at)
    if rule:
        with refused(agency.book, rule):
            agency.publish(id)
    if rule == "market-hours":
        with refused(agency.book, rule) as refusal:
            agency.publish(id, **URGENT)
        assert f"{at[:10]}T22:00:00+0" in refusal.value.remedy
    else:
        agency.publish(id, **URGENT)
        printed = agency.book.releases.get(id).calendar_deviation
        assert printed == (URGENT["calendar_deviation"] if rule else None)


def test_it_covers_regions_their_issues_and_whoever_is_on_it(agency):
    rated(agency.book, "region", "regional")
    rated_issue(agency.book, "bond", "region")
    set_dates(agency, entity="bank")

    for id in [ready(agency, rating) for rating in ("region", "bond", "bank")]:
        with refused(agency.book, "market-hours"):
            agency.publish(id)
    agency.policy(regimes=["us"])
    assert agency.publish(id).status == "published"


def test_a_case_says_from_when_it_can_go_out_and_why(agency):
    set_dates(agency)
    id = agency.approved(revise("land", **REGULATED), disclosure=SOVEREIGN_DISCLOSURE)
    agency.notify(id, "land")

    readiness = agency["chair"].cases.readiness(id)

    assert readiness.publishable_from == berlin("2026-03-03T22:00")
    assert readiness.needs_calendar_deviation
    assert readiness.next_calendar_window == berlin("2026-03-06T00:00")
    rules = [each.rule for each in readiness.obstacles]
    assert rules == ["issuer-notice", "market-hours", "sovereign-calendar"]


def test_a_scheduled_deviation_is_printed(agency, clock):
    id = ready(agency)
    agency["lead"].cases.schedule(id, berlin("2026-03-02T22:00"), **URGENT)
    clock.set("2026-03-02T22:00")

    assert agency.book.cases.publish_due() == [id]
    assert agency.book.releases.get(id).calendar_deviation == URGENT["calendar_deviation"]


def test_it_needs_a_research_report_and_a_summary_of_the_minutes(agency):
    id = agency.draft(revise("land", **REGULATED))
    with refused(agency.book, "disclosure") as refusal:
        agency.submit(id)
    assert "research_report" in refusal.value.problem
    agency["lead"].cases.edit(id, disclosure=SOVEREIGN_DISCLOSURE)
    assert agency.submit(id).close_needs == ["minutes_summary"]
    agency.vote(id)

    with refused(agency.book, "disclosure"):
        agency["chair"].cases.close(id, minutes="What was said.")
