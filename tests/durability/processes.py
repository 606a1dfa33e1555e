"""Real processes: workers that call the API, and the installed command."""

import json
import multiprocessing
import os
import subprocess
import sys
from contextlib import contextmanager

PATIENCE = 120  # only so that a fault cannot hang the suite

# Workers are forked from a fresh process that has imported the libraries and opened no database.
FORKS = multiprocessing.get_context("forkserver")
FORKS.set_forkserver_preload(
    [
        "alembic.command",
        "psycopg",
        "pytest",
        "ratingbook.infrastructure.files.histories",
        "ratingbook.interfaces.bootstrap",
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


@contextmanager
def running(log, *arguments, **settings):
    """A long-running command, which must stop cleanly when it is told to."""
    environment = os.environ | {f"RATINGBOOK_{k.upper()}": str(v) for k, v in settings.items()}
    with (
        log.open("w") as errors,
        subprocess.Popen(
            command(*arguments, "--json"), env=environment, stdout=subprocess.PIPE, stderr=errors
        ) as process,
    ):
        try:
            yield process
            process.terminate()
            assert process.wait(PATIENCE) == 0, log.read_text()
        finally:
            process.kill()


def announcement(process):
    said = json.loads(process.stdout.readline())
    assert "status" not in said, said  # as an error has
    return said
