import pytest

from ratingbook.domain.errors import Forbidden
from ratingbook.infrastructure.files.histories import open_history
from tests.clock import day
from tests.committee.given import Agency
from tests.given import WHY, actions, bond, rated, rated_issue

BANK = "/ratings/bank.acra-national"


def consequences(screen):
    return screen.all("//p[contains(@class, 'consequences')]")


def test_an_action_shows_its_consequences_and_waits_to_be_confirmed(analyst, plain):
    bank = rated(plain, grade="AA-(RU)").id
    for id in ("first", "second", "third"):
        rated_issue(plain, id, grade="AA-(RU)")
    plain.actions.watch(bank, "negative", decision_by=day(40), **WHY)
    asked = analyst.open(f"{BANK}/actions/revise").press("Continue", WHY, grade="C(RU)")
    assert consequences(asked) == [
        "AA-(RU) to C(RU), 15 notches down; ends the watch; opens 3 follow-ups"
    ]
    back = asked.press("Back to the form")
    assert (back.values["grade"], actions(plain, bank)) == ("C(RU)", ["assign", "watch"])
    asked.press("Confirm")
    assert plain.ratings.get(bank).grade == "C(RU)"


def test_consequences_that_changed_since_they_were_shown_are_shown_again(analyst, plain):
    bank = rated(plain).id
    asked = analyst.open(f"{BANK}/actions/revise").press("Continue", WHY, grade="A-(RU)")
    rated_issue(plain, "new")
    again = asked.press("Confirm")
    assert consequences(again) == ["A(RU) to A-(RU), 1 notch down; opens 1 follow-up"]
    assert actions(plain, bank) == ["assign"]
    assert "The action is recorded" in again.press("Confirm").text


def test_an_exception_needs_its_reason_first_and_is_then_marked_and_reported(analyst, plain):
    rated(plain)
    issue = bond(plain).id
    plain.methodologies.register("own", title="Our own")
    form = analyst.open(f"/ratings/{issue}/actions/affirm").press("Apply", methodology="own")
    asked = form.press("Continue", WHY)
    assert "exception: methodology switch" in asked.text
    assert "exception-needs-reason" in asked.press("Confirm").alert
    assert actions(plain, issue) == ["assign"]
    page = asked.press("Confirm", exception="It is now a covered bond.")
    assert "exception: methodology switch" in page.text
    assert "Its reason: It is now a covered bond." in page.text
    report = analyst.open("/compliance").follow("Exceptions")
    assert "It is now a covered bond." in report.all("//td")


def test_bonds_with_no_calculator_follow_their_issuer_in_one_batch(analyst, plain):
    bank = rated(plain, grade="AAA(RU)").id
    ids = [
        rated_issue(plain, id, grade=g).id
        for id, g in (("senior", "AAA(RU)"), ("junior", "AA(RU)"))
    ]
    plain.actions.revise(bank, "AA+(RU)", **WHY)
    asked = analyst.open(BANK).follow("Review 2 ratings together").press("Continue", WHY)
    assert len(consequences(asked)) == 2
    asked.press("Confirm")
    assert [plain.ratings.get(id).grade for id in ids] == ["AA+(RU)", "AA-(RU)"]


def test_enter_records_nothing_on_any_form(console, plain):
    bank = rated(plain).id
    admin = console.user("admin")
    asked = admin.open(f"{BANK}/actions/affirm").press("Continue", WHY)
    pages = [
        (asked, {}),
        (admin.open(f"{BANK}/actions/withdraw"), WHY | {"reason": "other"}),
        (admin.open(f"{BANK}/corrections/1/void"), {"reason": "Wrong."}),
        (admin.open("/register-methodology"), {"id": "own", "title": "Our own"}),
    ]
    before = plain.record.checkpoint()
    for page, typed in pages:
        assert not page.press("", typed).alert  # the first button is the one that Enter presses
    assert (plain.record.checkpoint(), actions(plain, bank)) == (before, ["assign"])


