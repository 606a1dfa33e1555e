import pytest

from tests.given import bond, entity, rated


@pytest.fixture
def methodologist(console):
    return console.user("methodologist")


PROPOSAL = {"version": "2", "reason": "New evidence.", "material": "yes"}


@pytest.mark.parametrize("id", ["acra-issue", "acra-ifi", "raex-sovereign", "raex-corporate"])
def test_parameters_that_are_not_edited_do_not_change(methodologist, plain, id):
    assert not methodologist.open(f"/methodologies/{id}/propose").press("Propose", PROPOSAL).alert
    assert not plain.methodologies.get(id).versions[-1].changes


def test_parameters_are_edited_in_place_and_adoption_shows_its_impact(methodologist, plain):
    rated(plain)
    bond(plain)
    form = methodologist.open("/methodologies/acra-issue/propose")
    senior, rows = "parameters.banks.senior_unsecured.indicated", "parameters.recovery_rates.rows"
    assert (form.values[senior], form.values[f"{rows}.0.at_least"]) == ("0", "70")
    typed = {senior: "-1", f"{rows}.0.at_least": "72,5", f"{rows}.1.under": "72.5"}
    marked = form.press("Mark my changes", typed)
    assert marked.all("//details[@open]/summary") == ["Banks 1 changed", "Recovery rates 2 changed"]
    adopting = marked.press("Propose", PROPOSAL).follow("Adopt")
    differences = plain.methodologies.compare("acra-issue", "published", "2")
    assert [each.after for each in differences] == [-1, "72.5", "72.5"]
    assert "downgrade: 1" in adopting.text
    assert "1 live rating" in adopting.text
    assert len(adopting.all("//*[@id='unsent']//a")) == 2
    for address in adopting.all("//*[@id='unsent']//a/@href"):
        methodologist.open(address).press("Record")
    assert not methodologist.open(adopting.path).all("//*[@id='unsent']")


def test_a_new_methodology_is_proposed_and_a_confidential_comment_stays_out_of_the_public_notice(
    console, plain, clock
):
    typed = {"id": "own", "title": "Our own", "proposed": "yes", "reason": "A new market."}
    admin = console.user("admin")
    home = admin.open("/register-methodology").press("Register", typed)
    assert "No version in force" in home.text
    assert "own" not in admin.open(f"/subject/assign?id={entity(plain)}").all("//option/@value")
    comment = home.follow("Version 1").follow("Record a comment")
    version = comment.press("Record", author="A bank", text="Too strict.", confidential="yes")
    assert version.all("//li/span[contains(@class, 'tag')]") == ["confidential"]
    clock.advance(days=40)
    admin.open("/sign-in").press("Sign in", token=admin.issued.token)
    asked = version.follow("Adopt").press("Adopt")
    assert "Exception, short consultation:" in asked.alert  # its public notice was never sent
    asked.press("Adopt", exception="The notice went out by post.")
    home = admin.open("/methodologies/own")
    assert "Its reason: The notice went out by post." in home.text
    shown = {
        notice.recipient: "Too strict." in admin.open(f"{home.path}/notices/{notice.id}").text
        for notice in plain.methodologies.get("own").notices[-2:]
    }
    assert shown == {"public": False, "regulator": True}


def test_compliance_hands_a_rating_to_another_analyst(console, analyst, plain):
    page = console.user("compliance").open(f"/ratings/{rated(plain).id}")
    listed = page.follow("Reassign").press("Reassign", analyst="analyst-9", reason="Rotation.")
    assert "1 rating that analyst-9 answers for" in listed.text
