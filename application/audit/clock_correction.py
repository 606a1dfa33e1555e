"""Recovering from a write that was made under a fast clock. No stored event changes."""

from collections.abc import Iterator
from datetime import datetime

from pydantic import Field

from ratingbook.application.common.bulk import in_bulk
from ratingbook.application.common.context import Context
from ratingbook.application.common.ports import EventLog, Transaction
from ratingbook.application.common.progress import no_progress
from ratingbook.application.notifications.attempts import Attempts
from ratingbook.domain.agency import Agency
from ratingbook.domain.aggregate import ClockCorrected, Event
from ratingbook.domain.errors import Refusal
from ratingbook.domain.flags import DeadlineFlagged
from ratingbook.domain.governance.methodology import Methodology
from ratingbook.domain.ratings.events import Expired
from ratingbook.domain.ratings.rating import Rating
from ratingbook.domain.subjects.subject import CHANGES_SOMETHING
from ratingbook.domain.values import Value

_AT_ONCE = 1000
_WITH_DATES = (Rating.PREFIX, Methodology.PREFIX)


class ClockCorrection(Value):
    stamped_until: datetime = Field(description="The latest of the wrong times.")
    events: int = Field(description="How many are now read as recorded with this correction.")
    taken_back: int = Field(description="Expiries and flags of days that have not come.")
    dated_ahead: list[str] = Field(
        description="Ratings and methodologies with another event dated after today. Check each."
    )


@in_bulk()
def correct_clock(context: Context, reason: str) -> ClockCorrection:
    """It appends a `ClockCorrected` to the agency's stream, and to each that has a wrong time."""
    context.actor.require("administer")
    with context.store.writing() as db:
        context.record_clock.forget_stated()
        stamp, until = context.stamp(), db.events.head().recorded_at
        if until is None or until <= stamp.at:
            raise Refusal(
                CHANGES_SOMETHING,
                "Cannot correct the clock: no event is stamped in the future.",
                "Nothing needs to be done.",
            )
        versions = {Agency.PREFIX: db.events.load(Agency, "").version}
        events, taken_back, dated_ahead = 0, 0, set[str]()
        for event in _stamped_after(db.events, stamp.at):
            events += 1
            versions.setdefault(event.originator_id, event.originator_version)
            if event.on > stamp.today and isinstance(event, Expired | DeadlineFlagged):
                taken_back += 1
            elif event.on > stamp.today and event.originator_id.startswith(_WITH_DATES):
                dated_ahead.add(event.originator_id.partition(":")[2])
        db.events.append(
            [
                ClockCorrected(
                    originator_id=stream,
                    originator_version=version + 1,
                    timestamp=stamp.at,
                    on=stamp.today,
                    actor=stamp.actor,
                    rationale=reason,
                    stamped_until=until,
                )
                for stream, version in versions.items()
            ]
        )
        db.rebuild_read_models(no_progress)
        _restart_deliveries(db)
    return ClockCorrection(
        stamped_until=until, events=events, taken_back=taken_back, dated_ahead=sorted(dated_ahead)
    )


def _stamped_after(log: EventLog, now: datetime) -> Iterator[Event]:
    """Newest first. Times never run backwards, so they are the last of the log."""
    for end in range(log.head().position, 0, -_AT_ONCE):
        start = max(end - _AT_ONCE, 0)
        for _, event in reversed(log.after(start, end - start)):
            if event.timestamp <= now:
                return
            yield event


def _restart_deliveries(db: Transaction) -> None:
    """Their waits, and the day of the last digest, came from the fast clock too."""
    for webhook in db.deliveries.targets().values():
        db.deliveries.put_target(webhook._replace(attempts=Attempts()))
    for mailbox in db.deliveries.mailboxes().values():
        db.deliveries.put_mailbox(mailbox._replace(settled_on=None, attempts=Attempts()))
