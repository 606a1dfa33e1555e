"""`book.methodologies`: versions, reviews, errors and notices."""

import builtins
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import date
from functools import partial
from typing import Any, Unpack

from ratingbook.application import methodology_requests as r
from ratingbook.application.bulk import in_bulk
from ratingbook.application.context import Service
from ratingbook.application.criteria import Times, When
from ratingbook.application.methodology_views import (
    Adoption,
    MethodologyView,
    NoticeView,
    VersionView,
    methodology_view,
    notice_view,
    version_view,
)
from ratingbook.application.naming import clean, find_rating
from ratingbook.application.paging import Page, page_in
from ratingbook.application.work import Change, Work
from ratingbook.domain.governance.events import OpensNotices, ReviewGround
from ratingbook.domain.governance.methodology import Methodology
from ratingbook.domain.governance.parameters import Difference, differences
from ratingbook.domain.ratings.rating import Rating
from ratingbook.domain.values import parse
from ratingbook.domain.vocabulary import Role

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
        with self._context.writing("methodologist", create=True) as work:
            day = self._context.dated(new.on, work.stamp)
            work.load(Methodology, new.id).register(new.title, new.version, day, work.stamp)
            return self._view(work, new.id, work.stamp.today)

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
        with self._changing(methodology, new) as (work, found, day):
            found.propose(new.version, new.reason, new.material, new.parameters, day, work.stamp)
            return version_view(found, found.named(new.version), work.stamp.today)

    def comment(
        self, methodology: str, version: str, *, author: str, text: str, on: On = None
    ) -> VersionView:
        """Record a comment that the consultation received."""
        new = parse(r.Comment, {"author": author, "text": text, "on": on}, "The comment")
        with self._changing(methodology, new) as (work, found, day):
            found.comment(version, new.author, new.text, day, work.stamp)
            return version_view(found, found.named(version), work.stamp.today)

    @in_bulk()
    def adopt(
        self, methodology: str, version: str, *, reason: str | None = None, on: On = None
    ) -> Adoption:
        """Bring a proposal into force. A material one puts every rating that it affects under
        observation, in the same transaction."""
        asked = parse(r.Noted, {"reason": reason, "on": on}, "The adoption")
        with self._changing(methodology, asked) as (work, found, day):
            proposal = found.named(version).proposal
            material = proposal is not None and proposal.material
            affected = work.db.ratings.live_under(found.key, day) if material else []
            found.adopt(version, asked.reason, affected, day, work.stamp)
            for id in affected:
                work.load(Rating, id).observe(found, work.stamp)
                work.release_if_full()
            view = version_view(found, found.named(version), work.stamp.today)
            return Adoption(**dict(view), under_observation=len(affected))

    def abandon(self, methodology: str, version: str, *, reason: str, on: On = None) -> VersionView:
        asked = parse(r.Reasoned, {"reason": reason, "on": on})
        with self._changing(methodology, asked) as (work, found, day):
            found.abandon(version, asked.reason, day, work.stamp)
            return version_view(found, found.named(version), work.stamp.today)

    def review(self, methodology: str, *, reason: str, on: On = None) -> MethodologyView:
        """Record a review of the methodology itself, with its conclusion as the reason."""
        asked = parse(r.Reasoned, {"reason": reason, "on": on})
        with self._changing(methodology, asked) as (work, found, day):
            found.review(asked.reason, day, work.stamp)
            return self._view(work, found.key, work.stamp.today)

    def request_review(
        self, methodology: str, *, ground: ReviewGround, reason: str, on: On = None
    ) -> MethodologyView:
        """Make its review due at once."""
        asked = parse(r.ReviewRequest, {"ground": ground, "reason": reason, "on": on})
        with self._changing(methodology, asked, "compliance") as (work, found, day):
            found.request_review(asked.ground, asked.reason, day, work.stamp)
            return self._view(work, found.key, work.stamp.today)

    def report_error(
        self, methodology: str, *, reason: str, ratings: Sequence[str] = (), on: On = None
    ) -> MethodologyView:
        """Its review falls due at once, and the notices that it owes are opened."""
        asked = parse(r.ErrorReport, {"reason": reason, "ratings": ratings, "on": on})
        with self._changing(methodology, asked, "compliance") as (work, found, day):
            ids = dict.fromkeys(find_rating(work, name).key for name in asked.ratings)
            found.report_error(asked.reason, [*ids], day, work.stamp)
            return self._view(work, found.key, work.stamp.today)

    def record_notice_sent(
        self, methodology: str, notice: str, *, reason: str | None = None, on: On = None
    ) -> NoticeView:
        """`reason` can say how it went out, such as a letter's reference."""
        asked = parse(r.Noted, {"reason": reason, "on": on})
        with self._changing(methodology, asked, "compliance") as (work, found, day):
            found.record_notice_sent(notice, asked.reason, day, work.stamp)
            published = partial(self._published, work)
            return notice_view(found, found.notices[notice], work.stamp.today, published)

    def get(self, methodology: str, **times: Unpack[Times]) -> MethodologyView:
        when = self._context.when(times)
        with self._context.reading(when.known_at) as work:
            return self._view(work, clean(methodology), when.as_of)

    def list(
        self, *, limit: int | None = None, cursor: str | None = None, **times: Unpack[Times]
    ) -> Page[MethodologyView]:
        when = self._context.when(times)
        with self._context.reading(when.known_at) as work:
            views = [self._view(work, id, when.as_of) for id in work.methodology_ids()]
        return page_in(views, limit, cursor, lambda view: view.id)

    def parameters(
        self, methodology: str, version: str | None = None, **times: Unpack[Times]
    ) -> dict[str, Any]:
        """Every parameter of a version; by default, of the one in force."""
        when = self._context.when(times)
        with self._context.reading(when.known_at) as work:
            found = work.methodology(clean(methodology))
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
        self, methodology: str, request: r.Dated, *also: Role
    ) -> Iterator[tuple[Change, Methodology, date]]:
        with self._context.writing("methodologist", *also, create=True) as work:
            day = self._context.dated(request.on, work.stamp)
            yield work, work.methodology(clean(methodology)), day

    def _view(self, work: Work, id: str, as_of: date) -> MethodologyView:
        found, usage = work.methodology(id), work.db.ratings.usage(id, work.known_at)
        return methodology_view(found, usage, as_of, partial(self._published, work))

    def _published(self, work: Work, cause: OpensNotices) -> Sequence[str]:
        """Its ratings but those that were credit estimates on its date, or when it was entered."""
        days = {cause.on, cause.timestamp.astimezone(self._context.policy.timezone).date()}

        def is_estimate(id: str) -> bool:
            views = (work.db.ratings.one(id, When(day, work.known_at)) for day in days)
            return any(view.estimate for view in views if view)

        return [id for id in cause.ratings if not is_estimate(id)]
