"""Conflicts of interest, as direct actions and the register meet them."""

import pytest

from ratingbook.domain.errors import Forbidden, InvalidInput, NotFound
from tests.clock import day
from tests.given import WHY, due, entity, issue, rated, refused


def declare(who, entity="bank", kind="holding", user="analyst-1", **more):
    return who.independence.conflicts.declare(entity, kind, user=user, **more)


def test_a_person_cannot_act_from_its_first_day_through_its_last(book, staff, clock):
    rated(book)
    declare(staff.analyst, since=day(1), until=day(3))
    staff.analyst.actions.affirm("bank", **WHY)
    for offset in (1, 3):
        clock.set(day(offset))
        with refused(book, "conflict"):
            staff.analyst.actions.affirm("bank", **WHY)
        with refused(book, "conflict"):
            staff.analyst.actions.withdraw("bank", "other", **WHY)
    clock.set(day(4))
    with refused(book, "conflict"):
        staff.analyst.actions.affirm("bank", on=day(3), **WHY)
    assert staff.analyst.actions.affirm("bank", **WHY).last_action_on == day(4)


def test_dating_an_action_before_the_conflict_does_not_get_round_it(book, staff):
    rated(book, on=day(-3))
    declare(staff.analyst)
    with refused(book, "conflict"):
        staff.analyst.actions.affirm("bank", on=day(-1), **WHY)


@pytest.mark.parametrize("party", ["bank", "guarantor", "parent"])
def test_it_covers_an_issues_issuer_guarantor_and_parent_and_no_other_entity(book, staff, party):
    for id in ("bank", "guarantor", "parent", "other"):
        entity(book, id)
    issue(book, guarantor="guarantor", parent="parent")
    declare(staff.compliance, party)
    batch = [
        {"action": "assign", "subject": id, "grade": "A(RU)", **WHY} for id in ("other", "bond")
    ]
    with refused(book, "conflict") as refusal:
        staff.analyst.actions.batch(batch)
    assert refusal.value.problem.startswith("Action 2 of 2")
    with refused(book, "conflict"):
        staff.analyst.actions.preview(batch)
    assert len(staff.colleague.actions.batch(batch)) == 2


def test_a_refusal_gives_its_grounds_only_to_the_person_and_compliance(book, staff):
    rated(book)
    declare(staff.analyst, kind="gift")
    told = {}
    for who in (staff.analyst, staff.colleague, staff.admin, book):
        with refused(book, "conflict") as refusal:
            who.actions.affirm(
                "bank", approver=None if who is staff.analyst else "analyst-1", **WHY
            )
        told[who.actor.name] = "gift" in str(refusal.value)
    assert told == {"analyst-1": True, "analyst-2": False, "admin-1": False, "holder": True}


def test_the_agencys_own_leaves_only_a_withdrawal_unless_it_is_only_disclosed(book, staff):
    rated(book)
    declare(staff.compliance, kind="board", user=None, disclose_only=True)
    staff.analyst.actions.affirm("bank", **WHY)
    declare(staff.compliance, kind="board", user=None)
    for who in (staff.analyst, staff.admin, book):
        with refused(book, "conflict"):
            who.actions.outlook("bank", "negative", **WHY)
    assert staff.analyst.actions.withdraw("bank", "other", **WHY).status == "withdrawn"


def test_only_compliance_declares_for_another_or_for_the_agency(book, staff):
    entity(book)
    for who in (staff.colleague, staff.admin):
        for user in ("analyst-1", None):
            with pytest.raises(Forbidden):
                declare(who, user=user)
        assert declare(who, user=who.actor.name).user == who.actor.name


def test_only_compliance_and_the_person_see_it(book, staff):
    rated(staff.analyst)
    id = declare(staff.compliance).id
    for who in (staff.analyst, staff.compliance):
        assert [each.id for each in who.independence.conflicts.list().items] == [id]
    for who in (staff.colleague, staff.admin, book.acting_as_any_reader()):
        assert who.independence.conflicts.list().items == []
        with pytest.raises(NotFound) as hidden:
            who.independence.conflicts.get(id)
        with pytest.raises(NotFound) as unknown:
            who.independence.conflicts.get("unknown")
        assert str(hidden.value) == str(unknown.value)
    for who in (staff.analyst, staff.colleague, staff.admin):
        assert who.deadlines.count()["conflict"] == 0
    assert "conflict" not in book.notifications.feed().model_dump_json()


