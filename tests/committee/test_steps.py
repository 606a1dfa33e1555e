"""A case's life cycle: who may take which step, from which status."""

from datetime import date
from decimal import Decimal

import pytest

from ratingbook.domain.errors import Forbidden, InvalidInput, NotFound
from tests.committee.given import REGULATED, berlin, revise
from tests.given import WHY, entity, issue, rated, refused

STEPS = {
    "submit": {"chair": "chair", "members": ["member-1", "member-2"]},
    "vote": {"vote": "for"},
    "close": {"minutes": "What was said."},
    "notify": {"entity": "bank", "grounds": "Capital fell.", "recipients": ["The treasurer"]},
    "reply": {"entity": "bank", "outcome": "errors"},
    "appeal": {"reason": "New accounts are out."},
    "announce": {},
    "schedule": {"at": "2026-03-04T12:00:00+01:00"},
    "publish": {},
    "abandon": {"reason": "Called off."},
    "hand_over": {"lead": "outsider", "reason": "On leave."},
}
ANY_OPEN = {
    "announce": "lead helper",
    "abandon": "lead chair compliance",
    "hand_over": "compliance",
}
DECIDED = ANY_OPEN | {
    "reply": "lead helper",
    "appeal": "chair member-1",
    "schedule": "lead chair",
    "publish": "lead chair",
}
ALLOWED = {
    "draft": ANY_OPEN | {"submit": "lead"},
    "in_committee": ANY_OPEN | {"vote": "chair member-1", "close": "chair"},
    "approved": DECIDED | {"notify": "lead helper"},
    "scheduled": DECIDED,
    "published": {},
    "abandoned": {},
}


def case_in(agency, status):
    """Every insider has been one, even of the draft."""
    id = agency.in_committee(team=["helper"])
    if status == "draft":
        agency["lead"].cases.edit(id)
    elif status == "abandoned":
        agency["lead"].cases.abandon(id, reason="Called off.")
    elif status != "in_committee":
        agency.approve(id)
    if status == "scheduled":
        agency["lead"].cases.schedule(id, berlin("2026-03-03T12:00"))
    elif status == "published":
        agency.publish(id)
    return id


@pytest.mark.parametrize("status", ALLOWED)
def test_a_step_is_only_for_its_people_and_from_its_statuses(agency, status):
    id = case_in(agency, status)
    for name in ("lead", "helper", "chair", "member-1", "compliance"):
        cases = agency[name].cases
        own = {step for step, who in ALLOWED[status].items() if name in who.split()}
        assert set(cases.get(id).steps) - {"edit"} == own
        for step in STEPS.keys() - own:
            if step in ALLOWED[status]:
                with pytest.raises(Forbidden):
                    cases.step(id, {"step": step, **STEPS[step]})
            else:
                with refused(agency.book, "case-status"):
                    cases.step(id, {"step": step, **STEPS[step]})
    assert agency.status(id) == status


def test_nothing_reaches_the_rating_until_publication_records_the_committee(agency_on_both, clock):
    agency = agency_on_both
    id = agency.approved()
    assert agency.grade() == "A(RU)"
    clock.set("2026-03-04T15:00")

    case = agency["chair"].cases.publish(id)

    last = agency.book.ratings.history("bank").items[-1]
    assert (case.status, case.published_at) == ("published", berlin("2026-03-04T15:00"))
    assert case.earliest_publication == berlin("2026-03-02T10:00")
    assert (last.grade, last.on) == ("BBB(RU)", date(2026, 3, 4))
    assert (last.actor, last.approver, last.case) == ("lead", "chair", id)
    assert agency.book.ratings.get("bank").review_due == date(2027, 3, 4)
    assert agency.book.record.verify().ok


