"""`book.reports`."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import date
from typing import Any, TypeVar, Unpack

from ratingbook.application.common.context import Service, criteria
from ratingbook.application.common.lookup import clean, find_subject, require_known_person
from ratingbook.application.common.times import Times, When
from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.application.importing.rows import HistoryRow
from ratingbook.application.publication.history_export import public_history
from ratingbook.application.reports import exceptions, late_entries, timeliness
from ratingbook.application.reports import filters as c
from ratingbook.application.reports.cohort import (
    CohortCell,
    CohortCellQuery,
    CohortMember,
    cohort_members,
)
from ratingbook.application.reports.listing import Key, Keyed, Listing, Serial
from ratingbook.application.reports.rating_file import RatingFile, rating_file
from ratingbook.application.reports.table import Table
from ratingbook.application.reports.transitions import Transitions, transitions
from ratingbook.application.reports.type_changes import type_change_notes
from ratingbook.application.reports.views import (
    ActionCount,
    ActionItem,
    Deadline,
    DeadlineCount,
    ExceptionItem,
    LateEntry,
    PublicRating,
)
from ratingbook.domain.dates import ONE_DAY
from ratingbook.domain.values import FIRST_DAY, Value

T = TypeVar("T")
V = TypeVar("V", bound=Value)

_ACTION_NOTES = ("Actions are as corrected. An expiry counts whether or not it is on record yet.",)
_COUNTED_BY = {"kind": ("action", "change"), "subject": ("subject", "subject_name")}


class Reports(Service):
    """Every role may run them. Each result has a `table()`, which any format can be written from.

    A period runs from `since` through `until`, and is open at an end that is not given.
    """

    def actions(self, **query: Unpack[c.ActionQuery]) -> Listing[ActionItem]:
        """The rating actions of a period, oldest first."""
        when, only = self._asked(c.ActionFilter, query)
        notes = self._action_notes(when, only)
        return self._listing(
            self._heading("Rating actions", ActionItem.model_fields, when, only, notes),
            when,
            (date, str, Serial),
            lambda session, after, limit: session.db.reports.actions(when, only, after, limit),
        )

    def action_counts(
        self, *, by: str | Sequence[str] | None = None, **query: Unpack[c.ActionQuery]
    ) -> Listing[ActionCount]:
        """How many there were, `by` any of kind (the default), actor, subject and methodology."""
        when, only = self._asked(c.ActionCountFilter, {"by": by, **query})
        notes = self._action_notes(when, only)
        fields = [*dict.fromkeys(f for each in only.by for f in _COUNTED_BY.get(each, [each]))]
        columns = [*fields, "actions"]
        if "subject" in only.by:
            fields, columns = [*fields, "issuer_name"], [*columns, "issuer_name"]
        return self._listing(
            self._heading("Rating action counts", columns, when, only, notes),
            when,
            (str,) * len(fields),
            lambda session, after, _: session.db.reports.action_counts(when, only, fields, after),
        )

    def timeliness(self, **query: Unpack[c.TimelinessQuery]) -> Listing[Deadline]:
        """Every deadline that falls in a period, and what had become of it by `as_of`."""
        when, only = self._asked(c.TimelinessFilter, query)
        return self._listing(
            self._heading("Timeliness", Deadline.model_fields, when, only, timeliness.NOTES),
            when,
            timeliness.KEY_TYPES,
            lambda session, after, _: timeliness.deadlines(session, when, only, after),
        )

    def timeliness_counts(self, **query: Unpack[c.TimelinessQuery]) -> Listing[DeadlineCount]:
        """The same deadlines, counted by kind and outcome."""
        when, only = self._asked(c.TimelinessFilter, query)

        def fetch(session: ReadSession, after: Key | None, _: int | None) -> Keyed[DeadlineCount]:
            found = (each for _, each in timeliness.deadlines(session, when, only, None))
            for place, counted in enumerate(timeliness.count(found)):
                if after is None or (place,) > after:
                    yield (place,), counted

        columns = DeadlineCount.model_fields
        heading = self._heading("Timeliness counts", columns, when, only, timeliness.NOTES)
        return self._listing(heading, when, (Serial,), fetch)

    def late_entries(self, **query: Unpack[c.LateEntryQuery]) -> Listing[LateEntry]:
        """What was entered in a period after its own date, and every correction made in it."""
        when, only = self._asked(c.LateEntryFilter, query)
        title, zone = "Late entries and corrections", self._context.config.timezone
        return self._listing(
            self._heading(title, LateEntry.model_fields, when, only, late_entries.NOTES),
            when,
            late_entries.KEY_TYPES,
            lambda session, after, _: late_entries.late_entries(session, when, only, zone, after),
        )

    def exceptions(self, **query: Unpack[c.ExceptionQuery]) -> Listing[ExceptionItem]:
        """Everything that the rules accepted but marked, with its reason."""
        when, only = self._asked(c.ExceptionFilter, query)
        config = self._context.config
        return self._listing(
            self._heading("Exceptions", ExceptionItem.model_fields, when, only, exceptions.NOTES),
            when,
            exceptions.KEY_TYPES,
            lambda session, after, _: exceptions.exceptions(session, when, only, config, after),
        )

    def public_ratings(self, **query: Unpack[c.PublicQuery]) -> Listing[PublicRating]:
        """Current and withdrawn ratings, with nothing from a time when one was an estimate."""
        when, only = self._asked(c.PublicFilter, query)
        return self._listing(
            self._heading("Current and withdrawn ratings", PublicRating.model_fields, when, only),
            when,
            (str,),
            lambda session, after, limit: session.db.reports.public_ratings(
                when, only, after, limit
            ),
        )

    def transitions(self, **query: Unpack[c.CohortQuery]) -> Transitions:
        """One scale's transition and default matrices, by the cohort method."""
        when, only = self._asked(c.CohortFilter, query)
        with self._context.reading(when.known_at) as session:
            assert when.known_at is not None
            return transitions(session, when, only, when.known_at)

    def cohort(self, **query: Unpack[CohortCellQuery]) -> list[CohortMember]:
        """The ratings behind a matrix, or behind one of its rows or cells."""
        when, only = self._asked(CohortCell, query)
        with self._context.reading(when.known_at) as session:
            return cohort_members(session, when, only)

    def rating_file(self, rating: str, **times: Unpack[Times]) -> RatingFile:
        """Every action, reason, input, trace, correction and deadline of one rating."""
        return rating_file(self._context, clean(rating), self._context.settled(times))

    def public_history(self, **times: Unpack[Times]) -> Iterator[HistoryRow]:
        """The rows of a Rule 17g-7(b) export: every published action, as corrected."""
        yield from public_history(self._context, self._context.when(times))

    def _asked(self, model: type[V], query: Mapping[str, Any]) -> tuple[When, V]:
        """A misspelt name is an error, since an empty report would say that nothing happened."""
        when, only = self._context.settled(query), criteria(model, query)
        with self._context.reading() as session:
            if scale := getattr(only, "scale", None):
                session.scale(scale)
            if methodology := getattr(only, "methodology", None):
                session.methodology(methodology)
            for person in ("actor", "analyst"):
                require_known_person(session, getattr(only, person, None))
            if subject := getattr(only, "subject", None):
                only = only.model_copy(update={"subject": find_subject(session, subject).key})
        return when, only

    def _action_notes(self, when: When, only: c.ActionFilter) -> list[str]:
        if only.subject or only.actor or only.methodology:
            return [*_ACTION_NOTES]
        start, end = (only.since or FIRST_DAY) - ONE_DAY, min(only.until or when.as_of, when.as_of)
        with self._context.reading(when.known_at) as session:
            return [*_ACTION_NOTES, *type_change_notes(session, start, end, when.known_at)]

    def _heading(
        self, title: str, columns: Iterable[str], when: When, only: Value, notes: Sequence[str] = ()
    ) -> Table:
        given = {k: ", ".join(v) if isinstance(v, tuple) else v for k, v in only if v}
        return Table(title, [*columns], (), when.as_of, when.known_at, given, notes)

    def _listing(
        self,
        heading: Table,
        when: When,
        key_types: tuple[Any, ...],
        find: Callable[[ReadSession, Key | None, int | None], Keyed[T]],
    ) -> Listing[T]:
        def fetch(after: Key | None, limit: int | None) -> Keyed[T]:
            with self._context.reading(when.known_at) as session:
                yield from find(session, after, limit)

        return Listing(heading, key_types, fetch)