def test_it_opens_an_item_for_each_live_rating_that_the_person_decided(book, staff, clock):
    rated(staff.analyst)
    for id, who in (("own", staff.analyst), ("gone", staff.analyst), ("other", staff.colleague)):
        who.actions.assign(issue(book, id), "A(RU)", **WHY)
    book.actions.withdraw("gone", "repaid", **WHY)
    declare(staff.analyst)
    today = str(day(0))
    assert due(staff.compliance, "conflict") == [("bank", today, False), ("own", today, False)]
    assert due(staff.compliance, "conflict", as_of=day(-1)) == []
    clock.set(day(1))
    book.actions.withdraw("own", "other", **WHY)
    assert due(staff.compliance, "conflict") == [("bank", today, True), ("own", today, True)]


def test_the_agencys_own_opens_an_item_for_every_live_rating(book, staff):
    rated(staff.colleague)
    declare(staff.compliance, user=None, disclose_only=True)
    assert [subject for subject, *_ in due(staff.compliance, "conflict")] == ["bank"]


@pytest.mark.parametrize(("until", "items"), [(-3, 0), (-2, 1)])
def test_one_that_was_over_before_the_decision_opens_none(book, staff, until, items):
    rated(staff.analyst, on=day(-2))
    declare(staff.analyst, since=day(-30), until=day(until))
    assert len(due(staff.compliance, "conflict")) == items


def test_one_that_begins_later_opens_its_items_then(book, staff, clock):
    entity(book)
    declare(staff.analyst, since=day(10))
    clock.set(day(9))
    staff.analyst.actions.assign("bank", "A(RU)", **WHY)
    assert due(staff.compliance, "conflict") == []
    clock.set(day(10))
    assert due(staff.compliance, "conflict") == [("bank", str(day(10)), False)]


def test_a_finding_ends_the_item_and_the_register_shows_when_it_was_acted_on(book, staff, clock):
    rated(staff.analyst)
    rated(book, "other")
    id, register = declare(staff.analyst).id, staff.compliance.independence.conflicts
    finding = {"outcome": "review", "reason": "Held at the time."}
    with refused(book, "finding-is-owed"):
        register.record_finding(id, "other", **finding)
    clock.set(day(1))
    staff.colleague.actions.affirm("bank", **WHY)
    assert register.record_finding(id, "bank", **finding).ratings[0].finding.acted_on is None
    assert due(staff.compliance, "conflict") == []
    assert len(due(staff.compliance, "conflict", as_of=day(0))) == 1
    with refused(book, "finding-is-owed"):
        register.record_finding(id, "bank", **finding)
    clock.set(day(2))
    staff.colleague.actions.affirm("bank", **WHY)
    assert register.get(id).ratings[0].finding.acted_on == day(2)


def test_compliance_ends_it_or_cancels_it_but_never_their_own(book, staff, clock):
    rated(staff.analyst)
    id = declare(staff.analyst).id
    for who in (staff.analyst, staff.admin, book.acting_as("analyst-1", ["analyst", "compliance"])):
        with pytest.raises(Forbidden):
            who.independence.conflicts.end(id, until=day(0), reason="Sold.")
        with pytest.raises(Forbidden):
            who.independence.conflicts.record_finding(id, "bank", outcome="stands", reason="Fine.")
    assert staff.compliance.independence.conflicts.end(id, until=day(0), reason="Sold.").in_force
    assert len(due(staff.compliance, "conflict")) == 1
    staff.compliance.independence.conflicts.end(id, until=day(-1), reason="Never held.")
    assert due(staff.compliance, "conflict") == []
    staff.analyst.actions.affirm("bank", **WHY)
    book.record.rebuild()
    assert book.record.verify().ok


@pytest.mark.parametrize(
    ("given", "error", "words"),
    [
        ({"entity": "bnak"}, NotFound, "Did you mean bank"),
        ({"entity": "bond"}, InvalidInput, "Name its issuer, bank"),
        ({"user": "analyst-7"}, NotFound, "Did you mean analyst"),
        ({"kind": "shares"}, InvalidInput, "holding"),
        ({"until": day(-1)}, InvalidInput, "must not be before"),
        ({"disclose_only": True}, InvalidInput, "must stand aside"),
        ({"user": None, "disclosure": "Text."}, InvalidInput, "only with `disclose_only`"),
    ],
)
@pytest.mark.parametrize("db", ["sqlite"], indirect=True)
def test_a_bad_declaration_says_what_is_wrong(book, staff, given, error, words):
    issue(book, issuer=entity(book))
    with pytest.raises(error, match=words):
        declare(staff.compliance, **given)
    assert book.independence.conflicts.list().items == []
