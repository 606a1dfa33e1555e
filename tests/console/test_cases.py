"""Cases in the console, used as a browser without scripts would use them."""

import pytest

from tests.committee.given import DISCLOSURE, REGULATED, Agency, revise
from tests.console.reader import Screen
from tests.given import bond, entity, rated, rated_issue

REVISE = "/ratings/bank.acra-national/actions/revise"
DOWNGRADE = {"grade": "BBB(RU)", "rationale": "Capital fell."}


@pytest.fixture
def agency(plain):
    agency = Agency(plain)
    agency.hire()
    rated(plain)
    return agency


@pytest.fixture
def open_as(console, agency):
    """Open an address as one of the agency's users."""
    readers = {}

    def open(name, path):
        if name not in readers:
            readers[name] = console.stranger()
            token = agency.book.users.issue_token(name).token
            readers[name].open("/sign-in").press("Sign in", token=token)
        return readers[name].open(path)

    return open


def click(screen, label):
    """Press a button that is a form of its own."""
    (button,) = screen.tree.xpath(f'//button[normalize-space()="{label}" or @aria-label="{label}"]')
    form = next(button.iterancestors("form"))
    sent = dict(form.form_values()) | {button.get("name", "-"): button.get("value", "")}
    return Screen(screen.client, screen.client.post(form.action, data=sent))


def only_case(agency):
    (found,) = agency.book.cases.list().items
    return agency["lead"].cases.get(found.id)


def test_an_action_goes_to_a_case_once_and_its_bonds_follow_in_one_move(agency, open_as, plain):
    bond(plain)
    bond(plain, "other")
    form = open_as("lead", REVISE)
    page = form.press("Put to committee", DOWNGRADE)
    assert "sent already" in form.press("Put to committee", DOWNGRADE).alert
    assert "opens 2 follow-ups" in page.text
    click(page, "Add the issuer's 2 bonds")
    page = click(page, "Add the issuer's 2 bonds")  # a double click
    assert page.all("//*[@id='actions']//strong") == ["A(RU) to BBB(RU), 3 notches down"] * 3
    assert agency.grade() == "A(RU)"
    click(page, "Remove the action on Invented bond")
    click(page, "Remove the action on Invented bond")
    assert only_case(agency).ratings == ["bank.acra-national", "other.acra-national"]


def test_one_form_fills_in_what_each_action_lacks_and_nothing_else(agency, open_as, plain):
    rated_issue(plain, "unsolicited", solicited=False)
    bond(plain, "calculated")
    agency.policy(regimes=["eu"])
    texts = DISCLOSURE | {"participation": False, "access": False}
    case = agency.draft(revise(exception="Its own."), disclosure=texts)
    page = click(open_as("lead", f"/cases/{case}"), "Add the issuer's 2 bonds")
    assert "of 3: This needs a reason" in page.text
    assert "Nothing in the batch" not in page.text  # the bonds were added
    form = page.follow("fill in all the actions")
    assert "For 2 of 3. Whether the rating was asked for." in form.text
    assert "The rating is under no methodology. 1 action" in form.text
    assert "Nothing is filled in" in form.press("Save").alert
    form = page.follow("Fill in all the actions")
    page = form.press("Save", solicited="yes", exception="Shared.")
    assert not page.all("//*[@id='obstacles']")
    items = only_case(agency).items
    assert {each["rating"]: (each.get("solicited"), each.get("exception")) for each in items} == {
        "bank": (True, "Its own."),
        "unsolicited.acra-national": (None, "Shared."),
        "calculated.acra-national": (True, None),
    }
    page = page.follow("Fill in all the actions").press("Save", issuer_paid="no")
    assert [each["issuer_paid"] for each in only_case(agency).items] == [False] * 3
    assert "No action lacks anything." in page.follow("Fill in all the actions").text


