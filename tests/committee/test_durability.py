"""Scheduled publication in real processes: killed in mid-write, and racing each other."""

import os
import signal
from contextlib import ExitStack

from ratingbook.interfaces import open_book
from tests.committee.given import StillClock, berlin, revise
from tests.durability.processes import FORKS, heard, worker
from tests.durability.test_kills import on_each_change
from tests.given import bond, rated

NOON = "2026-03-03T12:00"


def schedule(agency, *items):
    return agency["lead"].cases.schedule(agency.approved(*items), berlin(NOON)).id


def publisher(pipe, db, changes=None, dies_at=None):
    def changed():
        if changes is not None:
            changes.value += 1
            if changes.value == dies_at:
                os.kill(os.getpid(), signal.SIGKILL)

    with on_each_change(changed), open_book(db, clock=StillClock(NOON)) as book:
        book.exists()
        pipe.send("ready")
        pipe.recv()
        pipe.send(book.cases.publish_due())
        pipe.recv()  # the book is never closed


def test_a_kill_in_mid_write_leaves_a_case_wholly_published_or_not_at_all(
    agency_on_both, db, clock
):
    agency, book = agency_on_both, agency_on_both.book
    bond(book)
    id = schedule(agency, revise(), revise("bond"))
    clock.set(NOON)
    before = book.record.checkpoint()

    for dies_at in range(1, 100, 4):
        with worker(publisher, db, FORKS.RawValue("i"), dies_at) as (process, pipe):
            heard(pipe)
            pipe.send("go")
            try:
                assert heard(pipe) == [id]
                break  # it made fewer changes than that, and is killed as the block ends
            except (EOFError, ConnectionResetError):
                process.join()
        assert process.exitcode == -signal.SIGKILL
        book.create()  # takes the write lock, and so waits for the dead writer's rollback
        assert book.record.checkpoint() == before
        assert (agency.status(id), book.releases.list().items) == ("scheduled", [])

    assert dies_at > 10
    assert (agency.status(id), agency.grade(), agency.grade("bond")) == (
        "published",
        "BBB(RU)",
        "BBB(RU)",
    )
    assert len(book.releases.get(id).actions) == 2
    assert book.record.verify().ok


def test_racing_processes_publish_each_case_once_and_hold_a_stale_one_once(
    agency_on_both, db, clock
):
    agency, book = agency_on_both, agency_on_both.book
    ids = [schedule(agency, revise(rated(book, f"firm-{n}").id)) for n in range(4)]
    rivals = [schedule(agency), schedule(agency, revise(grade="B(RU)"))]
    clock.set(NOON)

    with ExitStack() as stack:
        pipes = [stack.enter_context(worker(publisher, db))[1] for _ in range(3)]
        assert [heard(pipe) for pipe in pipes] == ["ready"] * 3
        for pipe in pipes:
            pipe.send("go")
        published = [id for pipe in pipes for id in heard(pipe)]

    [loser] = {*rivals} - {*published}
    assert sorted([*published, loser]) == sorted(ids + rivals)
    steps = [item.step for item in agency["lead"].cases.get(loser).history]
    assert steps[-2:] == ["schedule", "hold"]
    assert len(book.ratings.history("bank").items) == 2
    assert book.record.verify().ok
