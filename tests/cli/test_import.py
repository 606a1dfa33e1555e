from pathlib import Path

import pytest

from ratingbook.interfaces.cli.render import progress
from tests.shared import SHARED, needs_shared

HISTORY = """subject,date,grade
a,2020-01-15,A
a,2020-01-15,A
a,2023-01-15,BBB
b,2020-01-15,BB
b,2024-01-15,B
"""


def counts(report):
    return [report[key] for key in ("rows", "imported", "duplicates", "rejected")]


def test_json_has_the_counts_and_every_finding(cli, write):
    report = cli.json("import", write("h.csv", HISTORY))
    assert counts(report) == [5, 4, 1, 0]
    assert [(each["kind"], each["line"]) for each in report["findings"]] == [
        ("late_review", 4),
        ("late_review", 6),
    ]


def test_the_summary_has_a_line_for_each_kind_and_the_full_list_on_request(cli, write):
    file = write("h.csv", HISTORY)
    assert "line 6" not in cli.text("import --dry-run", file)
    assert "line 6: late_review" in cli.text("import --dry-run --findings", file)
    assert not Path(cli.db).exists()


def test_the_way_that_it_gives_to_list_the_findings_afterwards_works(cli, write):
    file = write("h.csv", HISTORY)
    command = " ".join(cli.text("import", file).split()).rpartition(": ratingbook ")[2]
    assert [each["line"] for each in cli.json(command)["items"]] == [4, 6]
    assert "line 6" in cli.text(command)
    assert "h.csv" in cli.text("imports list")
    assert "grade=grade" in cli.text("imports show 1")


def test_a_bad_row_stops_the_import_unless_it_is_skipped(cli, write):
    file = write("h.csv", HISTORY + "c,never,A\n")
    result = cli.run("import", file)
    assert (result.status, "line 7" in result.err) == (1, True)
    assert counts(cli.json("import --skip-bad-rows", file)) == [6, 4, 1, 1]


def test_the_options_say_how_to_read_a_file(cli, write):
    rows = "Кто,Когда,Балл,agency\nБанк,02/03/2020,A,One\nx,02/03/2020,B,Two\n"
    options = "--map subject=Кто --map on=Когда --map grade=Балл --date-order mdy --scale raex"
    cli.text(f"import {options} --encoding koi8-r --agency One", write("h.csv", rows, "koi8-r"))
    (rating,) = cli.json("ratings")["items"]
    wanted = {"subject": "Банк", "scale": "raex", "last_action_on": "2020-02-03"}
    assert wanted.items() <= rating.items()


@pytest.mark.parametrize("tty", [True, False])
def test_progress_goes_to_standard_error_alone(cli, write, monkeypatch, tty):
    monkeypatch.setattr(progress, "_SECONDS_BETWEEN_LINES", 0)
    monkeypatch.setenv("TERM", "xterm")
    result = cli.run("import --json", write("h.csv", HISTORY), tty=tty)
    assert "Importing" in result.err
    assert "Importing" not in result.out


@needs_shared
def test_acras_part_of_the_register_has_its_known_overdue_reviews(cli, clock):
    clock.set("2026-07-17")
    report = cli.json("import --agency АКРА", SHARED / "data" / "bank-of-russia-register.csv")
    assert (report["rows"], report["ratings"]) == (1422, 849)
    assert len(cli.json("due --overdue --kind review")["items"]) == 62