def test_filling_in_reaches_no_unseen_action_and_voids_no_vote(agency, open_as, plain):
    bond(plain)
    case = agency.draft(revise())
    form = open_as("lead", f"/cases/{case}/fill")
    click(open_as("lead", f"/cases/{case}"), "Add the issuer's bond")
    refused = form.press("Save", solicited="yes")
    assert "edited it" in refused.alert
    form = refused.press("I have read it")
    assert "For 2 of 2." in form.text
    agency.submit(case)
    assert "no longer a draft" in form.press("Save").alert
    assert only_case(agency).status == "in_committee"


def test_it_says_when_no_disclosure_can_be_suggested(agency, open_as):
    form = open_as("lead", f"/cases/{agency.draft()}/edit")
    assert "nothing to suggest" not in form.text
    assert "nothing to suggest" in form.press("Suggest").text


def test_a_bonds_rationale_ends_in_one_full_stop(agency, plain):
    plain.subjects.correct("bank", name="Invented S.A.", reason="Its legal name.")
    bond(plain)
    (item,) = agency["lead"].cases.draft_bond_items(agency.draft())
    assert item["rationale"] == "It follows the action on Invented S.A."


def test_a_bonds_calculator_reads_the_grade_that_the_case_gives_its_issuer(agency, open_as, plain):
    bond(plain)
    case = agency.draft(revise(), revise("bond"))
    form = open_as("lead", f"/cases/{case}").follow("Edit the action on Invented bond")
    assert form.all("//*[@id='deviation']/@data-range") == ["BBB(RU)"]
    assert agency.grade() == "A(RU)"


def test_where_a_committee_is_required_it_is_the_only_button(agency, open_as):
    agency.policy(committee="required")
    form = open_as("lead", REVISE)
    assert form.all("//aside//div[@class='tools']/button") == ["Put to committee"]
    dated = form.press("Put to committee", DOWNGRADE, on="2026-06-14")
    assert "the day that it is published" in dated.beside("on")
    assert dated.press("Put to committee", on="").path.startswith("/cases/")


def test_a_case_is_built_from_nothing_and_its_action_is_edited(agency, open_as, plain):
    entity(plain, "new")
    page = open_as("lead", "/cases").follow("Start a case").press("Start", title="A first rating")
    form = page.press("Continue", subject="Invented new").follow("Assign a new rating")
    assert "on" not in form.values
    page = form.press("Save to the case", DOWNGRADE)
    form.press("Save to the case", DOWNGRADE)  # a double click
    form = page.follow("Edit the action on Invented new")
    assert form.values["rationale"] == "Capital fell."
    assert "A new rating of BB(RU)" in form.press("Save to the case", grade="BB(RU)").text
    assert [item["grade"] for item in only_case(agency).items] == ["BB(RU)"]


def test_an_action_that_a_colleague_changed_is_not_overwritten(agency, open_as):
    case = agency.draft(team=["helper"])
    form = open_as("lead", f"/cases/{case}").follow("Edit the action on Invented bank")
    agency["helper"].cases.edit(case, items=[revise(grade="B(RU)")])
    refused = form.press("Save to the case", rationale="Half an hour's typing.")
    assert "has been changed" in refused.alert
    assert refused.values["rationale"] == "Half an hour's typing."
    assert only_case(agency).items[0]["grade"] == "B(RU)"


def test_an_incomplete_draft_shows_what_was_typed_and_what_is_wrong(agency, open_as):
    odd = [{"rating": "bank", "action": "revise", "grade": "ZZZ"}, {}, {"subject": 7, "action": 1}]
    case = agency.draft(*odd)
    page = open_as("lead", f"/cases/{case}")
    assert "Revise ZZZ" in page.text
    assert "It cannot be submitted yet." in page.text
    assert "cannot be taken" in page.follow("Committee paper").text
    assert page.follow("Edit the action on bank").values["grade"] == "ZZZ"


def test_the_disclosures_are_suggested_kept_as_a_draft_and_saved(agency, open_as, plain):
    bond(plain)
    case = agency.draft(
        {"rating": "bond", "action": "affirm", "rationale": "Sound."}, disclosure={}
    )
    form = open_as("lead", f"/cases/{case}/edit").press("Suggest", {"disclosure.sources": "Mine."})
    assert "The best case is" in form.values["disclosure.sensitivity"]
    form = open_as("lead", f"/cases/{case}/edit")
    assert form.values["disclosure.sources"] == "Mine."
    agency["lead"].cases.edit(case, title="Edited elsewhere")
    refused = form.press("Add to Team").press("Save the changes", {"team.0": "helper"})
    assert "edited it" in refused.alert
    refused.press("I have read it").press("Save the changes")
    saved = only_case(agency)
    assert (saved.team, saved.disclosure.sources) == (["helper"], "Mine.")


