import json
import re
import sqlite3
from contextlib import closing

import pytest
from openpyxl import load_workbook

from ratingbook.interfaces import open_book


def test_an_action_is_replaced_and_the_history_marks_the_original(cli, bank, write):
    mended = write("mended.yaml", "{grade: A+(RU), outlook: stable}")
    assert cli.json("correct northbank 1 --reason Slip. --replacement", mended)["grade"] == "A+(RU)"
    history = cli.text("history northbank")
    assert "[replaced by #2]" in history
    assert "replaces #1 with assign A+(RU)" in history


def test_voiding_the_only_action_leaves_no_rating(cli, bank):
    assert "no rating now" in cli.text("correct northbank 1 --void --reason Slip.")
    assert cli.json("ratings")["items"] == []
    assert "voids #1" in cli.text("history northbank.acra-national")


def test_verify_holds_the_book_to_a_checkpoint(cli, bank):
    checkpoint = cli.text("checkpoint").strip()
    cli.text("affirm northbank --rationale R")
    assert cli.json("verify --checkpoint", checkpoint)["ok"] is True

    result = cli.run("verify --json --checkpoint", f"1:{'0' * 64}")
    assert (result.status, json.loads(result.out)["ok"]) == (1, False)


def test_verify_fails_on_a_changed_read_model_which_rebuild_mends(cli, bank):
    with closing(sqlite3.connect(cli.db)) as connection, connection:
        connection.execute("UPDATE subjects SET name = 'Another'")
    result = cli.run("verify")
    assert (result.status, "NOT intact" in result.out) == (1, True)
    assert cli.run("verify --chain-only").status == 0
    assert cli.json("rebuild")["events"] == cli.json("verify")["events"]


def test_a_users_tokens_are_issued_and_revoked(cli):
    first = cli.json("user add analyst-1 --role analyst")
    second = cli.text("user issue-token analyst-1").strip()
    cli.text("user change analyst-1 --role compliance --email c@example.org")
    assert len(cli.json("user revoke-token analyst-1", first["token_id"])["tokens"]) == 1
    with open_book(cli.db) as book:
        assert book.users.authenticate(second).role == "compliance"
    cli.text("user revoke analyst-1")
    assert cli.text("user list").splitlines()[1].split() == [
        "analyst-1",
        "revoked",
        "c@example.org",
    ]


def test_an_added_scale_is_listed_and_can_be_rated_on(cli, bank):
    cli.text("scale add short S1 S2 --default-grade SD --name 'Short term'")
    assert "Short term" in cli.text("scale list")
    rating = cli.json("assign northbank S1 --scale short --rationale R")
    assert cli.json("default", rating["id"], "--rationale", "R")["grade"] == "SD"


@pytest.mark.parametrize("name", ["northbank", "northbank.acra-national"])
def test_what_was_entered_after_known_at_is_not_called_a_misspelling(cli, bank, name):
    refused = cli.run(f"show {name} --known-at '2026-06-01 10:00:00 UTC'")
    assert f"{name} was not in the book yet at 2026-06-01 10:00:00 UTC." in refused.err


def test_the_known_at_that_a_report_prints_gives_the_same_report(cli, bank, tmp_path):
    printed = cli.text("report actions")
    known_at = re.search(r"known\sat\s(\S+)", printed)[1]
    cli.text("report actions --output", tmp_path / "actions.xlsx")
    cli.text("report rating-file northbank --output", tmp_path / "file.html")
    cli.text("revise northbank 'BB(RU)' --rationale Losses.")

    assert "A(RU)" in printed
    assert cli.text("report actions --known-at", known_at) == printed
    about = dict(load_workbook(tmp_path / "actions.xlsx").worksheets[-1].values)
    assert about["known_at_exactly"] == known_at
    assert f"as known at {known_at}" in (tmp_path / "file.html").read_text("utf-8")
