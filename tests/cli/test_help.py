import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from ratingbook.interfaces.cli.invocation import Invocation
from ratingbook.interfaces.cli.root import root_command

MANUAL = Path(__file__).parents[2] / "docs" / "command-line.md"


def commands_under(group, context, path=()):
    for name in group.list_commands(context):
        command = group.get_command(context, name)
        if hasattr(command, "commands"):
            yield from commands_under(command, context, (*path, name))
        else:
            yield " ".join((*path, name)), command


@pytest.fixture(scope="module")
def commands():
    root = root_command()
    return dict(commands_under(root, root.make_context("ratingbook", [], obj=Invocation())))


def parsed(line):
    """The name of the command that a line would run. Wrong usage raises."""
    words = shlex.split(re.split(r" [>|] ", line)[0])[1:]
    command, context, path = root_command(), None, []
    while hasattr(command, "commands"):
        context = command.make_context("", [*words], parent=context, obj=Invocation())
        name, *words = words[-len(context.args) - 1 :]
        command = command.get_command(context, name)
        path.append(name)
    command.make_context("", words, parent=context)
    return " ".join(path)


def test_every_command_in_the_overview_exists(commands):
    assert [name for name, command in commands.items() if command is None] == []


def test_every_command_is_in_the_manual(commands):
    manual = MANUAL.read_text()
    assert [name for name in commands if f"`{name}`" not in manual] == []


def test_every_command_has_an_example_of_itself_that_parses(cli, commands):
    without = []
    for name in commands:
        shown = cli.text(f"{name} --help").replace("\\\n", "")
        if name not in map(parsed, re.findall(r"Example: (ratingbook .*)", shown)):
            without.append(name)
    assert without == []


def test_every_option_and_argument_is_explained(commands):
    bare = [
        (name, parameter.name)
        for name, command in commands.items()
        for parameter in getattr(command, "params", ())
        if not parameter.help
    ]
    assert bare == []


def test_the_manuals_commands_parse():
    lines = re.findall(r"(?m)^ratingbook .*", MANUAL.read_text().replace("\\\n", ""))
    assert len({parsed(line) for line in lines}) > 5


def test_the_overview_imports_nothing_heavy():
    run = [sys.executable, "-X", "importtime", "-m", "ratingbook.interfaces.cli", "--help"]
    done = subprocess.run(run, capture_output=True, text=True, check=True)
    imported = {line.rpartition("|")[2].strip().split(".")[0] for line in done.stderr.splitlines()}
    assert "List what is overdue" in done.stdout
    assert "typer" in imported
    assert not imported & {"pydantic", "pydantic_core", "sqlalchemy", "rich", "fastapi", "yaml"}


def test_the_version_is_printed(cli):
    assert re.fullmatch(r"ratingbook \d+\.\d+\S*\n", cli.text("--version"))
