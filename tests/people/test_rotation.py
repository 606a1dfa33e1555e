"""Rotation's limits on both sides of each, and how cases meet them."""

from datetime import date, timedelta

import pytest

from ratingbook.domain.errors import Forbidden, InvalidInput
from ratingbook.domain.people.rotation import Involvement, tenure_on
from tests.committee.given import REGULATED, Agency, revise
from tests.given import WHY, due, entity, issue, rated, refused


def may(part, on, *service):
    """Each piece of service is `part since [until]`."""
    spans = (each.split() for each in service)
    history = [Involvement(p, *map(date.fromisoformat, (d[0], d[-1]))) for p, *d in spans]
    tenure = tenure_on(on, history)
    return tenure is None or on <= tenure.last_day_as(part)


@pytest.mark.parametrize(
    ("service", "part", "last_day", "free_again"),
    [
        (["lead 2022-03-10 2026-01-05"], "lead", "2026-03-10", "2028-03-11"),
        (["lead 2022-03-10 2026-01-05"], "analyst", "2026-03-10", "2028-03-11"),
        (["lead 2022-03-10 2026-01-05"], "chair", "2026-03-10", "2028-03-11"),
        (["analyst 2021-03-10 2026-01-05"], "analyst", "2026-03-10", "2028-03-11"),
        (["analyst 2021-03-10 2026-01-05"], "chair", "2026-03-10", "2028-03-11"),
        (["chair 2019-03-10 2026-01-05"], "chair", "2026-03-10", "2028-03-11"),
        (["chair 2019-03-10 2026-01-05"], "analyst", "2024-03-10", "2028-03-11"),
        # The five years end before the lead's four do.
        (["analyst 2021-03-10 2023-01-05", "lead 2024-06-01"], "lead", "2026-03-10", "2026-06-02"),
        (
            ["analyst 2020-03-10 2025-01-05", "chair 2025-03-10 2026-01-05"],
            "chair",
            "2027-03-10",
            None,
        ),
        # A part on the last day of two years away keeps the time running.
        (["lead 2022-03-10", "lead 2024-03-10", "lead 2026-01-05"], "lead", "2026-03-10", None),
        (["lead 2022-03-10", "lead 2024-03-11 2028-01-05"], "lead", "2028-03-11", "2030-03-12"),
        (["lead 2020-02-29 2024-01-05"], "lead", "2024-02-29", "2026-03-01"),
        # Someone who had left before the limit's 90 days of notice is away from their last part.
        (["lead 2022-03-10 2025-12-10"], "lead", "2026-03-10", "2028-03-11"),
        (["lead 2022-03-10 2025-12-09"], "lead", "2026-03-10", "2027-12-10"),
        # Service that ran on past the limit.
        (["lead 2018-03-10 2026-01-05"], "lead", "2022-03-10", "2028-01-06"),
    ],
)
def test_the_last_day_and_the_first_day_back(service, part, last_day, free_again):
    last_day, one_day = date.fromisoformat(last_day), timedelta(days=1)
    assert may(part, last_day, *service)
    assert not may(part, last_day + one_day, *service)
    if free_again:
        assert not may(part, date.fromisoformat(free_again) - one_day, *service)
        assert may(part, date.fromisoformat(free_again), *service)


@pytest.mark.parametrize(("until", "free"), [("2024-03-10", True), ("2024-03-11", False)])
def test_two_years_away_before_the_limit_mean_that_it_is_never_reached(until, free):
    assert may("lead", date(2026, 3, 11), f"lead 2022-03-10 {until}") == free


@pytest.fixture
def agency(book, clock):
    clock.set("2026-03-02")
    agency = Agency(book)
    agency.hire()
    agency.policy(regimes=["eu"])
    rated(book)
    return agency


def served(agency, user, role, since, entity="bank"):
    return agency["compliance"].independence.involvements.record(user, entity, role, since=since)