def test_replacing_an_old_public_action_keeps_it_public_though_the_rating_is_now_an_estimate(
    console, plain, clock
):
    bank = rated(plain).id
    clock.advance(days=30)
    plain.actions.withdraw(bank, "contract_ended", **WHY)
    plain.actions.assign("bank", "A(RU)", estimate=True, **WHY)
    compliance = console.user("compliance")
    form = compliance.open(BANK).follow("Replace event 1")
    assert form.values["estimate"] == ""
    assert "Nothing is changed" in form.record(correction="Checked.").alert
    form.record(solicited="no", correction="It was unsolicited.")
    first = plain.ratings.get(bank, as_of=day(0))
    assert (first.estimate, first.solicited, first.grade) == (False, False, "A(RU)")

    form = compliance.open(BANK).follow("Replace event 3")
    assert form.values["estimate"] == "yes"
    form.record(estimate="", correction="It was public.")
    assert plain.ratings.get(bank).estimate is False


def test_one_field_of_an_imported_action_is_corrected(console, plain, tmp_path):
    (file := tmp_path / "history.csv").write_text(f"subject,date,grade\nbank,{day(-900)},A(RU)\n")
    plain.imports.load(open_history(file))
    form = console.user("compliance").open(BANK).follow("Replace event 1")
    assert not form.record(grade="A-(RU)", correction="Mistyped in the file.").alert
    assert plain.ratings.get("bank", as_of=day(-900)).grade == "A-(RU)"


def test_a_void_shows_what_it_does_to_todays_rating_and_is_recorded_once(console, plain, clock):
    bank = rated(plain, outlook="stable").id
    clock.advance(days=10)
    plain.actions.revise(bank, "BB(RU)", outlook="negative", **WHY)
    rated_issue(plain, grade="BB(RU)")
    form = console.user("compliance").open(BANK).follow("Void event 2")
    before = plain.record.checkpoint()
    asked = form.press("Continue", reason="Another bank's.")
    assert consequences(asked) == [
        "Today's BB(RU) becomes A(RU); outlook negative to stable; "
        f"its review is due on {day(365)}; opens 1 follow-up"
    ]
    assert asked.press("Back to the form").values["reason"] == "Another bank's."
    assert plain.record.checkpoint() == before

    rated_issue(plain, "new", grade="BB(RU)")
    again = asked.press("Confirm")
    assert "opens 2 follow-ups" in again.text
    assert plain.ratings.get(bank).grade == "BB(RU)"
    for _ in range(2):
        assert "The correction is recorded" in again.press("Confirm").text
    assert actions(plain, bank) == ["assign", "revise", "correct"]


def test_voiding_the_only_action_says_that_the_rating_leaves_the_book(console, plain):
    rated(plain)
    form = console.user("compliance").open(BANK).follow("Void event 1")
    asked = form.press("Continue", reason="Another bank's.")
    assert consequences(asked) == ["No action is left, so the rating leaves the book"]
    asked.press("Confirm")
    undoing = asked.press("Confirm").follow("Void event 2").press("Continue", reason="It stood.")
    assert consequences(undoing) == ["The rating returns to the book as A(RU)"]


def test_a_replacement_says_that_its_release_gains_a_notice(console, plain):
    agency = Agency(plain)
    agency.hire()
    rated(plain)
    case = agency.published()
    release = plain.releases.get(case)
    form = console.user("compliance").open(BANK).follow("Replace event 2")
    asked = form.press("Continue", grade="BBB-(RU)", correction="Mistyped.")
    assert consequences(asked) == [
        "Today's BBB(RU) becomes BBB-(RU); adds a notice, with the reason, to its published release"
    ]
    assert (agency.grade(), plain.releases.get(case)) == ("BBB(RU)", release)
    asked.press("Confirm")
    assert agency.grade() == "BBB-(RU)"
    assert "Mistyped." in plain.releases.get(case).model_dump_json()


def test_only_those_who_may_correct_may_preview_a_correction(plain):
    bank = rated(plain).id
    with pytest.raises(Forbidden):
        plain.acting_as("analyst-1", "analyst").record.preview_correction(bank, 1, reason="Why.")
