"""`book.independence.involvements`: the register of service from before this book."""

from collections.abc import Iterator
from datetime import date

from ratingbook.application.common.context import Service
from ratingbook.application.common.lookup import require_known_person
from ratingbook.application.common.paging import Page, page_in
from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.application.independence.entries import (
    find_entity,
    new_id,
    register_filter,
    require_in_order,
)
from ratingbook.application.independence.requests import NewInvolvement, Voiding
from ratingbook.application.independence.views import InvolvementView, involvement_view
from ratingbook.domain.dates import effective_date
from ratingbook.domain.errors import NotFound
from ratingbook.domain.people.rotation import Involvement
from ratingbook.domain.people.service_record import ServiceRecord
from ratingbook.domain.people.vocabulary import Part
from ratingbook.domain.values import parse


class Involvements(Service):
    """Only compliance keeps and reads it."""

    def record(
        self,
        user: str,
        entity: str,
        role: Part,
        *,
        since: date | str,
        until: date | str | None = None,
    ) -> InvolvementView:
        """The service runs through `until`, which is today by default."""
        given = {"user": user, "entity": entity, "role": role, "since": since, "until": until}
        new = parse(NewInvolvement, given, "The involvement")
        require_in_order(new.since, new.until)
        with self._context.writing("oversee") as uow:
            require_known_person(uow, new.user)
            first, last = (effective_date(day, uow.stamp.today) for day in (new.since, new.until))
            service, id = uow.load(ServiceRecord, find_entity(uow, new.entity)), new_id()
            service.record(id, new.user, Involvement(new.role, first, last), uow.stamp)
            return involvement_view(uow, service, id)

    def void(self, id: str, *, reason: str) -> InvolvementView:
        """For a mistake. The entry stays in the register, and no longer counts."""
        voiding = parse(Voiding, {"reason": reason}, "The voiding")
        with self._context.writing("oversee") as uow:
            for service in _all(uow):
                if id in service.recorded:
                    service.void(id, voiding.reason, uow.stamp)
                    return involvement_view(uow, service, id)
            raise NotFound("There is no such involvement.", "The register gives their ids.")

    def list(
        self,
        *,
        user: str | None = None,
        entity: str | None = None,
        limit: int | None = None,
        cursor: str | None = None,
    ) -> Page[InvolvementView]:
        """By entity."""
        self._context.actor.require("oversee")
        with self._context.reading() as session:
            only = register_filter(session, user, entity)
            views = [
                involvement_view(session, service, id)
                for service in _all(session)
                for id, event in service.recorded.items()
                if only.user in (None, event.user) and only.entity in (None, service.key)
            ]
        return page_in(views, limit, cursor, lambda view: view.id)


def _all(session: ReadSession) -> Iterator[ServiceRecord]:
    return session.load_each(ServiceRecord, session.db.events.keys(ServiceRecord))