def test_explain_and_the_rating_file_name_the_case_and_who_sat(agency):
    id = agency.published()
    reader = agency["outsider"]

    sat = reader.ratings.explain("bank").committee
    assert (sat.id, sat.chair, sat.members) == (id, "chair", ("member-1", "member-2"))
    assert [entry.committee for entry in reader.reports.rating_file("bank").entries] == [None, sat]


def test_a_draft_keeps_what_was_typed_and_is_checked_at_submission(agency):
    typed = {"rating": "bank", "action": "revise", "inputs": {"a": Decimal("0.1"), "b": None}}
    long = {"inputs": {"a": Decimal("0.12345678901234567890123")}}
    id = agency.draft(typed, long, {"rating": "nobody"})

    assert agency["lead"].cases.get(id).items == [
        typed | {"inputs": {"a": 0.1, "b": None}},
        {"inputs": {"a": "0.12345678901234567890123"}},
        {"rating": "nobody"},
    ]
    assert "grade: is required" in agency["lead"].cases.paper(id).refusal.problem
    with pytest.raises(InvalidInput, match="Action 1 of 3"):
        agency.submit(id)


def test_a_submission_is_refused_as_its_actions_would_be(agency):
    id = agency.draft(revise(grade="Z"))
    with refused(agency.book, "grade-on-scale"):
        agency.submit(id)
    with pytest.raises(InvalidInput, match=r"items\[0\].on"):
        agency.in_committee(revise(on="2026-03-02"))
    with pytest.raises(InvalidInput, match="no actions"):
        agency.submit(agency["lead"].cases.open("Empty").id)


@pytest.mark.parametrize(
    ("chair", "members", "rule"),
    [
        ("chair", ["member-1"], "quorum"),
        ("chair", ["chair", "member-1", "member-1"], "quorum"),
        ("chair", ["member-1", "admin"], "quorum"),
        ("chair", ["member-1", "member-2", "nobody"], "quorum"),
        ("compliance", ["member-1", "member-2"], "quorum"),
        ("lead", ["member-1", "member-2"], "four-eyes"),
    ],
)
def test_a_committee_is_a_quorum_of_analysts_under_another_chair(agency, chair, members, rule):
    id = agency.draft()
    with refused(agency.book, rule):
        agency["lead"].cases.submit(id, chair=chair, members=members)
    assert agency.submit(id, ["lead", "member-1", "chair"]).members == ["lead", "member-1"]


def test_a_member_votes_once_a_round_and_gives_a_reason_against(agency):
    id, member = agency.in_committee(), agency["member-1"].cases
    with pytest.raises(InvalidInput, match="reason"):
        member.vote(id, "against")
    member.vote(id, "against", reason="Too soon.")
    with refused(agency.book, "one-vote"):
        member.vote(id, "for")

    agency["lead"].cases.edit(id, items=[revise(grade="BB(RU)")])
    assert agency.submit(id).round == 2
    with refused(agency.book, "case-status"):
        member.vote(id, "for", round=1)
    assert [vote.vote for vote in member.vote(id, "for", round=2).votes] == ["for"]


def test_a_member_of_an_earlier_round_or_a_revoked_one_has_no_vote(agency):
    id = agency.in_committee()
    agency["lead"].cases.edit(id)
    agency.submit(id, ["member-2", "helper"])
    agency.book.users.revoke("helper")

    for name in ("member-1", "helper"):
        with pytest.raises(Forbidden):
            agency.book.acting_as(name).cases.vote(id, "for")


def test_closing_needs_the_quorum_in_force_with_the_chair_among_it(agency):
    id = agency.draft()
    agency.submit(id, ["member-1", "member-2", "helper", "lead"])
    close = agency["chair"].cases.close
    agency.vote(id, ["member-1", "member-2", "helper"])
    with refused(agency.book, "quorum"):
        close(id, minutes="Without me.")
    agency.vote(id, ["chair"])
    agency.policy(quorum=5)
    with refused(agency.book, "quorum"):
        close(id, minutes="Four of five.")
    agency.policy(quorum=4)

    assert close(id, minutes="Four of four.").status == "approved"
    agency.policy(quorum=5)
    with refused(agency.book, "quorum"):
        agency.publish(id)
    agency.policy(quorum=4)
    agency.publish(id)
    assert [each.name for each in agency.book.releases.get(id).members] == [
        "member-1",
        "member-2",
        "helper",
    ]


