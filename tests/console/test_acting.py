import pytest

from tests.clock import day
from tests.given import WHY, actions, bond, rated

BANK = "/ratings/bank.acra-national"


@pytest.fixture
def bank(plain):
    return rated(plain, on=day(-10), outlook="stable").id


def test_an_entity_is_registered_and_rated_by_the_signed_in_analyst(analyst, plain):
    form = analyst.open("/subjects").follow("Register an entity")
    refused = form.press("Register", id="a/b ?", name="Invented", kind="bank", lei="123")
    assert "not a valid LEI" in refused.beside("lei")
    subject = refused.press("Register", lei="")
    done = subject.follow("Assign a rating").record(WHY, grade="A(RU)", estimate="yes")
    (rating,) = plain.ratings.list().items
    assert (rating.subject, rating.estimate, rating.analyst) == ("a/b ?", True, "analyst-9")
    assert done.path == f"/ratings/{rating.id}"


@pytest.mark.parametrize(
    ("action", "typed", "expected"),
    [
        ("Revise", {"grade": "A-(RU)", "sca": "bbb"}, {"grade": "A-(RU)", "sca": "bbb"}),
        (
            "Affirm",
            {"solicited": "no", "on": day(-2)},
            {"solicited": False, "last_action_on": day(-2)},
        ),
        ("Outlook", {"outlook": "negative"}, {"outlook": "negative"}),
        (
            "Watch",
            {"direction": "positive", "decision_by": day(30)},
            {"watch": {"direction": "positive", "decision_by": day(30)}},
        ),
        ("Default", {"grade": "SD(RU)"}, {"grade": "SD(RU)"}),
        ("Withdraw", {"reason": "repaid"}, {"withdrawal_reason": "repaid"}),
    ],
)
def test_each_action_is_taken_from_the_ratings_page(analyst, plain, bank, action, typed, expected):
    done = analyst.open(BANK).follow(action).record(WHY | typed)
    assert "The action is recorded" in done.text
    assert plain.ratings.get(bank).model_dump(include={*expected}) == expected


def test_the_form_says_that_an_outlook_left_blank_is_kept(analyst, plain, bank):
    form = analyst.open(f"{BANK}/actions/affirm")
    assert form.all("//select[@name='outlook']/option[@value='']") == ["Keep stable"]
    form.record(WHY)
    assert (actions(plain, bank)[-1], plain.ratings.get(bank).outlook) == ("affirm", "stable")


def test_a_withdrawn_rating_offers_only_to_be_assigned_again(analyst, plain, bank):
    plain.actions.withdraw(bank, "other", **WHY)
    page = analyst.open(BANK)
    assert page.all("//a[contains(@href, '/actions/')]") == ["Assign"]
    page.follow("Assign").record(WHY, grade="B(RU)")
    assert actions(plain, bank) == ["assign", "withdraw", "assign"]


def test_a_refusal_appears_in_place_and_keeps_what_was_typed(analyst, plain, bank):
    typed = {"direction": "negative", "decision_by": str(day(29)), "rationale": "One.\nTwo."}
    refused = analyst.open(f"{BANK}/actions/watch").record(typed)
    assert "Rule watch-period" in refused.alert
    assert typed.items() <= refused.values.items()
    assert refused.record(rationale="").beside("rationale") == "Is required"
    assert actions(plain, bank) == ["assign"]


def test_switching_to_another_action_keeps_what_was_typed_and_records_nothing(analyst, plain, bank):
    revising = analyst.open(f"{BANK}/actions/affirm").press("Revise", WHY)
    assert (revising.path, revising.values["rationale"]) == (
        f"{BANK}/actions/revise",
        WHY["rationale"],
    )
    assert actions(plain, bank) == ["assign"]


def test_a_form_sent_twice_acts_once_and_both_get_the_same_page(analyst, plain, bank):
    issue = bond(plain).id
    form = analyst.open(f"/ratings/{issue}/actions/revise")
    form = form.press("Calculate", {"acra-issue.instrument.class": "subordinated"})
    asked = form.press("Continue", WHY)
    for _ in range(2):
        assert "The action is recorded" in asked.press("Confirm").text
    assert actions(plain, issue) == ["assign", "revise"]


def test_a_stale_page_is_refused_until_its_user_has_caught_up(analyst, plain, bank):
    form = analyst.open(f"{BANK}/actions/revise")
    plain.actions.revise(bank, "BB(RU)", **WHY)
    refused = form.record(WHY, grade="AA(RU)")
    assert "holder last changed it" in refused.alert
    assert "unseen-decision" in refused.record().alert
    caught_up = refused.press("I have read it")
    assert plain.ratings.get(bank).grade == "BB(RU)"
    caught_up.record()
    assert plain.ratings.get(bank).grade == "AA(RU)"


