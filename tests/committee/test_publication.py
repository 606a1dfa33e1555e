"""Publication records what the committee saw, or is refused as stale; at once, or on schedule."""

from datetime import date, timedelta

import pytest

from ratingbook.domain.errors import Forbidden
from tests.committee.given import berlin, revise
from tests.given import WHY, adopt, bond, due, entity, issue, rated, rated_issue, refused

AFFIRM_BOND = {"rating": "bond", "action": "affirm", **WHY}
REWORDED = {"rationale": "In other words."}
NOON = berlin("2026-03-03T12:00")


def scheduled(agency, *items, at=NOON):
    return agency["lead"].cases.schedule(agency.approved(*items), at).id


@pytest.mark.parametrize(
    "meanwhile",
    [
        lambda book: book.actions.affirm("bond", **WHY),
        lambda book: book.record.correct("bond", event=1, reason="A slip.", changes=REWORDED),
        lambda book: book.actions.revise("bank", "A+(RU)", **WHY),
        lambda book: book.actions.affirm("bank", sca="bbb", **WHY),
        lambda book: book.actions.withdraw("bank", "other", **WHY),
        lambda book: adopt(book, material=False),
        lambda book: book.subjects.correct("bond", reason="Missed.", guarantor=entity(book, "g")),
    ],
)
def test_a_case_is_stale_once_what_it_rests_on_has_changed(agency, meanwhile):
    bond(agency.book)
    id = agency.approved(AFFIRM_BOND)
    meanwhile(agency.book)

    with refused(agency.book, "case-stale"):
        agency.publish(id)
    assert [each.rule for each in agency["lead"].cases.readiness(id).obstacles] == ["case-stale"]
    assert agency["chair"].cases.paper(id).items[0].summary == "Affirmed at A(RU)."


def test_what_leaves_its_grades_alone_does_not_make_it_stale(agency, clock):
    book = agency.book
    bond(book)
    id = agency.approved(AFFIRM_BOND)
    book.actions.affirm("bank", outlook="negative", **WHY)
    book.ratings.reassign("helper", reason="Cover.", rating="bond")
    book.subjects.change_debt_structure("bank", **WHY)
    book.methodologies.propose("acra-issue", "2", reason="Evidence.", material=True)
    clock.set("2027-04-01T10:00")
    book.deadlines.sweep()

    assert agency.publish(id).status == "published"


@pytest.mark.parametrize(("days", "stale"), [(180, False), (181, True)])
def test_an_expiry_makes_it_stale_swept_or_not(agency, clock, days, stale):
    rated_issue(agency.book, expected=True)
    id = agency.approved(AFFIRM_BOND)
    at = clock.now + timedelta(days=days)

    if stale:
        with refused(agency.book, "case-stale"):
            agency["lead"].cases.schedule(id, at)
    clock.set(at)
    obstacles = agency["lead"].cases.readiness(id).obstacles
    assert [each.rule for each in obstacles] == ["case-stale"] * stale


def test_of_two_cases_on_one_rating_the_later_to_publish_is_stale(agency):
    assign = {"action": "assign", "subject": issue(agency.book), "grade": "A(RU)", **WHY}
    first, second = agency.approved(assign), agency.approved(assign | {"grade": "B(RU)"})
    agency.publish(second)

    with refused(agency.book, "case-stale"):
        agency.publish(first)
    assert agency["lead"].cases.paper(first).items[0].summary == "Assigned A(RU)."


def test_an_exception_that_the_committee_did_not_see_makes_it_stale(agency):
    rated(agency.book, "land", "sovereign", "BB(RU)")
    national = agency.book.actions.assign("land", "A(RU)", currency="national", **WHY).id
    id = agency.approved(revise("land.acra-national", "BBB(RU)"))
    agency.book.actions.revise(national, "BB(RU)", **WHY)

    with refused(agency.book, "case-stale"):
        agency.publish(id)


