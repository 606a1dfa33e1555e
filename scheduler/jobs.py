"""When publication, the sweep and the deliveries run.

Deadlines are data, not jobs. Each job is idempotent and finds its own work in the book, so no
schedule is stored, a missed run loses nothing, and any number of schedulers can share a book.
"""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from functools import partial
from threading import Event
from typing import NamedTuple

from apscheduler.executors.pool import ThreadPoolExecutor
from apscheduler.schedulers.background import BackgroundScheduler

from ratingbook.application.book import Book
from ratingbook.application.common.tracebacks import without_text
from ratingbook.domain.errors import BookError

ACTOR = "scheduler"

# A round lasts as long as its slowest receiver, and the others must not wait for that.
_ROUNDS_AT_ONCE = 64
_PUBLISH_EVERY = timedelta(seconds=2)  # with nothing due it is one small read
_PUBLICATIONS_AT_ONCE = 8  # a run that holds a case back goes on to mail its people

log = logging.getLogger("ratingbook.scheduler")


class _Job(NamedTuple):
    name: str
    every: timedelta
    run: Callable[[], None]
    at_once: int = 1


@contextmanager
def scheduled(
    book: Book,
    *,
    sweep_every: timedelta,
    deliver_every: timedelta,
    publish_every: timedelta = _PUBLISH_EVERY,
) -> Iterator[None]:
    """Runs each job now and then on its interval, in threads. Leaving waits for one that runs."""
    book, stopping = book.acting_as(ACTOR), Event()
    jobs = (
        _Job("publication", publish_every, partial(_publish, book), _PUBLICATIONS_AT_ONCE),
        _Job("sweep", sweep_every, partial(_sweep, book)),
        _Job("delivery", deliver_every, partial(_deliver, book, stopping), _ROUNDS_AT_ONCE),
    )
    # By default APScheduler drops a run that is a second late, as after a laptop's sleep.
    late_runs = {"misfire_grace_time": None, "coalesce": True}
    scheduler = BackgroundScheduler(timezone=UTC, job_defaults=late_runs)
    for job in jobs:
        scheduler.add_executor(ThreadPoolExecutor(job.at_once), job.name)  # none waits for another
        scheduler.add_job(
            _attempt,
            "interval",
            (job,),
            seconds=job.every.total_seconds(),
            next_run_time=datetime.now(UTC),
            executor=job.name,
            max_instances=job.at_once,
        )
    scheduler.start()
    try:
        yield
    finally:
        stopping.set()
        scheduler.shutdown(wait=True)


def _publish(book: Book) -> None:
    """A case that is held back is still confidential, and so is not logged."""
    if published := book.cases.publish_due():
        log.info("publication", extra={"cases": len(published)})
    book.monitoring.note_publication_run()


def _sweep(book: Book) -> None:
    log.info("sweep", extra=book.deadlines.sweep().model_dump())


def _deliver(book: Book, stopping: Event) -> None:
    done = book.notifications.deliver(should_stop=stopping.is_set)
    # Not the digests: one more than usual could be the only trace of a case.
    if any((sent := done.model_dump(include={"messages", "checkpoints"})).values()):
        log.info("delivery", extra=sent)
    for failure in done.failures:
        log.warning("A delivery failed.", extra={"failure": failure.model_dump(mode="json")})


def _attempt(job: _Job) -> None:
    try:
        job.run()
    except BookError as error:
        log.error("The %s failed, and will run again. %s", job.name, error.problem)
    except Exception as error:  # any job may have met a confidential case
        fields = {"exception": without_text(error)}
        log.error("The %s failed, and will run again.", job.name, extra=fields)