def test_a_refused_submission_keeps_its_committee_and_bars_the_conflicted(agency, open_as, plain):
    plain.independence.conflicts.declare("bank", "holding", user="member-2")
    form = open_as("lead", f"/cases/{agency.draft()}").follow("Submit to a committee")
    assert form.all("//input[@disabled]/@name") == ["member:member-2"]
    assert not {"lead", "member-2"} & {*form.all("//select[@name='chair']/option/@value")}
    refused = form.press("Submit", chair="chair")
    assert "the quorum is 3" in refused.alert
    page = refused.press("Submit", {"member:member-1": "on"})
    assert "Yet to vote: chair, lead, member-1." in page.text


def test_the_paper_has_the_move_its_inputs_trace_peers_and_history(agency, open_as, plain):
    bond(plain)
    bond(plain, "peer", issuer=rated(plain, "rival").subject)
    agency.in_committee(revise(), revise("bond"))
    paper = open_as("member-1", "/").follow("Read and vote: A proposal")
    (about_bond,) = paper.all("//*[@id='action-2']")
    for part in ("3 notches down", "issuer › rating", "Trace", "Invented peer", "Assign A(RU)"):
        assert part in about_bond
    assert paper.follow("Compare their inputs and scores").status == 200
    refused = paper.press("Cast", vote="against")
    assert "required" in refused.beside("reason")
    assert "Too harsh." in refused.press("Cast", reason="Too harsh.").text
    assert "Waiting for me" not in open_as("member-1", "/").text


def test_a_vote_on_a_paper_that_has_been_replaced_is_refused(agency, open_as):
    case = agency.in_committee()
    paper = open_as("chair", f"/cases/{case}/paper")
    agency["lead"].cases.edit(case, items=[revise(grade="B(RU)")])
    agency.submit(case)
    refused = paper.press("Cast", vote="for")
    assert "round 2" in refused.alert
    assert "A(RU) to B(RU)" in refused.text
    assert only_case(agency).votes == []


def test_a_button_on_an_old_page_cannot_void_a_vote(agency, open_as):
    case = agency.draft()
    page = open_as("lead", f"/cases/{case}")
    agency.submit(case)
    assert "no longer a draft" in click(page, "Remove the action on Invented bank").text
    assert agency.status(case) == "in_committee"


def test_the_page_says_when_it_can_go_out_and_the_form_offers_that_time(agency, open_as):
    agency.policy(regimes=["eu", "us"])
    case = agency.in_committee()
    agency.vote(case)
    form = open_as("chair", f"/cases/{case}").follow("Close the vote")
    assert "attest" in form.press("Close", minutes="Agreed.").alert
    open_as("chair", f"/cases/{case}/steps/close").press("Close", attest="yes")  # from its draft
    page = open_as("lead", f"/cases/{case}")
    assert "Not known yet" in page.text
    form = page.follow("Notify the entity")
    assert "A(RU) to BBB(RU)" in form.values["grounds"]
    page = form.press("Record", recipients="Doe, Treasurer\r\ncfo@bank.example")
    assert page.all("//*[@id='timing']//dd") == ["2026-06-16 09:01 UTC"]
    assert "issuer-notice" in page.follow("Publish").press("Publish now").alert
    form = page.follow("Schedule")
    assert "issuer-notice" in form.press("Schedule", at="2026-06-16T09:00").alert
    assert "Must be a time" in page.follow("Schedule").press("Schedule", at="soon").beside("at")
    assert "scheduled for 2026-06-16 09:01 UTC" in page.follow("Schedule").press("Schedule").text
    names = page.follow("Insider list").all("//tbody/tr/td[1]")
    assert {"lead", "chair", "Doe, Treasurer", "cfo@bank.example"} < {*names}
    assert "Received the notice to Invented bank" in page.follow("Insider list").text


