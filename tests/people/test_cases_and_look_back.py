"""Conflicts as cases meet them, the look-back, and what releases disclose."""

from datetime import date

import pytest

from ratingbook.domain.errors import Forbidden, InvalidInput
from tests.committee.given import REGULATED, Agency, revise
from tests.given import WHY, due, rated, rated_issue, refused

TOLD = "A former analyst's conflict of interest influenced this rating."
INFLUENCED = {"influenced": True, "reason": "Talks had begun.", "disclosure": TOLD}


@pytest.fixture
def agency(book, clock):
    clock.set("2026-03-02")
    agency = Agency(book)
    agency.hire()
    rated(book)
    return agency


def declare(agency, user, **more):
    return agency["compliance"].independence.conflicts.declare("bank", "gift", user=user, **more)


def leave(agency, user="member-1", left_on="2026-03-02"):
    departures = agency["compliance"].independence.departures
    return departures.record(user, left_on=left_on, entities=["bank"])


def printed(agency, *items):
    return agency["outsider"].releases.get(agency.published(*items)).model_dump_json()


def test_a_conflict_is_checked_at_joining_at_voting_and_at_publication(book, agency):
    approved, open_, draft = agency.approved(), agency.in_committee(), agency.draft()
    declare(agency, "member-1")
    for step in (
        lambda: agency.draft(team=["member-1"]),
        lambda: agency.submit(draft),
        lambda: agency.publish(approved),
    ):
        with refused(book, "conflict") as refusal:
            step()
        assert "gift" not in str(refusal.value)
    with refused(book, "conflict"):
        agency.vote(open_, ["member-1"])
    assert agency.submit(draft, ["member-2", "helper"]).status == "in_committee"


def test_a_members_conflict_puts_the_cases_rating_in_question(agency):
    agency.published()
    assert [len(declare(agency, user).ratings) for user in ("member-1", "outsider")] == [1, 0]


def test_the_agencys_conflict_is_printed_while_it_holds_or_else_stops_a_case(book, agency, clock):
    declare(agency, None, disclose_only=True, until="2026-03-02")
    assert "conflict of interest with Invented bank" in printed(agency)
    clock.set("2026-03-03")
    assert "with Invented bank" not in printed(agency, revise(grade="BB(RU)"))
    approved = agency.approved(revise(grade="B(RU)"))
    declare(agency, None)
    with refused(book, "conflict"):
        agency.publish(approved)
    agency.published({"rating": "bank", "action": "withdraw", "reason": "other", **WHY})


@pytest.mark.parametrize(
    ("regimes", "left_on", "items"),
    [
        (["eu"], "2028-03-02", 2),
        (["eu"], "2028-03-03", 0),
        (["us"], "2027-03-02", 2),
        (["us"], "2027-03-03", 0),
        (["eu", "us"], "2028-03-02", 2),
        ([], "2026-03-03", 0),
    ],
)
@pytest.mark.parametrize("db", ["sqlite"], indirect=True)
def test_it_looks_back_two_years_or_one_at_cases_and_direct_actions(
    book, agency, clock, regimes, left_on, items
):
    agency.published()
    rated_issue(agency["member-1"])
    rated_issue(book, "not-theirs")
    rated(agency["member-1"], "other-bank")
    agency.policy(regimes=regimes)
    clock.set(left_on)
    leave(agency, left_on=left_on)
    expected = [("bank", left_on, False), ("bond", left_on, False)]
    assert due(agency["compliance"], "look_back") == expected[:items]
    assert due(agency["member-1"], "look_back") == due(agency["admin"], "look_back") == []


def test_earlier_service_counts_for_the_ratings_that_were_live_during_it(book, agency, clock):
    agency.policy(regimes=["eu"])
    book.independence.involvements.record("helper", "bank", "analyst", since="2024-01-01")
    clock.set("2026-03-03")
    rated_issue(book)
    assert [each.rating for each in leave(agency, "helper").ratings] == ["bank.acra-national"]


def test_a_case_that_is_published_after_the_departure_is_looked_back_at_too(agency, clock):
    agency.policy(regimes=["eu"])
    approved = agency.cleared(agency.approved())
    assert leave(agency).ratings == leave(agency, "outsider").ratings == []
    clock.set("2026-03-03")
    agency.publish(approved)
    assert due(agency["compliance"], "look_back") == [("bank", "2026-03-03", False)]


def test_a_finding_of_no_influence_ends_the_item(agency):
    agency.published()
    agency.policy(regimes=["us"])
    id, departures = leave(agency).id, agency["compliance"].independence.departures
    with pytest.raises(Forbidden):
        agency["admin"].independence.departures.record_finding(id, "bank", **INFLUENCED)
    with pytest.raises(InvalidInput, match="must say why"):
        departures.record_finding(id, "bank", influenced=True, reason="Talks had begun.")
    departures.record_finding(id, "bank", influenced=False, reason="The grade was sound.")
    assert due(agency["compliance"], "look_back") == []


def test_after_a_finding_of_influence_an_action_is_due_in_15_days_and_says_why(book, agency, clock):
    agency.published()
    agency.policy(regimes=["eu"])
    agency["compliance"].independence.departures.record_finding(
        leave(agency).id, "bank", **INFLUENCED
    )
    agency["lead"].actions.outlook("bank", "negative", **WHY)
    for name in ("compliance", "lead"):
        assert due(agency[name], "look_back", as_of="2026-03-17") == [("bank", "2026-03-17", False)]
        assert due(agency[name], "look_back", as_of="2026-03-18") == [("bank", "2026-03-17", True)]
    assert due(agency["outsider"], "look_back") == []

    clock.set("2026-03-10")
    watch = {"action": "watch", "direction": "negative", "decision_by": "2026-04-10"}
    assert TOLD in printed(agency, {"rating": "bank", **watch, **WHY, **REGULATED})
    assert due(agency["compliance"], "look_back") == []
    assert len(due(agency["compliance"], "look_back", as_of=date(2026, 3, 9))) == 1
    assert TOLD in printed(agency, revise(grade="BB(RU)", **REGULATED))
    assert TOLD not in printed(agency, revise(grade="B(RU)", **REGULATED))
