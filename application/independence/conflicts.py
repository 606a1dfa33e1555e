"""`book.independence.conflicts`: the register of conflicts of interest."""

from datetime import date

from ratingbook.application.common.context import Service
from ratingbook.application.common.lookup import clean, find_rating, require_known_person
from ratingbook.application.common.paging import Page, page_in
from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.application.independence.entries import (
    find_entity,
    new_id,
    register_filter,
    require_in_order,
)
from ratingbook.application.independence.inquiries import ratings_in_question, ratings_touched
from ratingbook.application.independence.requests import ConflictEnd, ConflictFinding, NewConflict
from ratingbook.application.independence.views import ConflictView, conflict_view
from ratingbook.domain.errors import Forbidden, NotFound
from ratingbook.domain.people.conflicts import Conflict, Interest
from ratingbook.domain.people.vocabulary import ConflictKind, Outcome
from ratingbook.domain.values import parse


class Conflicts(Service):
    """Only compliance and the person see a conflict."""

    def declare(
        self,
        entity: str,
        kind: ConflictKind,
        *,
        user: str | None = None,
        since: date | str | None = None,
        until: date | str | None = None,
        disclose_only: bool = False,
        disclosure: str | None = None,
        note: str | None = None,
    ) -> ConflictView:
        """A user declares their own; compliance anyone's or, with no user, the agency's."""
        given = {"entity": entity, "kind": kind, "user": user, "since": since, "until": until}
        texts = {"disclose_only": disclose_only, "disclosure": disclosure, "note": note}
        new, actor = parse(NewConflict, given | texts, "The conflict"), self._context.actor
        if new.user != actor.name and not actor.may("oversee"):
            raise Forbidden(
                f"Only compliance may declare a conflict of {new.user or 'the agency itself'}.",
                f"For your own, give the user {actor.name}.",
            )
        with self._context.writing("declare_conflict") as uow:
            require_known_person(uow, new.user)
            today = uow.stamp.today
            resolved = {"entity": find_entity(uow, new.entity), "since": new.since or today}
            interest = Interest.model_validate(new.model_dump(exclude={"note"}) | resolved)
            require_in_order(interest.since, interest.until)
            touched = ratings_touched(uow, interest, today) if interest.since <= today else []
            conflict = uow.load_for_rules(Conflict, new_id())
            conflict.declare(interest, touched, new.note, uow.stamp)
            return conflict_view(uow, conflict, today)

    def end(self, id: str, *, until: date | str, reason: str) -> ConflictView:
        """Set a conflict's last day."""
        end = parse(ConflictEnd, {"until": until, "reason": reason}, "The end")
        with self._context.writing("oversee") as uow:
            (conflict := _find(uow, id)).end(end.until, end.reason, uow.stamp)
            return conflict_view(uow, conflict, uow.stamp.today)

    def record_finding(
        self, id: str, rating: str, *, outcome: Outcome, reason: str, disclosure: str | None = None
    ) -> ConflictView:
        """Say whether a rating that the conflict touches stands, and what is disclosed."""
        given = {"rating": rating, "outcome": outcome, "reason": reason, "disclosure": disclosure}
        new = parse(ConflictFinding, given, "The finding")
        with self._context.writing("oversee") as uow:
            conflict, found, today = _find(uow, id), find_rating(uow, new.rating), uow.stamp.today
            conflict.record_finding(
                found.key,
                found.version,
                ratings_in_question(uow, conflict, today),
                uow.stamp,
                **new.model_dump(exclude={"rating"}),
            )
            return conflict_view(uow, conflict, today)

    def get(self, id: str) -> ConflictView:
        with self._context.reading() as session:
            return conflict_view(session, _find(session, id), self._context.today())

    def list(
        self,
        *,
        user: str | None = None,
        entity: str | None = None,
        limit: int | None = None,
        cursor: str | None = None,
    ) -> Page[ConflictView]:
        """Newest first."""
        today = self._context.today()
        with self._context.reading() as session:
            only = register_filter(session, user, entity)
            conflicts = [
                each
                for each in session.load_each(Conflict, session.db.events.keys(Conflict))
                if only.user in (None, each.person) and only.entity in (None, each.interest.entity)
            ]
            conflicts.sort(key=lambda each: each.declared.timestamp, reverse=True)
            views = [conflict_view(session, each, today) for each in conflicts]
        return page_in(views, limit, cursor, lambda view: view.id)


def _find(session: ReadSession, id: str) -> Conflict:
    if not (conflict := session.load(Conflict, clean(id, "The id"))).exists:
        raise NotFound("There is no such conflict.", "The register gives their ids.")
    return conflict
