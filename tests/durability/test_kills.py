"""`kill -9` in the middle of every kind of write.

With a fixed clock a script of writes always makes the same chain. So after a kill, the book must
have exactly the digest that an undisturbed run had before that write, or after it.
"""

import os
import signal
import sqlite3
import time
from collections import Counter
from contextlib import contextmanager
from functools import partial
from random import Random
from typing import NamedTuple
from unittest.mock import patch

import pytest
from sqlalchemy import Engine, event

from ratingbook.interfaces import open_book, open_history
from tests.clock import Clock, day
from tests.durability.processes import FORKS, PATIENCE, heard, worker
from tests.given import WHY, bond, rated, rated_issue

ROUNDS = 2


def act(book, round, folder):
    """Two actions, and a dependency item on each bond."""
    revise = {"rating": "bank", "action": "revise", "grade": ["A+(RU)", "A(RU)"][round % 2]}
    assign = {"action": "assign", "subject": "planned", "grade": "A(RU)", "expected": True}
    book.actions.batch([revise | WHY, assign | WHY])


def load(book, round, folder):
    book.imports.load(open_history(folder / f"history-{round}.csv"))


def adopt(book, round, folder):
    """It puts each bond under observation."""
    book.methodologies.adopt("acra-issue", f"next-{round}")


def sweep(book, round, folder):
    """An expiry, and a flag for each imported rating."""
    book.deadlines.sweep()


def prepare(book, round, folder):
    if round == 0:
        rated(book)
        rated_issue(book, "planned", expected=True, on=day(-200))
        for number in range(8):
            bond(book, f"bond-{number}")
    book.methodologies.propose("acra-issue", f"next-{round}", reason="Evidence.", material=True)


def perform(book, clock, write, round, folder):
    clock.set(day(400 * round + (200 if write is sweep else 0)))
    write(book, round, folder)


@contextmanager
def on_each_change(call):
    """Calls it after each statement that changes rows, which is before they are committed.

    It listens at the driver, on connections opened from now on: some writes go past SQLAlchemy.
    """

    def noting(run):
        def run_and_note(cursor, statement, *rest, **options):
            result = run(cursor, statement, *rest, **options)
            if str(statement).startswith(("INSERT", "UPDATE", "DELETE", "COPY")):
                call()
            return result

        return run_and_note

    def watched(base):
        names = {"execute", "executemany", "copy"} & {*dir(base)}
        methods = {name: noting(getattr(base, name)) for name in names}
        return type("Watched", (base,), methods)

    class Connection(sqlite3.Connection):
        def cursor(self):
            return super().cursor(watched(sqlite3.Cursor))

    def connect(dialect, record, arguments, options):
        if dialect.name != "sqlite":
            options["cursor_factory"] = watched(dialect.loaded_dbapi.Cursor)

    event.listen(Engine, "do_connect", connect)
    try:
        with patch("sqlite3.connect", partial(sqlite3.connect, factory=Connection)):
            yield
    finally:
        event.remove(Engine, "do_connect", connect)


class Step(NamedTuple):
    write: object
    round: int
    changes: int
    seconds: float  # from its first change to its end
    before: str
    after: str


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("kills")
    for round in range(ROUNDS):
        rows = (f"firm-{round}-{n},{year}-01-01,A(RU)" for n in range(40) for year in (2019, 2020))
        (folder / f"history-{round}.csv").write_text("\n".join(["subject,date,grade", *rows]))
    return folder


@pytest.fixture(scope="module")
def script(folder):
    """The undisturbed run."""
    steps, clock, times = [], Clock(), []
    with (
        on_each_change(lambda: times.append(time.monotonic())),
        open_book(folder / "undisturbed.db", actor="holder", clock=clock) as book,
    ):
        book.create()
        for round in range(ROUNDS):
            for write in (prepare, act, load, adopt, sweep):
                before = book.record.checkpoint().checkpoint
                times.clear()
                perform(book, clock, write, round, folder)
                seconds, after = time.monotonic() - times[0], book.record.checkpoint().checkpoint
                assert after != before
                steps.append(Step(write, round, len(times), seconds, before, after))
    return steps


def victim(pipe, db, step, folder, changes, dies_at):
    def changed():
        changes.value += 1
        if changes.value == dies_at:
            os.kill(os.getpid(), signal.SIGKILL)
        if changes.value == 1:
            pipe.send("writing")

    clock = Clock()
    with on_each_change(changed), open_book(db, actor="holder", clock=clock) as book:
        perform(book, clock, step.write, step.round, folder)
        pipe.send("acknowledged")
        pipe.recv()  # the book is never closed


def killed(db, step, folder, *, dies_at=None, after_seconds=None):
    """Kills the write at one of its changes, so long after its first, or once it is acknowledged.

    Returns whether it was acknowledged, and how many changes it had made.
    """
    changes, said = FORKS.RawValue("i"), []
    with worker(victim, db, step, folder, changes, dies_at) as (process, pipe):
        try:
            while True:
                said.append(heard(pipe))
                if after_seconds is not None:
                    time.sleep(after_seconds)
                if after_seconds is not None or said[-1] == "acknowledged":
                    process.kill()
        except (EOFError, ConnectionResetError):
            process.join()
    assert process.exitcode == -signal.SIGKILL
    return "acknowledged" in said, changes.value


def test_a_killed_write_is_whole_or_absent_and_whole_if_it_was_acknowledged(db, script, folder):
    random, clock, undone = Random(6), Clock(), Counter()
    with open_book(db, actor="holder", clock=clock) as book:
        book.create()

    for step in script:
        if step.write is prepare:
            with open_book(db, actor="holder", clock=clock) as book:
                perform(book, clock, prepare, step.round, folder)
            continue
        at_a_change = {"dies_at": random.randint(1, step.changes)}
        at_a_time = [{"after_seconds": random.uniform(0, step.seconds * n)} for n in (1, 2)]
        for moment in (at_a_change, *at_a_time, {}):
            acknowledged, changes = killed(db, step, folder, **moment)
            clock.set(day(400 * step.round + 201))
            with open_book(db, clock=clock) as book:  # no connection outlived the kill
                book.record.require_writable(wait=PATIENCE)  # waits for a commit that was under way
                now, verified = book.record.checkpoint().checkpoint, book.record.verify()
            assert verified.ok, verified.problem
            assert now in ([step.after] if acknowledged else [step.before, step.after])
            if now == step.after:
                break
            undone[step.write] += changes > 0
        assert now == step.after

    # These kills landed in mid-write: rows had been changed, and the changes are gone.
    assert all(undone[write] >= ROUNDS for write in (act, load, adopt, sweep))
