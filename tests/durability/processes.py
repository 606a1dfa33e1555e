"""Real processes: workers that call the API or run a command."""

import json
import multiprocessing
import os
import sys
from contextlib import contextmanager

from ratingbook.interfaces.cli import main

PATIENCE = 120  # only so that a fault cannot hang the suite

# Workers are forked from a fresh process that has imported the libraries and opened no database.
FORKS = multiprocessing.get_context("forkserver")
FORKS.set_forkserver_preload(
    [
        "aiosmtpd.controller",
        "alembic.command",
        "httpx",
        "psycopg",
        "pytest",
        "ratingbook.infrastructure.files.histories",
        "ratingbook.infrastructure.notifications.posting",
        "ratingbook.interfaces.cli",
        "ratingbook.interfaces.http.app",
        "ratingbook.interfaces.serving",
        "sqlalchemy.dialects.postgresql",
        "sqlalchemy.dialects.sqlite",
    ]
)


@contextmanager
def worker(job, *arguments):
    """Runs `job(pipe, *arguments)`. Yields the process and the other end of the pipe."""
    ours, theirs = FORKS.Pipe()
    process = FORKS.Process(target=job, args=(theirs, *arguments))
    process.start()
    theirs.close()
    try:
        yield process, ours
    finally:
        process.kill()
        process.join()
        ours.close()


def heard(pipe):
    assert pipe.poll(PATIENCE), "The worker is stuck."
    return pipe.recv()


def command(*arguments):
    return [sys.executable, "-m", "ratingbook.interfaces.cli", *map(str, arguments)]


def _run_command(pipe, log, arguments, settings):
    for name in [name for name in os.environ if name.startswith("RATINGBOOK_")]:
        del os.environ[name]
    os.environ.update({f"RATINGBOOK_{k.upper()}": str(v) for k, v in settings.items()})
    with log.open("w") as errors:
        os.dup2(errors.fileno(), 2)
    os.dup2(pipe.fileno(), 1)
    sys.stdout, sys.stderr = (open(n, "w", 1, closefd=False) for n in (1, 2))  # noqa: SIM115
    sys.argv = ["ratingbook", *map(str, arguments), "--json"]
    sys.exit(main())


@contextmanager
def running(log, *arguments, **settings):
    """A long-running command, which must stop cleanly when it is told to. Yields its output."""
    log.touch()
    with worker(_run_command, log, arguments, settings) as (process, pipe):
        yield pipe
        process.terminate()
        process.join(PATIENCE)
        assert process.exitcode == 0, log.read_text()


def announcement(pipe):
    assert pipe.poll(PATIENCE), "The command is stuck."
    with open(pipe.fileno(), closefd=False) as output:
        said = json.loads(output.readline())
    assert "status" not in said, said  # as an error has
    return said
