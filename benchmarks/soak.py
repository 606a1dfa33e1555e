"""Kill servers and schedulers at random while cases are voted and published; then audit."""

import argparse
import asyncio
import gc
import logging
import random
import socket
import sys
import time
from collections import Counter
from collections.abc import Callable
from contextlib import ExitStack
from datetime import datetime, timedelta
from functools import partial
from multiprocessing import get_context
from multiprocessing.process import BaseProcess
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import uvicorn
from fastapi import FastAPI
from starlette.types import Message, Receive, Scope, Send

from benchmarks.invented import GRADES, WHY
from benchmarks.soak_client import PATIENCE, PEOPLE, Client, Fault
from ratingbook.interfaces import Settings, create_app, open_book
from ratingbook.scheduler.jobs import scheduled
from tests.databases import connected, new_database

# This process has no threads and no open connection, so a fork is safe, and needs no imports.
FORK = get_context("fork")
ENTITIES = ("bank-1", "bank-2", "bank-3")
FAULTS = ("lost", "doubled", "published early", "seen early", "over a minute late", "crashed")


def soak(db: str, kills: int, seconds: float, pause: float) -> Counter[str]:
    tokens = _set_up(db)
    with ExitStack() as stack:
        # They stay open here, so the ports remain ours while a server is dead.
        listeners = [stack.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in range(2)]
        app = create_app(open_book(db), Settings())
        jobs = [partial(_serve, app, each) for each in listeners] + [partial(_schedule, db)] * 2
        gc.freeze()
        victims = [_start(job) for job in jobs]
        stack.callback(lambda: [_kill(each) for each in victims])

        stop, results = FORK.Event(), FORK.Queue()
        ports = [each.getsockname()[1] for each in listeners]
        for entity in ENTITIES:
            client = _start(partial(_work, Client(entity, ports, tokens), stop, results))
            stack.callback(_kill, client)

        counts, deadline = Counter[str](), time.monotonic() + seconds
        while counts["kills"] < kills and time.monotonic() < deadline and not stop.is_set():
            time.sleep(random.uniform(0, 2 * pause))
            index = random.randrange(len(jobs))
            counts["kills" if victims[index].is_alive() else "crashed"] += 1
            _kill(victims[index])
            victims[index] = _start(jobs[index])
        stop.set()
        cases: dict[str, datetime] = {}
        for _ in ENTITIES:
            own_counts, own_cases = results.get(timeout=3 * PATIENCE)
            counts, cases = counts + own_counts, cases | own_cases
    return counts + _audit(db, cases)


def _set_up(db: str) -> dict[str, str]:
    with open_book(db, actor="soak") as book:
        for entity in ENTITIES:
            book.subjects.register_entity(entity, name=f"Invented {entity}", kind="bank")
            book.actions.assign(entity, GRADES[0], **WHY)
        return {name: book.users.add(name, role="analyst").token for name in PEOPLE}


def _audit(db: str, cases: dict[str, datetime]) -> Counter[str]:
    """Every case has each step once, and one action, recorded no earlier than its time."""
    counts = Counter({"cases": len(cases)})
    with open_book(db) as book:
        if not (verified := book.record.verify()).ok:
            sys.exit(f"The book does not verify: {verified.problem}")
        actions = [item for each in ENTITIES for item in book.ratings.history(each).items[1:]]
    published = Counter(item.case for item in actions)
    with connected(db) as connection:
        query = "SELECT originator_id, topic FROM events WHERE topic LIKE 'case.%%'"
        steps = Counter(map(tuple, connection.exec_driver_sql(query)))
    for id in cases:
        for found, expected in [(published[id], 1), (steps[f"case:{id}", "case.vote_cast"], 3)]:
            counts["lost"] += max(expected - found, 0)
            counts["doubled"] += max(found - expected, 0)
    counts["doubled"] += sum(n > 1 for (_, topic), n in steps.items() if topic != "case.vote_cast")
    counts["doubled"] += len({stream for stream, _ in steps} - {f"case:{id}" for id in cases})
    for item in actions:
        delay = item.recorded_at - cases.get(item.case, item.recorded_at)
        counts["published early"] += delay < timedelta()
        counts["over a minute late"] += delay > timedelta(minutes=1)
    return counts


def _serve(app: FastAPI, listener: socket.socket) -> None:
    async def slow_to_answer(scope: Scope, receive: Receive, send: Send) -> None:
        """So that many kills fall between a commit and its answer, where a retry could double."""

        async def send_late(message: Message) -> None:
            if scope.get("method") == "POST" and message["type"] == "http.response.start":
                await asyncio.sleep(0.05)
            await send(message)

        await app(scope, receive, send_late)

    uvicorn.Server(uvicorn.Config(slow_to_answer, log_config=None, access_log=False)).run(
        [listener]
    )


def _schedule(db: str) -> None:
    logging.getLogger("apscheduler").setLevel(logging.ERROR)
    often = timedelta(seconds=0.3)
    with scheduled(
        open_book(db), sweep_every=often * 3, deliver_every=often * 3, publish_every=often
    ):
        time.sleep(3600)


def _work(client: Client, stop: Any, results: Any) -> None:
    try:
        while not stop.is_set():
            client.run_case()
    except Fault as fault:
        print(fault, file=sys.stderr)
        client.counts["lost"] += 1
        stop.set()
    results.put((client.counts, client.cases))


def _start(job: Callable[[], None]) -> BaseProcess:
    process = FORK.Process(target=job, daemon=True)
    process.start()
    return process


def _kill(process: BaseProcess) -> None:
    process.kill()
    process.join()


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.soak", description=__doc__)
    parser.add_argument("--kills", type=int, default=1000)
    parser.add_argument("--minutes", type=float, default=10, help="stop killing after this long")
    parser.add_argument("--pause", type=float, default=0.3, help="mean seconds between two kills")
    parser.add_argument("--postgres", metavar="URL", help="run on that server, not on SQLite")
    options = parser.parse_args()
    kind = "postgresql" if options.postgres else "sqlite"
    with TemporaryDirectory() as folder, new_database(kind, Path(folder), options.postgres) as db:
        counts = soak(db, options.kills, options.minutes * 60, options.pause)
    for name in ("kills", "cases", "scheduled", "writes cut off", *FAULTS):
        print(f"{name}: {counts[name]:,}")
    sys.exit(any(counts[name] for name in FAULTS))


if __name__ == "__main__":
    main()
