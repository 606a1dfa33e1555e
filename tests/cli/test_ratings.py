import json

import pytest

from tests.clock import day


def test_an_assignment_takes_every_option(cli, bank):
    cli.text("entity register land --name Land --kind sovereign --country DE")
    rating = cli.json(
        f"assign land BBB --scale raex --currency national --debt-class senior --estimate "
        f"--outlook positive --on {day(-3)} --approver committee --unsolicited --issuer-paid "
        "--rationale Why."
    )
    wanted = {"scale": "raex", "currency": "national", "debt_class": "senior", "estimate": True}
    wanted |= {"outlook": "positive", "solicited": False, "issuer_paid": True}
    assert wanted.items() <= rating.items()
    (item,) = cli.json("history land")["items"]
    assert (item["on"], item["approver"], item["rationale"]) == (str(day(-3)), "committee", "Why.")


@pytest.mark.parametrize(
    ("line", "wanted"),
    [
        ("revise northbank 'A-(RU)' --sca a-", {"grade": "A-(RU)", "sca": "a-"}),
        ("affirm northbank --outlook negative", {"grade": "A(RU)", "outlook": "negative"}),
        ("outlook northbank positive", {"outlook": "positive"}),
        (
            f"watch northbank negative --decision-by {day(120)} --justification Slow.",
            {"watch": {"direction": "negative", "decision_by": str(day(120))}},
        ),
        ("default northbank --grade 'SD(RU)' --cause declared", {"grade": "SD(RU)"}),
        (
            "withdraw northbank --reason other",
            {"status": "withdrawn", "withdrawal_reason": "other"},
        ),
    ],
)
def test_each_action_is_recorded_with_the_options_that_all_share(cli, bank, clock, line, wanted):
    clock.advance(days=2)
    version = cli.json("show northbank")["rating"]["version"]
    line += f" --rationale Why. --on {day(1)} --approver committee --solicited --not-issuer-paid"
    assert cli.run(f"{line} --expected-version {version + 1}").status == 1

    once = f"{line} --expected-version {version} --idempotency-key k"
    rating = cli.json(once)
    assert (wanted | {"solicited": True, "issuer_paid": False}).items() <= rating.items()
    assert rating["symbol"] in cli.text(once)
    _, item = cli.json("history northbank")["items"]
    assert (item["action"], item["on"]) == (line.split()[0], str(day(1)))
    assert "approved by committee" in " ".join(cli.text("history northbank").split())


def test_an_expected_rating_is_finalized_on_its_documents(cli, bank):
    assert f"Valid through:  {day(180)}" in cli.text("assign bond 'A(RU)' --expected --rationale R")
    rating = cli.json("finalize bond --documents P1 --documents P2 --grade 'A-(RU)' --rationale R")
    assert (rating["status"], rating["symbol"]) == ("active", "A-(RU)")
    assert "documents: P1, P2" in cli.text("history bond")


def test_a_grade_outside_the_range_needs_a_deviation_which_explain_shows(cli, bond):
    assert cli.run("revise bond 'BB(RU)' --rationale R").status == 1
    cli.text("revise bond 'BB(RU)' --rationale R --deviation 'A lawsuit.'")
    explained = cli.text("explain bond")
    assert "Deviation: A lawsuit." in explained
    assert "northbank.acra-national at A(RU) (issuer)" in explained
    for step in cli.json("explain bond")["basis"]["calculation"]["steps"]:
        assert f"{step['name']} = " in explained
    assert "Deviation" not in cli.text("explain bond --event 1")


def test_explain_says_when_there_is_no_scorecard(cli, bank):
    assert "no scorecard" in cli.text("explain northbank")