def test_an_issuer_and_its_bonds_move_together_on_the_frozen_calculations(agency, clock):
    book, lead = agency.book, agency["lead"].cases
    bond(book)
    rated_issue(book, "plain", grade="A-(RU)")
    rated_issue(book, "secret", estimate=True)
    id = agency.draft()
    left = ["bond.acra-national", "plain.acra-national", "secret.acra-national"]
    assert lead.paper(id).items[0].preview.follow_ups == left

    items = lead.draft_bond_items(id)
    assert [item["grade"] for item in items] == ["BBB(RU)", "BBB-(RU)"]
    lead.edit(id, items=[revise(), *items])
    assert lead.draft_bond_items(id) == []
    agency.approve(agency.submit(id).id)
    [seen] = agency["member-1"].cases.paper(id, offset=1, limit=1).items
    clock.set("2026-03-05T10:00")
    agency.publish(id)

    assert (seen.number, seen.preview.notches, len(seen.history)) == (2, -3, 1)
    assert [(c.path, c.before, c.after) for c in seen.changed_inputs] == [
        ("issuer.rating", "A(RU)", "BBB(RU)")
    ]
    assert book.ratings.explain("bond").basis == seen.preview.basis
    assert [subject for subject, *_ in due(book, "dependency")] == ["secret"]


def test_a_watchs_date_moves_by_the_days_since_submission(agency, clock):
    rated_issue(agency.book)
    watch = {"action": "watch", "direction": "negative", "decision_by": "2026-04-01", **WHY}
    id = agency.draft(watch | {"rating": "bank"})
    lead = agency["lead"].cases
    lead.edit(id, items=[watch | {"rating": "bank"}, *lead.draft_bond_items(id)])
    agency.approve(agency.submit(id).id)
    clock.set("2026-03-05T10:00")
    agency.publish(id)

    dates = [action.decision_by for action in agency.book.releases.get(id).actions]
    assert dates == [date(2026, 4, 4)] * 2
    assert agency.book.ratings.get("bank").watch.decision_by == date(2026, 4, 4)


def test_an_approved_case_is_due_five_days_later_for_its_insiders(agency, clock):
    id = agency.approved()
    assert due(agency["member-1"], "publication") == [("bank", "2026-03-07", False)]
    assert due(agency["outsider"], "publication") == due(agency["admin"], "publication") == []
    clock.set("2026-03-08T10:00")
    assert due(agency["lead"], "publication") == [("bank", "2026-03-07", True)]
    assert agency.book.deadlines.sweep().flagged == 0

    clock.set("2026-03-09T10:00")
    agency.publish(id)
    assert due(agency["lead"], "publication") == []
    assert due(agency["lead"], "publication", as_of="2026-03-07") == [("bank", "2026-03-07", False)]


def test_a_schedule_is_for_the_future_and_is_kept_to_the_instant(agency_on_both, clock):
    agency = agency_on_both
    id = scheduled(agency, at=NOON + timedelta(days=1))
    with refused(agency.book, "schedule-time"):
        agency["lead"].cases.schedule(id, clock.now)
    agency["chair"].cases.schedule(id, NOON)
    with pytest.raises(Forbidden):
        agency["lead"].cases.publish_due()

    clock.set(NOON - timedelta(microseconds=1))
    assert agency["admin"].cases.publish_due() == []
    clock.set(NOON)
    assert agency["admin"].cases.publish_due() == [id]
    assert agency["admin"].cases.publish_due() == []
    assert agency.book.ratings.history("bank").items[-1].actor == "lead"


@pytest.mark.parametrize(("late", "status"), [(3600, "published"), (3601, "approved")])
def test_a_sweep_publishes_it_unless_over_an_hour_has_passed(agency, clock, late, status):
    id = scheduled(agency)
    clock.set(NOON + timedelta(seconds=late))
    agency["admin"].deadlines.sweep()

    case = agency["lead"].cases.get(id)
    assert (case.status, case.scheduled_for) == (status, None)
    assert ("within 60 minutes" in (case.held or "")) == (status == "approved")


def test_a_stale_case_is_held_loudly_and_keeps_no_other_waiting(agency, clock):
    rated(agency.book, "firm")
    stale, fresh = scheduled(agency), scheduled(agency, revise("firm"))
    agency.book.actions.affirm("bank", **WHY)
    assert agency["chair"].cases.list(waiting_for_me=True).items == []
    clock.set(NOON)

    assert agency.book.cases.publish_due() == [fresh]

    [case] = agency["chair"].cases.list(waiting_for_me=True).items
    assert (case.id, case.status, agency.grade()) == (stale, "approved", "A(RU)")
    assert "bank.acra-national has had an action" in case.held
    assert case.held in agency["lead"].deadlines.due(kind="publication").items[0].detail


def test_why_a_case_was_held_tells_nobody_of_a_conflict(agency, clock):
    id = scheduled(agency)
    agency["compliance"].independence.conflicts.declare("bank", "holding", user="member-1")
    clock.set(NOON)
    agency.book.cases.publish_due()

    held = agency["lead"].cases.get(id).held
    assert "member-1" in held
    assert "holding" not in held