def test_a_notice_period_that_has_ended_is_not_rounded_into_the_future(agency, open_as):
    agency.policy(regimes=["eu"])
    page = open_as("lead", f"/cases/{agency.cleared(agency.approved())}")
    assert "ended at 2026-06-15 09:00 UTC" in page.text


@pytest.mark.parametrize(
    ("user", "step", "typed", "shown"),
    [
        ("member-1", "Appeal", {"reason": "New figures."}, "lead is to submit it."),
        ("lead", "Record a reply", {"outcome": "appeal"}, "lead is to submit it."),
        ("chair", "Abandon", {"reason": "Overtaken."}, "abandoned Overtaken."),
        ("compliance", "Hand over", {"lead": "helper", "reason": "Leave."}, "Led by helper"),
        ("lead", "Record the announcement", {}, "ready to be published"),
    ],
)
def test_each_other_step_is_taken_from_the_cases_page(agency, open_as, user, step, typed, shown):
    page = open_as(user, f"/cases/{agency.approved(await_announcement=True)}")
    assert shown in page.follow(step).press(step.split()[0], typed).text


def test_a_step_that_is_not_yours_has_no_button_and_no_form(agency, open_as):
    case = agency.approved()
    assert "Publish" not in open_as("member-1", f"/cases/{case}").all("//a")
    assert open_as("member-1", f"/cases/{case}/steps/publish").status == 403
    assert open_as("member-1", f"/cases/{case}/edit").status == 403
    assert open_as("lead", f"/cases/{case}/steps/approve").status == 404


def test_a_held_case_is_loud_on_today(agency, open_as, clock):
    case = agency.approved()
    agency["lead"].cases.schedule(case, "2026-06-15T10:00+00:00")
    clock.advance(hours=3)
    agency.book.cases.publish_due()
    (waiting,) = open_as("lead", "/").all("//*[@id='waiting']//li")
    assert "held It was not published as scheduled." in waiting


def test_after_publication_an_outsider_reads_the_release_and_who_sat(agency, open_as):
    case = agency.approved()
    preview = open_as("lead", f"/cases/{case}").follow("Preview the release")
    assert "This is inside information" in preview.text
    agency.publish(case)
    page = open_as("outsider", "/ratings/bank.acra-national").follow("committee")
    assert "member-1, member-2" in page.text
    assert "What was said" not in page.text
    release = page.follow("The release")
    assert DISCLOSURE["sources"] in release.text
    assert "inside information" not in release.text
    assert DISCLOSURE["sources"] in release.client.get(f"/releases/{case}?format=html").text
    assert open_as("outsider", f"/cases/{case}/paper").status == 403


def test_an_entitys_draft_release_holds_nothing_about_the_others(agency, open_as, plain):
    rated(plain, "rival")
    case = agency.draft(revise(**REGULATED), revise("rival", **REGULATED))
    (draft,) = (
        open_as("lead", f"/cases/{case}/release").follow("For Invented bank").all("//article")
    )
    assert "Invented bank" in draft
    assert "Invented rival" not in draft


def test_compliance_sets_the_calendar_that_falls_due(agency, open_as, clock):
    rated(agency.book, "state", "sovereign")
    agency.policy(regimes=["eu"])
    clock.set("2026-12-15")
    form = open_as("compliance", "/").follow("Set: Calendar")
    typed = {"entries.0.solicited": "no", "entries.0.dates": "2027-03-18, 2027-09-17"}
    refused = form.press("Set the calendar", typed)
    assert "is a Thursday" in refused.alert
    page = refused.press("Set the calendar", {"entries.0.dates": "2027-03-19 2027-09-17"})
    assert page.all("//tbody/tr/td") == ["Invented state", "no", "2027-03-19, 2027-09-17"]
    changed = page.follow("Change it").press("Set the calendar", {"entries.0.dates": "2027-03-26"})
    assert "without a reason" in changed.alert
    assert "An election." in changed.press("Set the calendar", reason="An election.").text
