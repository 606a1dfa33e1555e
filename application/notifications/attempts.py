"""Whose turn it is to deliver to one receiver, and when to try again after a failure."""

from datetime import datetime, timedelta
from typing import NamedTuple

# Far longer than one attempt may take, so that it also covers clocks that differ a little.
LEASE = timedelta(minutes=5)
LONG_LEASE = timedelta(minutes=20)  # a mail server may take ten minutes to accept a message
FIRST_WAIT = timedelta(seconds=5)
LONGEST_WAIT = timedelta(hours=1)
LONGEST_REQUESTED_WAIT = timedelta(days=1)


class Undelivered(Exception):
    """The receiver did not take it. The text is shown to admins, and holds no secret.

    `wait` is the least time before the next attempt.
    """

    def __init__(self, cause: str, wait: timedelta = timedelta()) -> None:
        super().__init__(cause)
        self.wait = wait


class Rejected(Undelivered):
    """The receiver says that it never will take it: HTTP's 410, or a 5xx reply to a mail."""


class MailServerDown(Undelivered):
    """The fault lies with the server or our login, so any other mail would fare the same."""


class Attempts(NamedTuple):
    """It is read and changed under the book's write lock, which is never held while sending."""

    holder: str | None = None
    held_until: datetime | None = None
    failures: int = 0  # in a row
    last_error: str | None = None
    retry_at: datetime | None = None
    delivered_at: datetime | None = None

    def may_start(self, now: datetime) -> bool:
        return all(wait is None or wait <= now for wait in (self.held_until, self.retry_at))

    def held(self, holder: str, now: datetime, lease: timedelta = LEASE) -> "Attempts":
        return self._replace(holder=holder, held_until=now + lease)

    def has_time_left(self, now: datetime) -> bool:
        """Whether the holder can still finish an attempt well inside its lease."""
        return self.held_until is not None and now + LEASE / 2 < self.held_until

    def released(self) -> "Attempts":
        return self._replace(holder=None, held_until=None)

    def cleared(self) -> "Attempts":
        return self._replace(failures=0, last_error=None, retry_at=None)

    def succeeded(self, now: datetime) -> "Attempts":
        return self.cleared()._replace(delivered_at=now)

    def failed(self, error: Undelivered, now: datetime) -> "Attempts":
        backoff = min(FIRST_WAIT * 2 ** min(self.failures, 20), LONGEST_WAIT)
        wait = max(backoff, min(error.wait, LONGEST_REQUESTED_WAIT))
        return self.released()._replace(
            failures=self.failures + 1,
            last_error=str(error),
            retry_at=None if isinstance(error, Rejected) else now + wait,
        )
