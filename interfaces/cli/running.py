"""Runs one command, and turns whatever goes wrong into a message and an exit status."""

import atexit
import gc
import io
import os
import sys
from collections.abc import Sequence

import typer

from ratingbook.domain.errors import BookError, InvalidInput
from ratingbook.interfaces.cli.invocation import Invocation
from ratingbook.interfaces.cli.render.output import note, write_json
from ratingbook.interfaces.cli.root import root_command

FAILED = 1
INTERRUPTED = 130
PIPE_CLOSED = 141
_ALLOCATIONS_BETWEEN_COLLECTIONS = 300_000


def main(arguments: Sequence[str] | None = None, invocation: Invocation | None = None) -> int:
    """Returns the exit status. A test passes an `invocation` that holds its own clock."""
    _prepare_streams()
    if arguments is None:
        _prepare_process()
    try:
        status = _run(sys.argv[1:] if arguments is None else arguments, invocation or Invocation())
        sys.stdout.flush()
    except KeyboardInterrupt:
        note("Interrupted. Nothing is left half written.")
        return INTERRUPTED
    except OSError as error:
        # Python flushes once more as it exits, and would complain again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            return PIPE_CLOSED
        note(f"Error: Cannot write the output: {error.strerror}.")
        return FAILED
    return status


def _prepare_process() -> None:
    """A command's time goes mostly into imports, which make many objects and little garbage."""
    gc.set_threshold(_ALLOCATIONS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)  # skips Python's last collections, which free only memory
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")  # it would open every package


def _prepare_streams() -> None:
    """A stream may have been closed by the caller, or be unable to show some characters."""
    for name in ("stdout", "stderr"):
        if (stream := getattr(sys, name)) is None:
            setattr(sys, name, io.StringIO())
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def _run(arguments: Sequence[str], invocation: Invocation) -> int:
    root = root_command()
    try:
        with invocation, root.make_context("ratingbook", [*arguments], obj=invocation) as context:
            root.invoke(context)
    except typer.Exit as finished:
        return finished.exit_code
    except BrokenPipeError:
        raise
    except typer.TyperException as misuse:
        invocation.json = "--json" in arguments  # the parser may have stopped before it
        _report(_usage_error(misuse), invocation)
        return misuse.exit_code
    except Exception as error:
        _report(error if isinstance(error, BookError) else _unexpected(error), invocation)
        return FAILED
    return 0


def _usage_error(misuse: typer.TyperException) -> BookError:
    context = getattr(misuse, "ctx", None)
    command = context.command_path if context else "ratingbook"
    problem = misuse.format_message().replace("\n\t", " ")  # Typer gives each choice a line
    if context and context.parent and (names := getattr(context.command, "commands", None)):
        problem += f" Choose from: {', '.join(names)}."
    return InvalidInput(problem, f"See `{command} --help`.")


def _unexpected(error: Exception) -> BookError:
    if isinstance(error, OSError):
        place = f"{error.filename}: " if error.filename else ""
        return BookError(f"{place}{error.strerror or error}.")
    if sys.flags.dev_mode:
        raise error
    return BookError(
        f"Something unexpected went wrong: {type(error).__name__}: {error}",
        "Please report it. Run it again with PYTHONDEVMODE=1 to see where it happened.",
    )


def _report(error: BookError, invocation: Invocation) -> None:
    sys.stdout.flush()
    note(f"Error: {error}")
    if invocation.json:
        from ratingbook.interfaces.problems import problem_details

        write_json(problem_details(error))
