"""`book.methodologies`: versions, reviews, errors and notices."""

import builtins
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import date, timedelta
from functools import partial
from typing import Any, TypedDict, TypeVar, Unpack

from ratingbook.application.common.bulk import in_bulk
from ratingbook.application.common.context import Service
from ratingbook.application.common.lookup import clean, find_rating
from ratingbook.application.common.paging import Page, page_in
from ratingbook.application.common.times import Times
from ratingbook.application.common.unit_of_work import ReadSession, UnitOfWork
from ratingbook.application.impact.public import public_impact
from ratingbook.application.methodologies import requests as r
from ratingbook.application.methodologies.views import (
    Adoption,
    MethodologyView,
    NoticeView,
    Published,
    VersionView,
    Written,
    methodology_view,
    notice_view,
    version_view,
)
from ratingbook.application.publication.allow_list import public_ratings_in
from ratingbook.domain.exceptions import MarkedEvent, require_reason
from ratingbook.domain.governance.events import ReviewGround
from ratingbook.domain.governance.methodology import Methodology
from ratingbook.domain.governance.parameters import Difference, differences
from ratingbook.domain.people.permissions import Permission
from ratingbook.domain.ratings.events import ErrorOpened
from ratingbook.domain.ratings.rating import Rating
from ratingbook.domain.values import parse

W = TypeVar("W", bound=Written)


class Entry(TypedDict, total=False):
    """What every write takes: its date, and the reason for any exception that it makes."""

    on: date | str | None
    exception: str | None


