"""Who knows of a case, and the list that says so."""

import pytest

from ratingbook.domain.errors import Forbidden, NotFound
from tests.committee.given import berlin
from tests.given import rated

OUTSIDERS = ("outsider", "admin", "methodologist")
USES = [
    lambda book, id: book.cases.insiders(id),
    lambda book, id: book.cases.paper(id),
    lambda book, id: book.cases.readiness(id),
    lambda book, id: book.cases.candidates(id),
    lambda book, id: book.cases.draft_bond_items(id),
    lambda book, id: book.cases.draft_disclosure(id),
    lambda book, id: book.cases.edit(id, title="Mine"),
    lambda book, id: book.cases.abandon(id, reason="Mine."),
    lambda book, id: book.cases.notify(id, "bank", grounds="No.", recipients=["x"], send=True),
    lambda book, id: book.releases.preview(id),
]


def listed(agency, id):
    return [(i.name, i.reason, i.since) for i in agency["lead"].cases.insiders(id).items]


@pytest.mark.parametrize("abandoned", [False, True])
def test_to_an_outsider_it_is_just_an_unknown_id(agency, abandoned):
    id = agency.approved()
    if abandoned:
        agency["lead"].cases.abandon(id, reason="Called off.")

    for book in map(agency.__getitem__, OUTSIDERS):
        assert book.cases.list().items == book.cases.list(entity="bank").items == []
        for use in (*USES, lambda b, id: b.cases.get(id), lambda b, id: b.releases.get(id)):
            answers = set()
            for each in (id, id[:-1], "unknown"):
                with pytest.raises(NotFound) as missing:
                    use(book, each)
                answers.add(str(missing.value))
            assert len(answers) == 1


def test_after_publication_an_outsider_sees_who_sat_and_no_more(agency):
    id = agency.published(team=["helper"])

    for book in map(agency.__getitem__, OUTSIDERS):
        case = book.cases.get(id)
        assert (case.status, case.chair, case.members) == (
            "published",
            "chair",
            ["member-1", "member-2"],
        )
        assert (case.items, case.votes, case.history, case.team) == ([], [], [], [])
        seen = case.model_dump_json() + book.releases.get(id).model_dump_json()
        assert [text for text in ("What was said", "A proposal") if text in seen] == []
        assert [each.id for each in book.cases.list().items] == [id]
        for use in USES:
            with pytest.raises(Forbidden):
                use(book, id)
    assert agency["helper"].cases.get(id).minutes == "What was said."


def test_the_list_gives_each_person_why_and_since_when(agency, clock):
    id = agency.draft(team=["helper"])
    clock.set("2026-03-02T11:00")
    agency.approve(agency.submit(id).id)
    clock.set("2026-03-02T13:00")
    agency["compliance"].cases.get(id)
    clock.set("2026-03-02T14:00")
    agency["compliance"].cases.get(id)
    agency.notify(id, recipients=["outsider"], sent_at=berlin("2026-03-02T12:00"))

    assert listed(agency, id) == [
        (name, reason, berlin(f"2026-03-02T{hour}:00"))
        for name, reason, hour in (
            ("lead", "lead", 10),
            ("helper", "team", 10),
            ("chair", "chair", 11),
            ("member-1", "member", 11),
            ("member-2", "member", 11),
            ("outsider", "recipient", 12),
            ("compliance", "compliance", 13),
        )
    ]
    with pytest.raises(NotFound):  # a recipient who shares a user's name gives that user nothing
        agency["outsider"].cases.get(id)


@pytest.mark.parametrize("look", [*USES[:6], *USES[7::2], lambda book, id: book.cases.list()])
def test_every_way_that_compliance_can_look_is_recorded(agency, look):
    id = agency.approved()
    [item] = agency["compliance"].deadlines.due(kind="publication").items
    assert (item.case, item.subject, item.detail) == (id, None, None)
    assert "compliance" not in [name for name, *_ in listed(agency, id)]

    look(agency["compliance"], id)

    assert listed(agency, id)[-1][:2] == ("compliance", "compliance")


def test_an_earlier_rounds_member_keeps_access_and_a_former_helper_only_their_place(agency, clock):
    id = agency.in_committee(team=["helper"])
    clock.set("2026-03-02T11:00")
    agency["lead"].cases.edit(id, team=[])
    agency.submit(id, ["lead", "member-2"])

    insiders = {each.name: each.until for each in agency["member-1"].cases.insiders(id).items}
    assert (insiders["member-1"], insiders["helper"]) == (None, clock.now)
    assert agency["helper"].cases.list().items == []


def test_lists_are_paged_filtered_and_say_whose_turn_it_is(agency_on_both, clock):
    agency = agency_on_both
    rated(agency.book, "firm")
    draft = agency.draft({"rating": "firm"})
    clock.set("2026-03-02T11:00")
    voting = [agency.in_committee() for _ in range(3)]  # at one instant
    agency.vote(voting[0], ["member-1"])
    agency.vote(voting[1])

    def ids(name, **query):
        return [each.id for each in agency[name].cases.list(**query).items]

    first = agency["lead"].cases.list(limit=2)
    paged = [each.id for each in first.items] + ids("lead", limit=2, cursor=first.next)
    assert (set(paged[:3]), paged[3:]) == (set(voting), [draft])
    assert ids("lead", status="draft") == ids("lead", rating="firm") == [draft]
    assert ids("lead", waiting_for_me=True) == [draft]
    assert ids("member-1", waiting_for_me=True) == [voting[2]]
    assert set(ids("chair", waiting_for_me=True)) == set(voting)
