"""`book.releases`: what published cases told the public."""

from collections.abc import Iterator
from datetime import datetime

from pydantic import Field

from ratingbook.application.committee.looking import reading_case
from ratingbook.application.committee.lookup import key_after, rating_id
from ratingbook.application.committee.ports import CaseSearch
from ratingbook.application.common.context import Service, criteria
from ratingbook.application.common.lookup import clean, subject_id
from ratingbook.application.common.paging import Page, one_more, page_of
from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.application.publication.release_previews import preview_release
from ratingbook.domain.committee.published import (
    CorrectionNotice,
    PublishedCase,
    Release,
    ReleaseDocument,
)
from ratingbook.domain.errors import NotFound
from ratingbook.domain.values import Name, Value


class ReleaseView(ReleaseDocument):
    case: str
    notices: tuple[CorrectionNotice, ...] = Field((), description="Of later corrections.")


class ReleaseSummary(Value):
    id: str
    case: str
    title: str
    published_at: datetime
    entities: tuple[str, ...]


class ReleaseFilter(Value):
    rating: Name | None = Field(None, description="Only releases with an action on this rating.")
    entity: Name | None = Field(None, description="Only releases on this entity or its issues.")


class Releases(Service):
    """A release goes by its case's id."""

    def get(self, id: str) -> ReleaseView:
        with self._context.reading() as session:
            if not (release := session.load(Release, clean(id, "The case's id"))).exists:
                raise NotFound("There is no such release.", "Check its id in the list of releases.")
            return _view(release)

    def list(
        self,
        *,
        rating: str | None = None,
        entity: str | None = None,
        limit: int | None = None,
        cursor: str | None = None,
    ) -> Page[ReleaseSummary]:
        """Newest first."""
        only = criteria(ReleaseFilter, {"rating": rating, "entity": entity})
        with self._context.reading() as session:
            search = CaseSearch(
                rating=rating_id(session, only.rating), entity=subject_id(session, only.entity)
            )
            keys = session.db.cases.releases(search, key_after(cursor), one_more(limit))
            found = [
                ReleaseSummary(case=each.key, **each.record.model_dump(include=_SUMMARIZED))
                for each in session.load_each(PublishedCase, (id for _, id in keys))
            ]
        return page_of(found, limit, lambda each: [each.published_at.isoformat(), each.id])

    def preview(self, id: str, *, entity: str | None = None) -> ReleaseView:
        """For an insider: as it would read now. With `entity`, the draft that that entity gets."""
        with reading_case(self._context, id) as (session, case):
            if (release := session.load(Release, case.key)).exists:
                return _view(release)
            document = preview_release(self._context, session, case, subject_id(session, entity))
            return ReleaseView(**dict(document), case=case.key)


_SUMMARIZED = set(ReleaseSummary.model_fields)


def all_releases(session: ReadSession) -> Iterator[ReleaseView]:
    """Newest first."""
    for _, id in session.db.cases.releases(CaseSearch()):
        session.release_if_full()
        yield from map(_view, session.load_each(Release, [id]))


def _view(release: Release) -> ReleaseView:
    return ReleaseView(**dict(release.document), case=release.key, notices=tuple(release.notices))
