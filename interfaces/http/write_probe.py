"""Asks whether the book can be written, however many callers want to know."""

from concurrent.futures import Future, ThreadPoolExecutor
from threading import Lock

from ratingbook.application.book import Book
from ratingbook.domain.errors import BookError

LONGEST_PROBE_SECONDS = 5  # also when the database is silent. Prometheus gives up after ten.
_LOCK_WAIT_SECONDS = 3


class WriteProbe:
    """Callers share the check that is under way, so a flood of them cannot crowd out writers."""

    def __init__(self, book: Book) -> None:
        self._book, self._lock = book, Lock()
        self._thread = ThreadPoolExecutor(1, "write-probe")
        self._latest: Future[None] | None = None

    def check(self) -> Future[None]:
        """It raises `Unavailable` if no write could begin."""
        with self._lock:
            if self._latest is None or self._latest.done():
                probe = self._book.record.require_writable
                self._latest = self._thread.submit(probe, wait=_LOCK_WAIT_SECONDS)
            return self._latest

    def succeeds(self) -> bool:
        try:
            self.check().result(LONGEST_PROBE_SECONDS)
        except (BookError, TimeoutError):
            return False
        return True