def test_an_issuers_bonds_are_settled_in_one_batch_or_not_at_all(analyst, plain, bank):
    ids = [bond(plain, id).id for id in ("first", "second", "third")]
    plain.actions.revise(bank, "BBB(RU)", **WHY)
    form = analyst.open(BANK).follow("Review 3 ratings together")
    assert {form.values[f"grade:{id}"] for id in ids} == {"BBB(RU)"}
    refused = form.record(WHY | {f"grade:{ids[1]}": "A(RU)", f"take:{ids[2]}": None})
    assert "deviation-needs-reason" in refused.alert
    assert actions(plain, ids[0]) == ["assign"]
    asked = refused.press("Continue", {f"deviation:{ids[1]}": "Cash is set aside."})
    for _ in range(2):
        assert not asked.press("Confirm", exception="The cash is ring-fenced.").alert
    assert [actions(plain, id)[1:] for id in ids] == [["revise"], ["affirm"], []]


def test_compliance_replaces_an_action_from_a_form_that_holds_the_original(console, plain, bank):
    issue = bond(plain, grade="eA(RU)", on=day(-9), approver="Committee").id
    form = console.user("compliance").open(f"/ratings/{issue}").follow("Replace event 1")
    asked = form.record(grade="A-(RU)", deviation="Weak terms.", correction="Mistyped.")
    assert "backdated" in asked.alert
    assert asked.beside("exception") == "Is required"
    asked.record(exception="The minutes came late.")
    _, correction = plain.ratings.history(issue).items
    mended = correction.replacement
    assert (mended.symbol, mended.on, mended.approver) == ("eA-(RU)", day(-9), "Committee")
    assert (correction.rationale, mended.rationale) == ("Mistyped.", WHY["rationale"])


def test_voiding_a_ratings_only_action_leaves_a_page_from_which_to_undo_it(console, plain, bank):
    page = console.user("compliance").open(BANK)
    gone = page.follow("Void event 1").record(reason="Another bank's.")
    assert plain.ratings.list().items == []
    gone.follow("Void event 2").record(reason="It was right.")
    assert plain.ratings.get(bank).grade == "A(RU)"


def test_a_stale_correction_of_details_undoes_no_newer_one(console, plain, bank):
    form = console.user("compliance").open("/subject?id=bank").follow("Correct the details")
    plain.subjects.correct("bank", reason="Renamed.", name="Newer name")
    form.press("Record", country="RU", timezone="Asia/Almaty", reason="It was missing.")
    subject = plain.subjects.get("bank")
    assert (subject.name, subject.country, subject.timezone) == ("Newer name", "RU", "Asia/Almaty")


def test_a_methodologist_takes_a_version_from_proposal_to_adoption(console, plain, bank):
    issue, home = bond(plain).id, "/methodologies/acra-issue"
    methodologist = console.user("methodologist")
    form = methodologist.open(home).follow("Propose a version")
    typed = {"version": "2", "reason": "New evidence.", "material": "yes"}
    refused = form.press("Propose", typed, upload=("changes.yaml", b"no_such_table: 1"))
    assert "no_such_table" in refused.alert
    assert refused.values["more"] == "no_such_table: 1"
    version = refused.press("Propose", more="")
    comment = version.follow("Record a comment")
    comment.press("Record", author="A trade body", text="Too strict.")
    assert (
        "sent already" in comment.press("Record", author="A trade body", text="Too strict.").alert
    )
    version.follow("Adopt").press("Adopt")
    adopted = plain.methodologies.get("acra-issue").versions[-1]
    assert (adopted.in_force, len(adopted.comments)) == (True, 1)
    assert "0 of 1 Done" in methodologist.open(home).follow("Re-rating").text
    assessing = console.user("analyst").open(f"/ratings/{issue}").follow("Assess")
    assessing.record(WHY, needs_review="no")
    assert "1 of 1 Done" in methodologist.open(home).follow("Re-rating").text


def test_an_own_methodology_is_registered_and_its_other_steps_recorded(console, plain, bank):
    admin = console.user("admin")
    home = admin.open("/register-methodology").press("Register", id="own", title="Our own")
    version = home.follow("Propose a version").press(
        "Propose", version="2", reason="A.", material="no"
    )
    version.follow("Abandon").press("Abandon", reason="B.")
    home.follow("Request a review").press("Request", ground="breach_of_law", reason="C.")
    error = home.follow("Report an error").press("Add to Ratings")
    error.press("Report", {"ratings.0": "bank"}, reason="D.")
    own = plain.methodologies.get("own")
    assert [entry.rationale for entry in own.history[1:]] == ["A.", "B.", "C.", "D."]
    assert own.notices[-1].ratings == [bank]


def test_a_change_of_debt_structure_opens_an_item_on_the_bond(analyst, plain, bank):
    bond(plain)
    analyst.open("/subject?id=bank").follow("Debt structure changed").press("Record", WHY)
    assert plain.deadlines.count()["dependency"] == 1
