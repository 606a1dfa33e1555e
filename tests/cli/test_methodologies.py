import pytest
import yaml

from tests.clock import day


def test_a_change_goes_from_proposal_to_assessment(cli, bond):
    cli.text("methodology propose acra-issue 2 --material --reason Evidence.")
    assert "Fund: Agreed." in cli.text(
        "methodology comment acra-issue 2 --author Fund --text Agreed."
    )
    assert cli.json("methodology adopt acra-issue 2")["under_observation"] == 1
    assert "under observation" in cli.text("show bond")
    assert cli.json("assess bond --needs-review --rationale R")["under_observation"] is True

    notices = [notice["id"] for notice in cli.json("methodology show acra-issue")["notices"]]
    assert notices
    assert all(notice in cli.text("methodology show acra-issue") for notice in notices)
    for notice in notices:
        cli.text("methodology notice-sent acra-issue", notice)
    assert cli.json("due --kind notice")["items"] == []


@pytest.mark.parametrize("id", ["acra-issue", "acra-ifi", "raex-sovereign", "raex-corporate"])
def test_printed_parameters_can_be_proposed_as_they_are(cli, write, id):
    cli.text("agency --name Example")
    first = cli.json("methodology show", id)["version"]
    file = write("p.yaml", cli.text("methodology parameters", id))
    cli.text(f"methodology propose {id} next --not-material --reason R --parameters", file)
    assert cli.json("methodology compare", id, first, "next")["items"] == []


def test_a_proposal_is_compared_calculated_under_and_abandoned(cli, write):
    cli.text("agency --name Example")
    first = cli.json("methodology show acra-ifi")["version"]
    weights = cli.json("methodology parameters acra-ifi")["weights_pct"]
    light, *_, heavy = sorted(weights, key=lambda name: float(weights[name]))
    swapped = {light: weights[heavy], heavy: weights[light]}
    file = write("p.yaml", yaml.safe_dump({"weights_pct": swapped}))
    cli.text("methodology propose acra-ifi next --not-material --reason R --parameters", file)
    assert f"weights_pct.{heavy}" in cli.text("methodology compare acra-ifi", first, "next")

    inputs = write("t.yaml", cli.text("template acra-ifi"))
    assert cli.json("calc acra-ifi --version next", inputs) != cli.json("calc acra-ifi", inputs)
    assert cli.json("methodology abandon acra-ifi next --reason No.")["status"] == "abandoned"


def test_an_agencys_own_methodology_is_reviewed_on_request(cli):
    cli.text(f"methodology register banks --title 'Rating banks' --version 7 --on {day(-9)}")
    assert "Rating banks" in cli.text("methodology list")
    asked = cli.json("methodology request-review banks --ground breach_of_law --reason R")
    assert (asked["version"], asked["review_due"]) == ("7", str(day(0)))
    assert cli.json("methodology review banks --reason Sound.")["review_due"] == str(day(365))


def test_a_reported_error_names_its_ratings(cli, bond):
    found = cli.json("methodology report-error acra-issue --rating bond --reason Misapplied.")
    assert {tuple(notice["ratings"]) for notice in found["notices"]} == {("bond.acra-national",)}
