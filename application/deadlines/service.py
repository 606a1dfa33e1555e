"""`book.deadlines`: what is owed and when, and the sweep that puts lateness on record."""

from collections import Counter
from datetime import date, datetime, timedelta
from typing import Unpack, get_args

from ratingbook.application.committee.scheduled import publish_due
from ratingbook.application.common import clock
from ratingbook.application.common.context import Service, criteria
from ratingbook.application.common.lookup import require_known_person, subject_id
from ratingbook.application.common.paging import Page, bad_cursor, one_more, page_of, read_cursor
from ratingbook.application.common.times import When
from ratingbook.application.common.unit_of_work import ReadSession, UnitOfWork
from ratingbook.application.deadlines.filters import DueFilter, DueQuery
from ratingbook.application.deadlines.ports import SweepCursor
from ratingbook.application.deadlines.sources import other_deadlines
from ratingbook.application.deadlines.views import DueItem
from ratingbook.application.methodologies.deadlines import methodology_deadlines
from ratingbook.application.ratings.dependents import recalculated
from ratingbook.domain.flags import Flag
from ratingbook.domain.ratings.rating import Rating
from ratingbook.domain.values import Value
from ratingbook.domain.vocabulary import DeadlineKind

LONG_PAUSE = timedelta(days=31)


class SweepResult(Value):
    """What this sweep newly recorded."""

    expired: int
    flagged: int


class Deadlines(Service):
    def due(
        self, *, limit: int | None = None, cursor: str | None = None, **query: Unpack[DueQuery]
    ) -> Page[DueItem]:
        """What is overdue at `as_of` or falls due `within` days of it, most urgent first.

        It follows from the actions alone, whether or not the sweep has run.
        """
        when, after = self._context.when(query), _after(cursor)
        with self._context.reading(when.known_at) as session:
            only = _resolved(session, criteria(DueFilter, query))
            items = session.db.deadlines.page(when, only, after, one_more(limit))
            items += [
                i for i in other_deadlines(session, when, only) if not after or _key(i) > after
            ]
            page = page_of(sorted(items, key=_key), limit, lambda item: [*map(str, _key(item))])
            return page.model_copy(
                update={"items": [_with_details(session, i, when) for i in page.items]}
            )

    def count(self, **query: Unpack[DueQuery]) -> dict[DeadlineKind, int]:
        """How many items `due` would list, for every kind."""
        when = self._context.when(query)
        with self._context.reading(when.known_at) as session:
            only = _resolved(session, criteria(DueFilter, query))
            counts = Counter(item.kind for item in other_deadlines(session, when, only))
            counts.update(session.db.deadlines.count(when, only))
        return {kind: counts[kind] for kind in get_args(DeadlineKind)}

    def sweep(self) -> SweepResult:
        """Publish the cases that are due, record expiries, and flag each overdue item once.

        Safe to run at any time, anywhere.
        """
        publish_due(self._context)
        expired = flagged = 0
        with self._context.writing("supervise") as uow:
            stamp, today = uow.stamp, uow.stamp.today
            last = uow.db.deadlines.last_sweep()
            _warn_of_a_jump(uow, last)
            for id in uow.db.deadlines.lapsed(today):
                expired += uow.load(Rating, id).record_expiry(today, stamp)
                uow.release_if_full()
            late = uow.db.deadlines.unflagged(today, last)
            # Flags go to the feed, so confidential deadlines, such as a case's, get none.
            governance = (item for item in methodology_deadlines(uow, When(today)) if item.overdue)
            for deadline in late + [(item.kind, item.target, item.due_on) for item in governance]:
                flagged += uow.load(Flag, Flag.key_for(*deadline)).raise_once(*deadline, stamp)
                uow.release_if_full()
            uow.flush()
            uow.db.save_sweep_cursor(SweepCursor(stamp.at, today, uow.db.events.head().position))
        return SweepResult(expired=expired, flagged=flagged)

    def last_sweep(self) -> datetime | None:
        with self._context.reading() as session:
            last = session.db.deadlines.last_sweep()
        return last.at if last else None


def _warn_of_a_jump(uow: UnitOfWork, last_sweep: SweepCursor | None) -> None:
    """A clock that has jumped ahead looks just like a long pause, so it is only reported."""
    last_write, now = uow.db.events.head().recorded_at, uow.stamp.at
    latest = max(filter(None, (last_write, last_sweep and last_sweep.at)), default=now)
    if now - latest > LONG_PAUSE:
        clock.log.warning(
            f"The clock says {now:%Y-%m-%d}, {(now - latest).days:,} days after the book was last "
            "written or swept. If it is wrong, set it, and then run `ratingbook correct-clock`."
        )


def _with_details(session: ReadSession, item: DueItem, when: When) -> DueItem:
    """Add what is too costly to work out for any item but those on the page."""
    if item.methodology:
        return item.model_copy(update={"flagged_on": session.db.deadlines.flagged_on(item, when)})
    if item.rating is None or item.kind not in ("dependency", "error"):
        return item
    session.release_if_full()
    rating = session.load(Rating, item.rating)
    state = rating.timeline.state_on(when.as_of)
    assert state is not None
    causes = [mark.rationale or "" for mark in state.open_dependencies if item.kind == mark.KIND]
    result = recalculated(session, rating, when.as_of) if state.last_calculation else ""
    if isinstance(result, str):
        return item.model_copy(update={"detail": " ".join([*causes, result]).strip()})
    return item.model_copy(update={"detail": " ".join(causes), "indicated": result.indicated})


def _resolved(session: ReadSession, only: DueFilter) -> DueFilter:
    require_known_person(session, only.analyst)
    return only.model_copy(update={"subject": subject_id(session, only.subject)})


def _key(item: DueItem) -> tuple[date, str, str]:
    return item.due_on, item.kind, item.target


def _after(cursor: str | None) -> tuple[date, str, str] | None:
    if (key := read_cursor(cursor, 3)) is None:
        return None
    try:
        return date.fromisoformat(key[0]), key[1], key[2]
    except ValueError:
        raise bad_cursor() from None