@pytest.mark.parametrize(
    ("filters", "subjects"),
    [
        ("", ["bond", "northbank"]),
        ("--subject northbank", ["northbank"]),
        ("--issuer northbank", ["bond"]),
        ("--search 2030", ["bond"]),
        ("--methodology acra-issue", ["bond"]),
        ("--no-estimate --not-on-watch --not-under-observation", ["bond", "northbank"]),
        *((each, []) for each in ("--estimate", "--on-watch", "--under-observation")),
        *((each, []) for each in ("--status withdrawn", "--scale raex", "--grade 'B(RU)'")),
        (f"--as-of {day(-1)}", []),
        (f"--as-of {day(0)} --known-at {day(-1)}", []),
    ],
)
def test_ratings_are_filtered(cli, bond, filters, subjects):
    assert [item["subject"] for item in cli.json(f"ratings {filters}")["items"]] == subjects


@pytest.mark.parametrize("name", ["draft.yaml", "draft.json"])
def test_a_follow_up_is_drafted_for_review_and_then_sent_as_a_batch(cli, bond, tmp_path, name):
    cli.text("revise northbank 'A-(RU)' --sca a- --rationale Losses.")
    assert "bond.acra-national" in cli.text("show northbank")
    assert "northbank.acra-national, the issuer" in cli.text("show bond")

    draft = tmp_path / name
    assert "A-(RU)" in cli.text("dependents northbank --rationale Follows. --draft", draft)
    assert cli.json("show bond")["rating"]["grade"] == "A(RU)"
    assert cli.run("dependents northbank --rationale Again. --draft", draft).status == 1

    assert [item["grade"] for item in cli.json("batch", draft)["items"]] == ["A-(RU)"]
    assert cli.json("due --kind dependency")["items"] == []


def test_a_batch_with_one_refusal_records_nothing(cli, bank, write):
    good = {"action": "affirm", "rating": "northbank", "rationale": "R"}
    result = cli.run(
        "batch", write("b.json", json.dumps({"items": [good, good | {"rating": "nobody"}]}))
    )
    assert (result.status, "Action 2 of 2" in result.err) == (1, True)
    assert len(cli.json("history northbank")["items"]) == 1


def test_due_and_sweep_follow_the_clock(cli, bank, clock):
    cli.text("assign bond 'A(RU)' --expected --rationale R")
    assert cli.text("due") == "Nothing is due.\n"
    assert [item["kind"] for item in cli.json("due --within 180")["items"]] == ["expiry"]
    assert "overdue" in cli.text(f"due --as-of {day(366)}")
    clock.advance(days=366)
    assert cli.json("sweep") == {"expired": 1, "flagged": 1}
    assert cli.json("sweep") == {"expired": 0, "flagged": 0}


@pytest.mark.parametrize(
    ("filters", "count"),
    [
        ("--within 400", 1),
        ("--within 400 --overdue", 0),
        (f"--overdue --as-of {day(400)}", 1),
        (f"--overdue --as-of {day(400)} --known-at {day(-1)}", 0),
    ],
)
def test_the_calendar_takes_the_filters_of_due(cli, bank, tmp_path, filters, count):
    cli.text(f"calendar {filters}", file := tmp_path / "due.ics")
    assert file.read_text().count("BEGIN:VEVENT") == count
    assert len(cli.json(f"due {filters}")["items"]) == count


def test_a_subject_is_corrected_and_a_detail_removed(cli, bank):
    cli.text("subject correct northbank --country DE --name 'North Bank AG' --reason Slip.")
    subject = cli.json("subject correct northbank --remove country --reason Slip.")
    assert (subject["name"], subject["country"]) == ("North Bank AG", None)
    assert "North Bank AG, bank, DE" in cli.text("subject history northbank")
    assert [each["id"] for each in cli.json("subject list --issues")["items"]] == ["bond"]


def test_a_change_of_debt_structure_makes_the_issues_due(cli, bond):
    cli.text("subject change-debt-structure northbank --rationale 'A secured loan.'")
    assert [item["subject"] for item in cli.json("due --kind dependency")["items"]] == ["bond"]
