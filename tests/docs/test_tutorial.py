"""Runs each `$` line of a page in order, and compares what it prints with what the page shows."""

import doctest
import os
import re
import shlex
from pathlib import Path

import pytest

from ratingbook.interfaces.cli import main
from ratingbook.interfaces.cli.invocation import Invocation

DOCS = Path(__file__).parents[2] / "docs"
BLOCK = re.compile(r"(?ms)^```console\n(.*?)^```")
LOOSELY = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def commands(page):
    for block in BLOCK.findall((DOCS / page).read_text(encoding="utf-8")):
        for part in re.split(r"(?m)^\$ ", block.replace("\\\n", ""))[1:]:
            yield part.split("\n", 1)


@pytest.fixture
def follow(tmp_path, monkeypatch, clock, capsys):
    """As much of a shell as the pages use. A process for each line would take a minute."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "200")

    printed = [""]

    def follow(line, shown):
        clock.advance(seconds=2)
        line = line.replace("$(date -u +%FT%TZ)", f"{clock.now:%Y-%m-%dT%H:%M:%SZ}")
        match shlex.split(os.path.expandvars(line)):
            case ["cat", ">", name, "<<EOF"]:
                Path(name).write_text(shown.removesuffix("EOF\n"))
            case ["CASE=...", *_]:
                monkeypatch.setenv("CASE", re.search(r"\bc[0-9a-f]{16}\b", printed[-1])[0])
            case ["ratingbook", *arguments, ">", name]:
                follow(shlex.join(["ratingbook", *arguments]), "")
                Path(name).write_text(printed[-1])
            case ["ratingbook", *arguments]:
                status = main(arguments, Invocation(clock=clock))
                out, err = capsys.readouterr()
                printed.append(out)
                assert status == shown.startswith("Error:"), f"{line}\n{err}"
                matches = doctest.OutputChecker().check_output(shown or "...", err + out, LOOSELY)
                assert matches, f"{line}\n{err}{out}"
            case ["export", *assignments] | [*assignments]:
                for name, value in (each.split("=") for each in assignments):
                    monkeypatch.setenv(name, value)

    return follow


def test_the_tutorial_runs_as_written(follow, tmp_path):
    for line, shown in commands("tutorial.md"):
        follow(line, shown)
    assert (tmp_path / "impact.xlsx").exists()


def test_the_examples_of_methodology_changes_run_on_the_demo_book(follow, tmp_path):
    follow("export RATINGBOOK_DB=demo.db", "")
    follow("ratingbook demo", "")
    for line, shown in commands("methodology-changes.md"):
        follow(line, shown)
    assert (tmp_path / "deviations.csv").exists()
