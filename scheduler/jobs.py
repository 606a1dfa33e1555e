"""When the sweep and the deliveries run.

Deadlines are data, not jobs. Both jobs are idempotent and find their own work in the book, so no
schedule is stored, a missed run loses nothing, and any number of schedulers can share a book.
"""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from functools import partial
from threading import Event

from apscheduler.schedulers.background import BackgroundScheduler

from ratingbook.application.book import Book
from ratingbook.domain.errors import BookError

ACTOR = "scheduler"

log = logging.getLogger("ratingbook.scheduler")


@contextmanager
def scheduled(book: Book, *, sweep_every: timedelta, deliver_every: timedelta) -> Iterator[None]:
    """Runs each job now and then on its interval, in threads. Leaving waits for one that runs."""
    book, stopping = book.acting_as(ACTOR), Event()
    jobs = (
        ("sweep", sweep_every, partial(_sweep, book)),
        ("delivery", deliver_every, partial(_deliver, book, stopping)),
    )
    # By default APScheduler drops a run that is a second late, as after a laptop's sleep.
    late_runs = {"misfire_grace_time": None, "coalesce": True, "max_instances": 1}
    scheduler = BackgroundScheduler(timezone=UTC, job_defaults=late_runs)
    for name, every, job in jobs:
        scheduler.add_job(
            _attempt,
            "interval",
            (name, job),
            seconds=every.total_seconds(),
            next_run_time=datetime.now(UTC),
        )
    scheduler.start()
    try:
        yield
    finally:
        stopping.set()
        scheduler.shutdown(wait=True)


def _sweep(book: Book) -> None:
    log.info("sweep", extra=book.deadlines.sweep().model_dump())


def _deliver(book: Book, stopping: Event) -> None:
    done = book.notifications.deliver(should_stop=stopping.is_set)
    if done.messages or done.digests:
        log.info("delivery", extra={"messages": done.messages, "digests": done.digests})
    for failure in done.failures:
        log.warning("A delivery failed.", extra={"failure": failure.model_dump(mode="json")})


def _attempt(name: str, job: Callable[[], None]) -> None:
    try:
        job()
    except BookError as error:
        log.error("The %s failed, and will run again. %s", name, error.problem)
    except Exception:
        log.exception("The %s failed, and will run again.", name)