@pytest.mark.parametrize(("against", "status"), [(1, "approved"), (2, "draft"), (3, "draft")])
def test_a_majority_approves_and_a_tie_does_not(agency, against, status):
    id, voters = agency.draft(), ["chair", "member-1", "member-2", "helper"]
    agency.submit(id, voters)
    for index, name in enumerate(voters):
        agency[name].cases.vote(id, "against" if index < against else "for", reason="My view.")

    assert agency["chair"].cases.close(id, minutes="Divided.").status == status


@pytest.mark.parametrize(
    "send_back",
    [
        lambda agency, id: agency["helper"].cases.edit(id, title="Reworded"),
        lambda agency, id: agency["member-1"].cases.appeal(id, reason="New accounts."),
        lambda agency, id: agency["lead"].cases.reply(id, "bank", "appeal"),
    ],
)
def test_a_return_to_draft_voids_the_votes_the_notices_and_the_schedule(agency, clock, send_back):
    agency.policy(regimes=["eu"])
    id = agency.cleared(agency.approved(team=["helper"]))
    agency["lead"].cases.schedule(id, berlin("2026-03-02T12:00"))

    case = send_back(agency, id)

    assert (case.status, case.votes, case.notices, case.scheduled_for) == ("draft", [], [], None)
    assert {"vote", "close", "notify", "schedule"} < {item.step for item in case.history}
    clock.set("2026-03-02T12:00")
    assert agency.book.cases.publish_due() == []
    assert agency.approve(agency.submit(id).id).earliest_publication is None
    with refused(agency.book, "issuer-notice"):
        agency.publish(id)


def test_an_edit_keeps_what_it_leaves_out_and_does_not_overwrite_an_unseen_one(agency):
    id = agency.draft(team=["helper"], await_announcement=True)
    seen = agency["lead"].cases.get(id)
    agency["compliance"].cases.get(id)

    case = agency["helper"].cases.edit(id, title="Reworded", expected_version=seen.version)

    assert (case.items, case.team, case.await_announcement) == (seen.items, ["helper"], True)
    with refused(agency.book, "unseen-edit"):
        agency["lead"].cases.edit(id, title="Mine", expected_version=seen.version)
    with pytest.raises(InvalidInput, match="Did you mean member-1"):
        agency["lead"].cases.edit(id, team=["membr-1"])
    with pytest.raises(Forbidden):
        agency["compliance"].cases.edit(id, title="Not mine")


def test_compliance_hands_a_case_over_but_never_to_its_chair(agency):
    id, compliance = agency.approved(), agency["compliance"].cases
    with refused(agency.book, "four-eyes"):
        compliance.hand_over(id, "chair", reason="On leave.")
    compliance.hand_over(id, "helper", reason="On leave.")

    with pytest.raises(NotFound):
        agency.publish(id)
    agency["helper"].cases.publish(id)
    assert agency.book.ratings.history("bank").items[-1].actor == "helper"


def test_a_bond_under_a_code_name_waits_for_its_announcement(agency):
    item = {"action": "assign", "subject": issue(agency.book, "falcon"), "grade": "A(RU)", **WHY}
    id, lead = agency.approved(item, await_announcement=True), agency["lead"].cases
    with refused(agency.book, "announcement"):
        lead.publish(id)
    with refused(agency.book, "announcement"):
        lead.schedule(id, berlin("2026-03-03T12:00"))

    lead.announce(id, name="Bank 2031", isin="US0378331005")
    lead.publish(id)

    action = agency.book.releases.get(id).actions[0]
    assert (action.subject_name, action.identifier) == ("Bank 2031", "US0378331005")


