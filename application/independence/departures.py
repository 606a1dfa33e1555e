"""`book.independence.departures`: the register of leavers, and the look-back at their work."""

from collections.abc import Sequence
from datetime import date

from ratingbook.application.common.context import Service
from ratingbook.application.common.lookup import clean, find_rating, require_known_person
from ratingbook.application.common.paging import Page, page_in
from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.application.independence.entries import find_entity, new_id, register_filter
from ratingbook.application.independence.participation import ratings_decided
from ratingbook.application.independence.requests import LookBackFinding, NewDeparture
from ratingbook.application.independence.views import DepartureView, departure_view
from ratingbook.domain.dates import effective_date
from ratingbook.domain.errors import NotFound
from ratingbook.domain.people.look_back import Departure, Move, look_back_from
from ratingbook.domain.values import parse


class Departures(Service):
    """Only compliance keeps and reads it."""

    def record(
        self, user: str, *, left_on: date | str, entities: Sequence[str], firm: str | None = None
    ) -> DepartureView:
        """Record that someone left for a rated entity, or for a firm that dealt in these entities.

        Each of their ratings that the person had a part in is then owed a finding.
        """
        given = {"user": user, "left_on": left_on, "entities": entities, "firm": firm}
        new = parse(NewDeparture, given, "The departure")
        with self._context.writing("oversee") as uow:
            require_known_person(uow, new.user)
            move = Move(
                user=new.user,
                left_on=effective_date(new.left_on, uow.stamp.today),
                entities=tuple(dict.fromkeys(find_entity(uow, each) for each in new.entities)),
                firm=new.firm,
            )
            first = look_back_from(move.left_on, uow.policy.regimes)
            ratings = _work_since(uow, move, first) if first else []
            departure = uow.load(Departure, new_id())
            departure.record(move, first, ratings, uow.stamp)
            return departure_view(uow, departure)

    def record_finding(
        self, id: str, rating: str, *, influenced: bool, reason: str, disclosure: str | None = None
    ) -> DepartureView:
        """If the conflict influenced the rating, a revision, affirmation or watch falls due."""
        texts = {"reason": reason, "disclosure": disclosure}
        given = {"rating": rating, "influenced": influenced, **texts}
        new = parse(LookBackFinding, given, "The finding")
        with self._context.writing("oversee") as uow:
            departure, found = _find(uow, id), find_rating(uow, new.rating)
            departure.record_finding(
                found.key,
                found.version,
                departure.ratings,
                uow.stamp,
                outcome="review" if new.influenced else "stands",
                reason=new.reason,
                disclosure=new.disclosure,
            )
            return departure_view(uow, departure)

    def get(self, id: str) -> DepartureView:
        self._context.actor.require("oversee")
        with self._context.reading() as session:
            return departure_view(session, _find(session, id))

    def list(
        self,
        *,
        user: str | None = None,
        entity: str | None = None,
        limit: int | None = None,
        cursor: str | None = None,
    ) -> Page[DepartureView]:
        """The latest leaver first."""
        self._context.actor.require("oversee")
        with self._context.reading() as session:
            only = register_filter(session, user, entity)
            views = [
                departure_view(session, each)
                for each in session.load_each(Departure, session.db.events.keys(Departure))
                if only.user in (None, each.person)
                and only.entity in (None, *each.recorded.move.entities)
            ]
        views.sort(key=lambda view: view.left_on, reverse=True)
        return page_in(views, limit, cursor, lambda view: view.id)


def _work_since(session: ReadSession, move: Move, first: date) -> list[str]:
    return sorted(
        {
            rating.key
            for entity in move.entities
            for rating in ratings_decided(session, move.user, entity, first, date.max)
        }
    )


def _find(session: ReadSession, id: str) -> Departure:
    if not (departure := session.load(Departure, clean(id, "The id"))).exists:
        raise NotFound("There is no such departure.", "The register gives their ids.")
    return departure
