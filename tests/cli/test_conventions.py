"""What holds for every command: the shared options, exit statuses, errors and safe output."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from ratingbook.application.deadlines.service import Deadlines
from ratingbook.interfaces.cli import invocation, main
from tests.cli.terminal import Terminal

PROGRAM = [sys.executable, "-m", "ratingbook.interfaces.cli"]


@pytest.mark.parametrize(
    "line",
    [
        "{shared} entity register a --name A --kind bank",
        "entity {shared} register a --name A --kind bank",
        "entity register a --name A --kind bank {shared}",
    ],
)
def test_the_shared_options_work_before_and_after_the_name(cli, tmp_path, line):
    other = tmp_path / "other.db"
    out = cli.text(line.format(shared=f"--db {other} --actor analyst-1 --json"))
    assert json.loads(out)["id"] == "a"
    assert cli.json("subject history a --db", other)["items"][0]["actor"] == "analyst-1"
    assert not Path(cli.db).exists()


def test_the_book_is_the_option_else_the_setting_else_the_default(clock, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    cli = Terminal(None, clock)
    cli.text("agency --name Default")
    monkeypatch.setenv("RATINGBOOK_DB", "set.db")
    cli.text("agency --name Set")
    assert cli.text("agency --db ratingbook.db") == "Default\n"
    assert cli.text("agency --db set.db") == "Set\n"


@pytest.mark.parametrize(
    "line", ["ratings", "due", "show a", "verify", "checkpoint", "sweep", "user list", "agency"]
)
def test_a_missing_book_is_named_and_not_created(cli, tmp_path, line):
    result = cli.run(line)
    assert (result.status, result.out) == (1, "")
    assert f"no book at {cli.db}" in result.err
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("line", "told"),
    [
        ("ratngs", "Did you mean ratings"),
        ("user lst", "Did you mean 'list'"),
        ("due --witin 3", "--within"),
        ("due --within soon", "--within"),
        ("due --as-of 31.03.2026", "such as 2026-03-31"),
        ("ratings --known-at noon", "--known-at"),
        ("due --kind revew", "'revew' is not one of"),
        ("affirm a", "--rationale"),
        ("assess a --rationale R", "--needs-review"),
        ("user", "Missing command. Choose from: add, "),
        ("entity list", "Choose from: register."),
        ("entity register a --name A", "Choose from: bank, nonfinancial, "),
        ("impact", "METHODOLOGY, or --assume"),
        ("due --db ''", "empty"),
        ("import a.csv --map grade", "FIELD=COLUMN"),
        ("correct a 1 --reason R", "one of --void, --change"),
        ("sensitivity acra-ifi", "METHODOLOGY and FILE"),
    ],
)
def test_wrong_usage_exits_2_and_says_what_is_wrong(cli, line, told):
    result = cli.run(f"{line} --json")
    assert result.status == 2
    assert told in result.err
    assert told in json.loads(result.out)["detail"]


def test_no_command_is_wrong_usage_and_shows_the_overview(cli):
    result = cli.run("")
    assert (result.status, result.out) == (2, "")
    assert "List what is overdue" in result.err


def test_a_refusal_gives_its_rule_as_text_and_as_problem_details(cli, bank):
    result = cli.run("revise northbank 'A(RU)' --rationale Same. --json")
    problem = json.loads(result.out)
    assert (result.status, problem["status"]) == (1, 409)
    assert f"Rule {problem['rule']}, {problem['source']}." in result.err


def test_a_wrong_name_gets_a_suggestion(cli, bank):
    assert "Did you mean northbank" in cli.run("show nortbank").err


@pytest.mark.parametrize(
    ("raised", "status", "told"),
    [(KeyboardInterrupt(), 130, "Interrupted"), (KeyError("slip"), 1, "KeyError: 'slip'")],
)
def test_an_interruption_or_a_bug_gives_no_traceback(cli, monkeypatch, raised, status, told):
    def sweep(self):
        raise raised

    monkeypatch.setattr(Deadlines, "sweep", sweep)
    result = cli.run("sweep")
    assert result.status == status
    assert told in result.err
    assert "Traceback" not in result.err


def test_a_closed_pipe_ends_quietly():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*PROGRAM, "--help"], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


def test_a_closed_standard_output_is_no_failure(monkeypatch):
    monkeypatch.setattr(sys, "stdout", None)
    assert main(["--version"]) == 0


@pytest.mark.parametrize("columns", ["50", "80", "200"])
def test_markup_and_control_codes_in_a_name_stay_text(cli, monkeypatch, columns):
    monkeypatch.setenv("COLUMNS", columns)
    name = "[red]x[/] :smile: \x9b2J \u202e " + "and a long tail " * 5
    cli.text("entity register a --kind bank --name", name)
    for line in ("subject list", "subject show a", "subject show a --json"):
        out = cli.text(line, tty=True)
        assert all(part in out for part in ("[red]x[/]", ":smile:", "\\u009b2J", "\\u202e"))
    assert cli.json("subject show a")["name"] == name.strip()


def test_an_escape_in_a_wrong_name_is_not_echoed(cli, bank):
    assert "\x1b" not in cli.run("calc acra-issue", "\x1b[2J.yaml").err


def test_a_terminal_without_utf8_gets_escapes_and_valid_json(cli):
    cli.text("entity register a --kind bank --name Банк🏦")
    assert "\\u0411" in cli.text("subject list", encoding="ascii")
    assert json.loads(cli.text("subject show a --json", encoding="cp1252"))["name"] == "Банк🏦"


@pytest.mark.parametrize("length", [5, 30, 50, 64])
def test_a_table_fits_80_columns_and_keeps_each_id_whole(cli, monkeypatch, length):
    monkeypatch.setenv("COLUMNS", "80")
    cli.text("entity register", "x" * length, "--kind", "bank", "--name", "Long name " * 12)
    rating = cli.json("assign", "x" * length, "A(RU)", "--rationale", "R")
    out = cli.text("ratings", tty=True)
    assert rating["id"] in out.split()
    assert "A(RU)" in out
    assert out.count("Long") == 12
    assert max(map(len, out.splitlines())) <= 80


def test_a_piped_table_has_one_line_for_each_item(cli):
    cli.text("entity register a --kind bank --name", "Long name " * 12)
    assert [line.count("Long") for line in cli.text("subject list").splitlines()] == [0, 12]


def test_a_long_list_shows_a_first_page_but_json_and_all_show_everything(cli, write, monkeypatch):
    monkeypatch.setattr(invocation, "_FETCHED_AT_ONCE", 40)
    rows = "".join(f"s{n},2026-01-15,A\n" for n in range(101))
    cli.text("import", write("h.csv", "subject,date,grade\n" + rows))
    first, whole, data = cli.run("ratings"), cli.run("ratings --all"), cli.json("ratings")
    assert len(first.out.splitlines()) == 1 + 100
    assert "--all" in first.err
    assert (len(whole.out.splitlines()), whole.err) == (1 + 101, "")
    assert (len({item["id"] for item in data["items"]}), data["next"]) == (101, None)