class Methodologies(Service):
    """Methodologists change them. Compliance can also call for a review, report an error, and
    record a notice as sent."""

    def register(
        self,
        id: str,
        *,
        title: str,
        version: str = "1",
        proposed: bool = False,
        reason: str | None = None,
        **entry: Unpack[Entry],
    ) -> MethodologyView:
        """One of the agency's own. It has no calculator, and is governed like the others.

        One that is `proposed`, with a `reason`, comes into force only when its first version is
        adopted, after a month of consultation.
        """
        given = {"id": id, "title": title, "version": version, "proposed": proposed, **entry}
        new = parse(r.NewMethodology, given | {"reason": reason}, "The methodology")
        with self._writing(new) as (uow, day):
            found = uow.load(Methodology, new.id)
            found.register(new.title, new.version, day, uow.stamp, new.reason)
            return self._answer(found, self._view(uow, new.id, uow.stamp.today))

    def propose(
        self,
        methodology: str,
        version: str,
        *,
        reason: str,
        material: bool,
        parameters: Mapping[str, Any] | None = None,
        corrects_error: bool = False,
        **entry: Unpack[Entry],
    ) -> VersionView:
        given = {"version": version, "reason": reason, "material": material, **entry}
        given |= {"parameters": parameters, "corrects_error": corrects_error}
        new = parse(r.Proposal, given, "The proposal")
        with self._writing(new) as (uow, day):
            found = uow.methodology(clean(methodology))
            found.propose(
                new.version,
                new.reason,
                new.material,
                new.parameters,
                day,
                uow.stamp,
                new.corrects_error,
                partial(public_impact, uow, found, uow.stamp.today),
            )
            return self._version_answer(uow, found, new.version)

    def comment(
        self,
        methodology: str,
        version: str,
        *,
        author: str,
        text: str,
        confidential: bool = False,
        **entry: Unpack[Entry],
    ) -> VersionView:
        """Record a comment that the consultation received."""
        given = {"author": author, "text": text, "confidential": confidential, **entry}
        new = parse(r.Comment, given, "The comment")
        with self._writing(new) as (uow, day):
            found, version = uow.methodology(clean(methodology)), str(version)
            found.comment(version, new.author, new.text, new.confidential, day, uow.stamp)
            return self._version_answer(uow, found, version)

    @in_bulk()
    def adopt(
        self, methodology: str, version: str, *, reason: str | None = None, **entry: Unpack[Entry]
    ) -> Adoption:
        """Bring a proposal into force. A material one puts every rating that it affects under
        observation, in the same transaction."""
        asked = parse(r.Noted, {"reason": reason, **entry}, "The adoption")
        with self._writing(asked) as (uow, day):
            found, version = uow.methodology(clean(methodology)), str(version)
            proposal = found.named(version).proposal
            material = proposal is not None and proposal.material
            affected = uow.db.ratings.live_under(found.key, day) if material else []
            found.adopt(version, asked.reason, affected, day, uow.stamp)
            view = self._version_answer(uow, found, version)
            for id in affected:
                uow.load(Rating, id).observe(found, uow.stamp)
                uow.release_if_full()
            return Adoption(**dict(view), under_observation=len(affected))

    def abandon(
        self, methodology: str, version: str, *, reason: str, **entry: Unpack[Entry]
    ) -> VersionView:
        asked = parse(r.Reasoned, {"reason": reason, **entry})
        with self._writing(asked) as (uow, day):
            found, version = uow.methodology(clean(methodology)), str(version)
            found.abandon(version, asked.reason, day, uow.stamp)
            return self._version_answer(uow, found, version)

    def review(self, methodology: str, *, reason: str, **entry: Unpack[Entry]) -> MethodologyView:
        """Record a review of the methodology itself, with its conclusion as the reason."""
        asked = parse(r.Reasoned, {"reason": reason, **entry})
        with self._writing(asked) as (uow, day):
            found = uow.methodology(clean(methodology))
            found.review(asked.reason, day, uow.stamp)
            return self._answer(found, self._view(uow, found.key, uow.stamp.today))

    def request_review(
        self, methodology: str, *, ground: ReviewGround, reason: str, **entry: Unpack[Entry]
    ) -> MethodologyView:
        """Make its review due at once."""
        asked = parse(r.ReviewRequest, {"ground": ground, "reason": reason, **entry})
        with self._writing(asked, "report_on_methodology") as (uow, day):
            found = uow.methodology(clean(methodology))
            found.request_review(asked.ground, asked.reason, day, uow.stamp)
            return self._answer(found, self._view(uow, found.key, uow.stamp.today))

    def report_error(
        self, methodology: str, *, reason: str, ratings: Sequence[str] = (), **entry: Unpack[Entry]
    ) -> MethodologyView:
        """Its review falls due at once, the notices that it owes are opened, and each affected
        live rating gets an `error` item."""
        asked = parse(r.ErrorReport, {"reason": reason, "ratings": ratings, **entry})
        with self._writing(asked, "report_on_methodology") as (uow, day):
            found = uow.methodology(clean(methodology))
            affected = {each.key: each for each in (find_rating(uow, n) for n in asked.ratings)}
            found.report_error(asked.reason, [*affected], day, uow.stamp)
            what = f"An error was reported in {found.key}."
            period = timedelta(days=self._context.config.dependency_days)
            for rating in affected.values():
                rating.open_dependency(found.events[-1], what, period, uow.stamp, ErrorOpened)
            return self._answer(found, self._view(uow, found.key, uow.stamp.today))

    def record_notice_sent(
        self, methodology: str, notice: str, *, reason: str | None = None, **entry: Unpack[Entry]
    ) -> NoticeView:
        """`reason` can say how it went out, such as a letter's reference."""
        asked = parse(r.Noted, {"reason": reason, **entry})
        with self._writing(asked, "report_on_methodology") as (uow, day):
            found = uow.methodology(clean(methodology))
            found.record_notice_sent(notice, asked.reason, day, uow.stamp)
            view = notice_view(found, found.notices[notice], uow.stamp.today, self._published(uow))
            return self._answer(found, view)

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
    def _writing(
        self, request: r.Dated, permission: Permission = "change_methodology"
    ) -> Iterator[tuple[UnitOfWork, date]]:
        with self._context.writing(permission, create=True) as uow:
            uow.stamp = uow.stamp._replace(exception=request.exception)
            yield uow, self._context.dated(request.on, uow.stamp)

    def _answer(self, methodology: Methodology, view: W) -> W:
        """The view, with a warning for each exception of the event that was just recorded."""
        event = methodology.events[-1]
        assert isinstance(event, MarkedEvent)
        if self._context.require_reasons:
            require_reason(event)
        warnings = [each.warning for each in event.exceptions or ()]
        return view.model_copy(update={"warnings": warnings})

    def _version_answer(self, uow: UnitOfWork, methodology: Methodology, name: str) -> VersionView:
        view = version_view(methodology, methodology.named(name), uow.stamp.today)
        return self._answer(methodology, view)

    def _view(self, session: ReadSession, id: str, as_of: date) -> MethodologyView:
        found, usage = session.methodology(id), session.db.ratings.usage(id, session.known_at)
        return methodology_view(found, usage, as_of, self._published(session), self._context.config)

    def _published(self, session: ReadSession) -> Published:
        return partial(public_ratings_in, session, zone=self._context.config.timezone)
