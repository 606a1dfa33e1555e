"""The `ratingbook` command: it loads a command when it is named, and gives it the shared options.

Typer keeps its context, formatter and command classes private, hence the `Any`s.
"""

import re
from importlib import import_module
from typing import Annotated, Any

import typer
from typer.core import TyperGroup
from typer.main import get_command, get_group

from ratingbook.domain.errors import did_you_mean
from ratingbook.interfaces.cli.catalogue import COMMANDS, SECTIONS
from ratingbook.interfaces.cli.invocation import Context


def root_command() -> TyperGroup:
    app = typer.Typer(cls=_Root, name="ratingbook", invoke_without_command=True)
    app.callback(context_settings={"help_option_names": ["--help", "-h"]})(_ratingbook)
    return _add_shared_options(get_group(app))  # type: ignore[no-any-return]


class _Root(TyperGroup):
    def list_commands(self, ctx: Any) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: Any, cmd_name: str) -> Any:
        if cmd_name not in COMMANDS:
            hint = did_you_mean(cmd_name, COMMANDS)
            ctx.fail(f"No such command {cmd_name!r}. {hint}".rstrip())
        module = import_module(f"{__package__}.commands.{COMMANDS[cmd_name].module}")
        command = get_group(module.app).commands.get(cmd_name)
        return command and _add_shared_options(command)

    def format_commands(self, ctx: Any, formatter: Any) -> None:
        width = max(map(len, COMMANDS))
        for title, entries in SECTIONS.items():
            with formatter.section(title):
                formatter.write_dl([(n.ljust(width), e.summary) for n, e in entries.items()])


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"ratingbook {version('ratingbook')}")
        raise typer.Exit


def _ratingbook(
    context: Context,
    version: Annotated[
        bool,
        typer.Option("--version", help="Show the version.", callback=_print_version, is_eager=True),
    ] = False,
) -> None:
    """A credit rating agency's book of record. Each command's --help has an example.

    Example: ratingbook --db agency.db due --within 7
    """
    if context.invoked_subcommand is None:
        typer.echo(context.get_help(), err=True)
        raise typer.Exit(2)


def _remember(context: Context, parameter: typer.CallbackParam, value: str | bool | None) -> None:
    if value == "":  # an unset shell variable must not pick the default book
        raise typer.BadParameter("It is empty.")
    if value:
        setattr(context.obj, str(parameter.name), value)


def _shared(name: str, help: str, metavar: str | None = None) -> Any:
    return typer.Option(name, help=help, metavar=metavar, callback=_remember, expose_value=False)


def _shared_options(
    db: Annotated[
        str | None,
        _shared("--db", "The book. By default RATINGBOOK_DB, or ratingbook.db.", "PATH|URL"),
    ] = None,
    actor: Annotated[
        str | None,
        _shared("--actor", "Who acts. By default RATINGBOOK_ACTOR, or your login.", "NAME"),
    ] = None,
    json: Annotated[bool, _shared("--json", "Print one JSON value.")] = False,
) -> None:
    """Only its signature is used."""


def _add_shared_options(command: Any) -> Any:
    """Add the shared options at every level, and make the help plain text."""
    holder = typer.Typer(add_completion=False)
    holder.command()(_shared_options)
    shared = get_command(holder).params
    pending = [command]
    while pending:
        each = pending.pop()
        each.params += shared
        each.rich_markup_mode = None
        each.help = re.sub(r"(?ms)^Example: .*", _ready_to_paste, each.help or "")
        pending += getattr(each, "commands", {}).values()
    return command


def _ready_to_paste(examples: re.Match[str]) -> str:
    """An indented line goes on from the one before. `\\b` keeps Typer from rewrapping them."""
    return "\b\n" + examples[0].replace("\n ", " \\\n ").replace("\n\n", "\n\n\b\n")