def test_it_is_checked_at_joining_at_voting_and_at_publication(book, agency, clock):
    served(agency, "member-1", "analyst", "2021-03-10")
    clock.set("2026-03-10")
    approved, open_, draft = (
        agency.cleared(agency.approved()),
        agency.in_committee(),
        agency.draft(),
    )
    clock.set("2026-03-11")
    for step in (
        lambda: agency.draft(team=["member-1"]),
        lambda: agency.submit(draft),
        lambda: agency.vote(open_, ["member-1"]),
        lambda: agency.publish(approved),
    ):
        with refused(book, "rotation"):
            step()
    agency["member-1"].actions.affirm("bank", **WHY)  # it binds only cases


@pytest.mark.parametrize("terms", [{"regimes": ["us"]}, {"rotation_exemption": "Under 50 staff."}])
def test_it_binds_only_under_eu_with_no_exemption(book, agency, terms):
    served(agency, "lead", "lead", "2022-03-01")
    served(agency, "chair", "chair", "2019-04-01")
    with refused(book, "rotation"):
        agency.draft()
    assert len(due(agency["compliance"], "rotation")) == 1
    agency.policy(**terms)
    agency.draft()
    assert due(agency["compliance"], "rotation") == []


def test_published_cases_start_the_time_with_each_party_of_an_issue(book, agency, clock):
    issue(book, guarantor=entity(book, "guarantor"))
    agency.approved()  # never published, so it does not count
    clock.set("2026-03-10")
    agency.published({"action": "assign", "subject": "bond", "grade": "A(RU)", **WHY, **REGULATED})
    report = agency["compliance"].independence.service_report(entity="guarantor").items
    assert [(each.user, str(each.limit)) for each in report] == [
        ("lead", "2030-03-10"),
        ("member-1", "2031-03-10"),
        ("member-2", "2031-03-10"),
        ("chair", "2033-03-10"),
    ]
    for day, grade in (("2028-03-10", "BBB(RU)"), ("2030-03-08", "BB(RU)")):
        clock.set(day)
        agency.published(revise(grade=grade, **REGULATED))
    clock.set("2030-03-11")
    with refused(book, "rotation"):
        agency.draft()
    barred = agency["outsider"].independence.who_may_not_sit
    assert [(each.user, len(each.parts)) for each in barred(["bond"])] == [("lead", 3)]
    assert barred(["guarantor"]) == []
    assert book.record.verify().ok


def test_compliance_alone_is_told_from_ninety_days_ahead_through_the_last_day(book, agency):
    last = served(agency, "lead", "lead", "2022-07-01").since.replace(year=2026)

    def listed(days_before, who="compliance", **query):
        items = agency[who].deadlines.due(as_of=last - timedelta(days_before), **query).items
        return [(each.item, each.due_on) for each in items if each.kind == "rotation"]

    assert listed(90) == listed(0) == [("lead/bank", last)]
    assert listed(91) == listed(-1) == listed(90, within=7) == listed(0, overdue=True) == []
    assert listed(90, "lead") == listed(90, "admin") == []


def test_earlier_service_is_kept_by_compliance_and_a_mistake_is_voided(book, agency):
    register = agency["compliance"].independence.involvements
    for name in ("lead", "admin"):
        with pytest.raises(Forbidden):
            agency[name].independence.involvements.record(
                "lead", "bank", "lead", since="2020-01-01"
            )
    with pytest.raises(InvalidInput, match="must not be before"):
        register.record("lead", "bank", "lead", since="2020-01-02", until="2020-01-01")
    with refused(book, "not-in-future"):
        register.record("lead", "bank", "lead", since="2026-03-03")

    mistake = served(agency, "lead", "lead", "2020-01-01")
    assert mistake.until == date(2026, 3, 2)
    with refused(book, "rotation"):
        agency.draft()
    register.void(mistake.id, reason="The wrong person.")
    agency.draft()
    assert [each.voided for each in register.list(user="lead").items] == ["The wrong person."]
