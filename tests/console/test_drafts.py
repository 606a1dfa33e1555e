import pytest

from tests.clock import day
from tests.given import WHY, actions, bond, rated, rated_issue

BOND = "/ratings/bond.acra-national/actions"
CLASS = "acra-issue.instrument.class"


@pytest.fixture
def issue(plain):
    rated(plain)
    return bond(plain).id


def test_a_draft_is_private_to_its_user_and_no_part_of_the_record(book, clock):
    mine, admin = book.acting_as("analyst-1", "analyst"), book.acting_as("admin-1", "admin")
    before = book.record.checkpoint()
    for key, text in (("a", "First."), ("b", "Other."), ("a", "Second\0.")):
        clock.advance(minutes=1)
        mine.drafts.save(key, title=key, address="/", fields={"rationale": text})

    assert [each.key for each in mine.drafts.list()] == ["a", "b"]
    assert (admin.drafts.list(), admin.drafts.get("a"), book.drafts.list()) == ([], None, [])
    admin.drafts.discard("a")
    assert mine.drafts.get("a").fields == {"rationale": "Second\0."}
    assert (book.record.checkpoint(), book.record.verify().ok) == (before, True)
    mine.drafts.discard("a")
    assert [each.key for each in mine.drafts.list()] == ["b"]


def test_entries_survive_a_way_through_an_action_that_lacks_their_fields(analyst, plain, issue):
    watch = analyst.open(f"{BOND}/affirm").press("Watch", WHY | {CLASS: "subordinated"})
    assert "not part of this action" in watch.text
    revise = watch.press("Revise", direction="negative")
    assert (revise.values[CLASS], revise.values["methodology"]) == ("subordinated", "acra-issue")
    assert revise.press("Watch").values["direction"] == "negative"
    revise.record()
    assert plain.ratings.situation(issue).inputs["instrument"] == {"class": "subordinated"}


def test_a_form_reached_from_another_action_starts_from_the_last_decision(analyst, issue):
    affirm = analyst.open(f"{BOND}/watch").press("Affirm")
    assert affirm.values[CLASS] == "senior_unsecured"
    assert not affirm.press("Revise").alert
    assert not analyst.open("/").all("//*[@id='drafts']"), "looking around is no draft"


def test_a_draft_waits_for_its_user_alone_until_it_is_recorded(console, analyst, plain, issue):
    analyst.open(f"{BOND}/revise").press("Save as a draft", WHY | {CLASS: "subordinated"})
    other = console.user("admin")
    assert other.open(f"{BOND}/revise").values["rationale"] == ""
    assert "Revise: " not in other.open("/").text
    form = analyst.open("/").follow("Revise: Invented bond")
    assert "This is your draft" in form.text
    assert (form.values["rationale"], form.values[CLASS]) == (WHY["rationale"], "subordinated")
    assert actions(plain, issue) == ["assign"]
    form.record()
    assert actions(plain, issue) == ["assign", "revise"]
    assert analyst.open(f"{BOND}/revise").values["rationale"] == ""


def test_a_draft_is_discarded_from_its_form_or_from_today(analyst, issue):
    saved = analyst.open(f"{BOND}/affirm").press("Save as a draft", WHY)
    assert saved.press("Discard the draft").values["rationale"] == ""
    saved.press("Save as a draft")
    assert not analyst.open("/").press("Discard").all("//*[@id='drafts']")


def test_a_draft_older_than_the_last_decision_does_not_overwrite_it(analyst, plain, issue):
    analyst.open(f"{BOND}/withdraw").press("Save as a draft", WHY, reason="repaid")
    plain.actions.affirm(issue, **WHY)
    assert "unseen-decision" in analyst.open(f"{BOND}/withdraw").record().alert


def test_a_lapsed_session_hands_back_what_was_typed_and_records_nothing(
    analyst, plain, issue, clock
):
    form = analyst.open(f"{BOND}/watch")
    clock.advance(hours=13)
    typed = {"rationale": 'One.\n"Two".', "direction": "negative", "decision_by": str(day(45))}
    kept = form.press("Continue", typed).press("I have signed in")
    assert "Your session has ended" in kept.text
    analyst.open("/sign-in").press("Sign in", token=analyst.issued.token)
    again = kept.press("I have signed in").press("Back to the form")
    assert typed.items() <= again.values.items()
    assert actions(plain, issue) == ["assign"]
    again.record()
    assert actions(plain, issue) == ["assign", "watch"]


def test_a_form_from_another_site_is_not_offered_back(analyst, issue):
    sent = analyst.open(f"{BOND}/affirm").values | {"csrf": "guessed"}
    answer = analyst.client.post(
        f"{BOND}/affirm", data=sent, headers={"Sec-Fetch-Site": "same-site"}
    )
    assert answer.status_code == 403


def test_a_review_of_several_ratings_keeps_a_draft_and_takes_in_new_rows(analyst, plain):
    bank = rated(plain).id
    first, second = (rated_issue(plain, id).id for id in ("first", "second"))
    plain.actions.revise(bank, "A-(RU)", **WHY)
    typed = WHY | {f"take:{first}": None, f"grade:{second}": "BBB(RU)"}
    analyst.open(f"/ratings/{bank}/follow-up").press("Save as a draft", typed)
    third = rated_issue(plain, "third", grade="A-(RU)").id
    plain.actions.revise(bank, "BBB+(RU)", **WHY)

    form = analyst.open("/").follow("Review together: Invented bank")
    assert form.values["rationale"] == WHY["rationale"]
    form.press("Continue", {f"grade:{second}": "BBB-(RU)"})  # and never confirmed
    assert not analyst.open(form.path).record().alert
    grades = [plain.ratings.get(id).grade for id in (first, second, third)]
    assert grades == ["A(RU)", "BBB-(RU)", "BBB+(RU)"]
    assert not analyst.open("/").all("//*[@id='drafts']")


def test_a_drafted_review_does_not_overwrite_a_later_decision(analyst, plain):
    bank, issue = rated(plain).id, rated_issue(plain).id
    plain.actions.revise(bank, "A-(RU)", **WHY)
    form = analyst.open(f"/ratings/{bank}/follow-up").press("Save as a draft", WHY)
    plain.actions.watch(issue, "negative", decision_by=day(40), **WHY)
    refused = analyst.open(form.path).record()
    assert "unseen-decision" in refused.alert
    refused.press("I have read it").record()
    assert plain.ratings.get(issue).grade == "A-(RU)"
