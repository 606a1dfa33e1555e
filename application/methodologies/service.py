"""`book.methodologies`: versions, reviews, errors and notices."""

import builtins
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import date
from functools import partial
from typing import Any, Unpack

from ratingbook.application.common.bulk import in_bulk
from ratingbook.application.common.context import Service
from ratingbook.application.common.lookup import clean, find_rating
from ratingbook.application.common.paging import Page, page_in
from ratingbook.application.common.times import Times, When
from ratingbook.application.common.unit_of_work import ReadSession, UnitOfWork
from ratingbook.application.methodologies import requests as r
from ratingbook.application.methodologies.views import (
    Adoption,
    MethodologyView,
    NoticeView,
    VersionView,
    methodology_view,
    notice_view,
    version_view,
)
from ratingbook.domain.governance.events import OpensNotices, ReviewGround
from ratingbook.domain.governance.methodology import Methodology
from ratingbook.domain.governance.parameters import Difference, differences
from ratingbook.domain.people.permissions import Permission
from ratingbook.domain.ratings.rating import Rating
from ratingbook.domain.values import parse

On = date | str | None


class Methodologies(Service):
    """Methodologists change them. Compliance can also call for a review, report an error, and
    record a notice as sent."""

    def register(
        self, id: str, *, title: str, version: str = "1", on: On = None
    ) -> MethodologyView:
        """One of the agency's own. It has no calculator, and is governed like the others."""
        given = {"id": id, "title": title, "version": version, "on": on}
        new = parse(r.NewMethodology, given, "The methodology")
        with self._context.writing("change_methodology", create=True) as uow:
            day = self._context.dated(new.on, uow.stamp)
            uow.load(Methodology, new.id).register(new.title, new.version, day, uow.stamp)
            return self._view(uow, new.id, uow.stamp.today)

    def propose(
        self,
        methodology: str,
        version: str,
        *,
        reason: str,
        material: bool,
        parameters: Mapping[str, Any] | None = None,
        on: On = None,
    ) -> VersionView:
        given = {"version": version, "reason": reason, "material": material, "on": on}
        new = parse(r.Proposal, given | {"parameters": parameters}, "The proposal")
        with self._changing(methodology, new) as (uow, found, day):
            found.propose(new.version, new.reason, new.material, new.parameters, day, uow.stamp)
            return version_view(found, found.named(new.version), uow.stamp.today)

    def comment(
        self, methodology: str, version: str, *, author: str, text: str, on: On = None
    ) -> VersionView:
        """Record a comment that the consultation received."""
        new = parse(r.Comment, {"author": author, "text": text, "on": on}, "The comment")
        with self._changing(methodology, new) as (uow, found, day):
            found.comment(version, new.author, new.text, day, uow.stamp)
            return version_view(found, found.named(version), uow.stamp.today)

    @in_bulk()
    def adopt(
        self, methodology: str, version: str, *, reason: str | None = None, on: On = None
    ) -> Adoption:
        """Bring a proposal into force. A material one puts every rating that it affects under
        observation, in the same transaction."""
        asked = parse(r.Noted, {"reason": reason, "on": on}, "The adoption")
        with self._changing(methodology, asked) as (uow, found, day):
            proposal = found.named(version).proposal
            material = proposal is not None and proposal.material
            affected = uow.db.ratings.live_under(found.key, day) if material else []
            found.adopt(version, asked.reason, affected, day, uow.stamp)
            for id in affected:
                uow.load(Rating, id).observe(found, uow.stamp)
                uow.release_if_full()
            view = version_view(found, found.named(version), uow.stamp.today)
            return Adoption(**dict(view), under_observation=len(affected))

    def abandon(self, methodology: str, version: str, *, reason: str, on: On = None) -> VersionView:
        asked = parse(r.Reasoned, {"reason": reason, "on": on})
        with self._changing(methodology, asked) as (uow, found, day):
            found.abandon(version, asked.reason, day, uow.stamp)
            return version_view(found, found.named(version), uow.stamp.today)

    def review(self, methodology: str, *, reason: str, on: On = None) -> MethodologyView:
        """Record a review of the methodology itself, with its conclusion as the reason."""
        asked = parse(r.Reasoned, {"reason": reason, "on": on})
        with self._changing(methodology, asked) as (uow, found, day):
            found.review(asked.reason, day, uow.stamp)
            return self._view(uow, found.key, uow.stamp.today)

    def request_review(
        self, methodology: str, *, ground: ReviewGround, reason: str, on: On = None
    ) -> MethodologyView:
        """Make its review due at once."""
        asked = parse(r.ReviewRequest, {"ground": ground, "reason": reason, "on": on})
        with self._changing(methodology, asked, "report_on_methodology") as (uow, found, day):
            found.request_review(asked.ground, asked.reason, day, uow.stamp)
            return self._view(uow, found.key, uow.stamp.today)

    def report_error(
        self, methodology: str, *, reason: str, ratings: Sequence[str] = (), on: On = None
    ) -> MethodologyView:
        """Its review falls due at once, and the notices that it owes are opened."""
        asked = parse(r.ErrorReport, {"reason": reason, "ratings": ratings, "on": on})
        with self._changing(methodology, asked, "report_on_methodology") as (uow, found, day):
            ids = dict.fromkeys(find_rating(uow, name).key for name in asked.ratings)
            found.report_error(asked.reason, [*ids], day, uow.stamp)
            return self._view(uow, found.key, uow.stamp.today)

    def record_notice_sent(
        self, methodology: str, notice: str, *, reason: str | None = None, on: On = None
    ) -> NoticeView:
        """`reason` can say how it went out, such as a letter's reference."""
        asked = parse(r.Noted, {"reason": reason, "on": on})
        with self._changing(methodology, asked, "report_on_methodology") as (uow, found, day):
            found.record_notice_sent(notice, asked.reason, day, uow.stamp)
            published = partial(self._published, uow)
            return notice_view(found, found.notices[notice], uow.stamp.today, published)

    def get(self, methodology: str, **times: Unpack[Times]) -> MethodologyView:
        when = self._context.when(times)
        with self._context.reading(when.known_at) as session:
            return self._view(session, clean(methodology), when.as_of)

    def list(
        self, *, limit: int | None = None, cursor: str | None = None, **times: Unpack[Times]
    ) -> Page[MethodologyView]:
        when = self._context.when(times)
        with self._context.reading(when.known_at) as session:
            views = [self._view(session, id, when.as_of) for id in session.methodology_ids()]
        return page_in(views, limit, cursor, lambda view: view.id)

    def parameters(
        self, methodology: str, version: str | None = None, **times: Unpack[Times]
    ) -> dict[str, Any]:
        """Every parameter of a version; by default, of the one in force."""
        when = self._context.when(times)
        with self._context.reading(when.known_at) as session:
            found = session.methodology(clean(methodology))
            day = when.as_of
            chosen = found.as_if_adopted(version, day) if version else found.version_on(day)
            return chosen.parameter_data or {}

    def compare(
        self, methodology: str, before: str, after: str, **times: Unpack[Times]
    ) -> builtins.list[Difference]:
        """Each parameter that differs between two versions."""
        old, new = (self.parameters(methodology, name, **times) for name in (before, after))
        return [*differences(old, new)]

    @contextmanager
    def _changing(
        self, methodology: str, request: r.Dated, permission: Permission = "change_methodology"
    ) -> Iterator[tuple[UnitOfWork, Methodology, date]]:
        with self._context.writing(permission, create=True) as uow:
            day = self._context.dated(request.on, uow.stamp)
            yield uow, uow.methodology(clean(methodology)), day

    def _view(self, session: ReadSession, id: str, as_of: date) -> MethodologyView:
        found, usage = session.methodology(id), session.db.ratings.usage(id, session.known_at)
        return methodology_view(found, usage, as_of, partial(self._published, session))

    def _published(self, session: ReadSession, cause: OpensNotices) -> Sequence[str]:
        """Its ratings but those that were credit estimates on its date, or when it was entered."""
        days = {cause.on, cause.timestamp.astimezone(self._context.config.timezone).date()}

        def is_estimate(id: str) -> bool:
            views = (session.db.ratings.one(id, When(day, session.known_at)) for day in days)
            return any(view.estimate for view in views if view)

        return [id for id in cause.ratings if not is_estimate(id)]
