import pytest

from tests.given import bond, rated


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