def test_an_announcement_outlasts_an_edit_but_covers_no_bond_that_is_added(agency):
    first, second = (
        {"action": "assign", "subject": issue(agency.book, id), "grade": "A(RU)", **WHY}
        for id in ("falcon", "heron")
    )
    id, lead = agency.draft(first, await_announcement=True), agency["lead"].cases
    lead.announce(id)

    assert lead.edit(id, items=[first | {"grade": "B(RU)"}, revise()]).announced
    assert not lead.edit(id, items=[second]).announced


def test_a_former_lead_and_an_earlier_rounds_voter_count_as_having_taken_part(agency):
    id = agency.draft()
    agency.submit(id, ["member-1", "helper", "outsider"])
    agency.vote(id, ["helper"])
    agency["lead"].cases.edit(id)
    agency.approve(agency.submit(id).id)
    agency["compliance"].cases.hand_over(id, "member-1", reason="On leave.")
    agency["member-1"].cases.publish(id)

    declare = agency["compliance"].independence.conflicts.declare
    touched = {
        name: len(declare("bank", "holding", user=name).ratings)
        for name in ("lead", "helper", "outsider")
    }
    assert touched == {"lead": 1, "helper": 1, "outsider": 0}


def test_announce_renames_nothing_but_a_bond_that_awaits_it(agency):
    item = {"action": "assign", "subject": issue(agency.book), "grade": "A(RU)", **WHY}
    plain, waiting = agency.draft(item), agency.draft(item, await_announcement=True)
    with refused(agency.book, "announcement"):
        agency["lead"].cases.announce(plain, name="Renamed")
    with refused(agency.book, "announcement"):
        agency["lead"].cases.announce(waiting, issue="bank", name="Renamed")


def test_estimates_need_no_notice_make_no_release_and_have_a_case_of_their_own(agency):
    entity(agency.book, "land", "sovereign")
    estimate = {"action": "assign", "subject": "land", "grade": "A(RU)", "estimate": True, **WHY}
    agency.policy(regimes=["eu", "us"])
    mixed = agency.draft(estimate, revise(**REGULATED))
    with refused(agency.book, "estimates-apart"):
        agency.submit(mixed)

    id = agency.in_committee(estimate, disclosure={})
    agency.vote(id)
    agency["chair"].cases.close(id, minutes="Agreed.")

    assert not agency.publish(id).has_release
    assert agency.book.releases.list().items == []
    with pytest.raises(NotFound):
        agency["lead"].releases.preview(id)


def test_an_exception_needs_its_reason_and_no_methodology_only_under_a_regime(agency):
    unexplained = revise(solicited=True)
    agency.in_committee(unexplained)
    agency.policy(regimes=["eu"])
    id = agency.draft(unexplained)
    with refused(agency.book, "exception-needs-reason"):
        agency.submit(id)


def test_a_conflict_bars_joining_voting_and_publishing(agency):
    conflicts = agency["compliance"].independence.conflicts
    rated(agency.book, "backer")
    item = {"action": "assign", "subject": issue(agency.book, guarantor="backer"), "grade": "A(RU)"}
    voting, approved, draft = (
        make(item | WHY) for make in (agency.in_committee, agency.approved, agency.draft)
    )
    conflicts.declare("backer", "holding", user="member-1")

    for step in (
        lambda: agency["lead"].cases.edit(draft, team=["member-1"]),
        lambda: agency.submit(draft),
        lambda: agency["member-1"].cases.vote(voting, "for"),
        lambda: agency.publish(approved),
        lambda: agency["member-1"].cases.open("Mine", [item]),
    ):
        with refused(agency.book, "conflict"):
            step()
    barred = [each.name for each in agency["lead"].cases.candidates(draft) if each.cannot_sit]
    assert barred == ["member-1"]
