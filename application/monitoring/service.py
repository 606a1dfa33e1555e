"""`book.monitoring`: signs of life that are the same whether or not any case exists."""

from datetime import datetime, timedelta

from ratingbook.application.common.context import Service
from ratingbook.domain.errors import Unavailable

_PUBLICATION = "publication"
_NOTED_EVERY = timedelta(seconds=10)
_LATE_AFTER = timedelta(minutes=1)


class PublicationLate(Unavailable):
    """The book answers, but no scheduler keeps up. Anyone may be told so."""


class Monitoring(Service):
    def note_publication_run(self) -> None:
        """For a scheduler, when `cases.publish_due` has returned."""
        context = self._context
        context.actor.require("supervise")
        last, now = self.last_publication_run(), context.clock()
        if last is None or abs(now - last) >= _NOTED_EVERY:
            with context.store.writing() as db:
                state = db.deliveries.channel(_PUBLICATION)
                db.deliveries.put_channel(state._replace(attempts=state.attempts.succeeded(now)))

    def last_publication_run(self) -> datetime | None:
        """When a scheduler last dealt with all that was due. It may lag by ten seconds."""
        with self._context.reading() as session:
            return session.db.deliveries.channel(_PUBLICATION).attempts.delivered_at

    def require_publication_on_time(self) -> None:
        """Raise `Unavailable` if a case that was scheduled would be over a minute late."""
        last = self.last_publication_run()
        if last is None or abs(self._context.clock() - last) > _LATE_AFTER:
            raise PublicationLate(
                "No scheduler has finished a round of publication for over a minute.",
                "Check that one runs, and read its log.",
            )
