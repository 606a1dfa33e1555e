"""`book.independence`: the three registers, and what follows from them."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date

from ratingbook.application.common.context import Context, Service
from ratingbook.application.common.lookup import find_subject
from ratingbook.application.common.paging import Page, page_in
from ratingbook.application.independence.checks import bars
from ratingbook.application.independence.conflicts import Conflicts
from ratingbook.application.independence.departures import Departures
from ratingbook.application.independence.entries import register_filter
from ratingbook.application.independence.involvements import Involvements
from ratingbook.application.independence.participation import tenures
from ratingbook.application.independence.views import BarredUser, TenureView, tenure_view
from ratingbook.domain.people.rotation import YEARS_AS
from ratingbook.domain.people.service_record import ServiceRecord
from ratingbook.domain.people.vocabulary import Part


class Independence(Service):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.conflicts = Conflicts(context)
        self.involvements = Involvements(context)
        self.departures = Departures(context)

    def who_may_not_sit(self, subjects: Iterable[str]) -> list[BarredUser]:
        """For whoever picks a committee on these entities or issues. It gives no reasons."""
        self._context.actor.require("rate")
        barred: defaultdict[str, set[Part]] = defaultdict(set)
        with self._context.reading() as session:
            names = [subjects] if isinstance(subjects, str) else subjects
            ids = [find_subject(session, name).key for name in names]
            for bar in bars(session, ids, self._context.today()):
                barred[bar.user].add(bar.part)
        return [
            BarredUser(user=user, parts=[part for part in YEARS_AS if part in barred[user]])
            for user in sorted(barred)
        ]

    def service_report(
        self,
        *,
        user: str | None = None,
        entity: str | None = None,
        as_of: date | str | None = None,
        limit: int | None = None,
        cursor: str | None = None,
    ) -> Page[TenureView]:
        """Who has served which entity for how long. Whoever must rotate next comes first, and
        those who are staying away come last."""
        self._context.actor.require("oversee")
        on = self._context.when({"as_of": as_of}).as_of
        with self._context.reading() as session:
            only = register_filter(session, user, entity)
            entities = [only.entity] if only.entity else session.db.events.keys(ServiceRecord)
            views = [
                tenure_view(session, name, id, tenure, on)
                for name, id, tenure in tenures(session, entities, on)
                if only.user in (None, name)
            ]
        views.sort(key=lambda view: (view.must_stay_away, view.limit, view.user, view.entity))
        return page_in(views, limit, cursor, lambda view: f"{view.user}/{view.entity}")
