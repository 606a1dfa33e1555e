"""`book.ratings`: what a rating was on any date, and why."""

import builtins
from typing import Any, Unpack

from ratingbook.application.committee.sittings import committee_of
from ratingbook.application.common.context import Service, criteria
from ratingbook.application.common.lookup import find_rating, require_known_person, subject_id
from ratingbook.application.common.ordering import RATING_SORTS, read_order
from ratingbook.application.common.paging import Page, one_more, page_in, page_of, read_cursor
from ratingbook.application.common.times import Times, When
from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.application.deadlines.views import DueItem
from ratingbook.application.ratings.coverage import CoverageChange, Reassignment, reassign
from ratingbook.application.ratings.dependents import dependents_of, sources_of
from ratingbook.application.ratings.filters import RatingFilter, RatingQuery
from ratingbook.application.ratings.history import marks_of
from ratingbook.application.ratings.legacy_exceptions import marked_history
from ratingbook.application.ratings.views import (
    Dependent,
    Explanation,
    HistoryItem,
    RatingView,
    Situation,
)
from ratingbook.domain.errors import NotFound
from ratingbook.domain.ratings.book_inputs import own_inputs
from ratingbook.domain.ratings.events import Decision, Defaulted, Imported
from ratingbook.domain.ratings.moves import move_of
from ratingbook.domain.ratings.rating import Rating
from ratingbook.domain.ratings.timeline import Transition
from ratingbook.domain.scales import Scale
from ratingbook.domain.values import parse


class Ratings(Service):
    """`rating` is a rating's id, or the id, LEI or ISIN of a subject that has only one."""

    def get(self, rating: str, **times: Unpack[Times]) -> RatingView:
        when = self._context.when(times)
        with self._context.reading(when.known_at) as session:
            return _view(session, find_rating(session, rating), when)

    def list(
        self, *, limit: int | None = None, cursor: str | None = None, **query: Unpack[RatingQuery]
    ) -> Page[RatingView]:
        """The book at the end of a day, withdrawn ratings too, by id."""
        when, after = self._context.when(query), read_cursor(cursor, 1)
        with self._context.reading(when.known_at) as session:
            only = _resolved(session, criteria(RatingFilter, query))
            found = session.db.ratings.page(
                when, only, after[0] if after else None, one_more(limit)
            )
        return page_of(found, limit, lambda each: [each.id])

    def sorted_by(
        self, sort: str, *, offset: int = 0, limit: int | None = None, **query: Unpack[RatingQuery]
    ) -> builtins.list[RatingView]:
        """The same ratings as `list`, by one of `RATING_SORTS`. A leading minus reverses it."""
        when, order = self._context.when(query), read_order(sort, RATING_SORTS, offset, limit)
        with self._context.reading(when.known_at) as session:
            only = _resolved(session, criteria(RatingFilter, query))
            return session.db.ratings.in_order(when, only, order, [*session.agency.scales.values()])

    def count(self, **query: Unpack[RatingQuery]) -> int:
        when = self._context.when(query)
        with self._context.reading(when.known_at) as session:
            return session.db.ratings.count(when, _resolved(session, criteria(RatingFilter, query)))

    def history(
        self,
        rating: str,
        *,
        limit: int | None = None,
        cursor: str | None = None,
        **times: Unpack[Times],
    ) -> Page[HistoryItem]:
        """Every action and correction, oldest first. `as_of` leaves out later actions."""
        when = self._context.when(times)
        with self._context.reading(when.known_at) as session:
            found = find_rating(session, rating)
            items = marked_history(session, found, self._context.config)
        if times.get("as_of"):
            shown = {i.event for i in items if (i.replacement or i).on <= when.as_of}
            items = [i for i in items if i.event in shown or i.corrects in shown]
        return page_in(items, limit, cursor, lambda item: str(item.event))

    def explain(
        self, rating: str, *, event: int | None = None, **times: Unpack[Times]
    ) -> Explanation:
        """The stored reasoning of the decision that was in force, or of the numbered `event`."""
        when = self._context.when(times)
        with self._context.reading(when.known_at) as session:
            found = find_rating(session, rating)
            scale = session.scale(found.identity.scale)
            if event is None:
                _view(session, found, when)
                past = [p.transition for p in found.timeline.current]
                past = [each for each in past if each.event.on <= when.as_of]
                decision = next((t for t in reversed(past) if _set_grade(t, scale)), past[0])
            else:
                decision = _numbered(found, event, scale)
            history = marked_history(session, found, self._context.config)
            stored = decision.event
            item = next(item for item in history if item.event == stored.originator_version)
            committee = committee_of(session, item.replacement or item)
        standing = item.model_dump(include={"standing", "corrects", "corrected_by"})
        return Explanation(
            rating=found.key,
            decision=(item.replacement or item).model_copy(update=standing),
            basis=stored.basis if isinstance(stored, Decision | Imported) else None,
            committee=committee,
        )

    def situation(self, rating: str, **times: Unpack[Times]) -> Situation:
        """Its deadlines, what can be done to it, what it rests on and what rests on it."""
        when = self._context.when(times)
        with self._context.reading(when.known_at) as session:
            found = find_rating(session, rating)
            view, state = _view(session, found, when), found.timeline.state_on(when.as_of)
            assert state is not None
            actions = found.possible_actions(when.as_of, session.scale(view.scale))
            if (
                "assess" in actions
                and not session.methodology(view.methodology or "").charter.assessment
            ):
                actions.remove("assess")
            whose = view.model_dump(
                include={"subject", "subject_name", "issuer", "issuer_name", "symbol", "analyst"}
            )
            deadlines = [
                DueItem(kind=kind, due_on=day, overdue=day < when.as_of, rating=view.id, **whose)
                for kind, day in state.deadlines.items()
            ]
            return Situation(
                rating=view,
                possible_actions=actions,
                deadlines=sorted(deadlines, key=lambda item: item.due_on),
                marks=[mark for mark in marks_of(found) if mark.on <= when.as_of],
                rests_on=sources_of(session, found, state, when.as_of),
                dependents=dependents_of(session, found, when),
                inputs=own_inputs(state.last_calculation) if state.last_calculation else None,
            )

    def dependents(self, rating: str, **times: Unpack[Times]) -> Page[Dependent]:
        """The live ratings that rest on this one, each with the grade now indicated."""
        when = self._context.when(times)
        with self._context.reading(when.known_at) as session:
            return Page(items=dependents_of(session, find_rating(session, rating), when))

    def draft_follow_up(self, rating: str, *, rationale: str) -> builtins.list[dict[str, Any]]:
        """A batch that would settle the open items of this rating's dependents. Nothing is written.

        Review it, then send it to `actions.batch`. A grade still in range is affirmed; another
        moves to the indicated one. With no calculator, it moves as many notches as this rating
        did. A dependent for which neither gives a grade is left out.
        """
        when = self._context.when({})
        batch: builtins.list[dict[str, Any]] = []
        with self._context.reading() as session:
            for each in dependents_of(session, find_rating(session, rating), when):
                view = each.rating
                if each.due_on and (grade := _settling_grade(each, session.scale(view.scale))):
                    action = {"action": "revise", "grade": grade}
                    if grade == view.grade:
                        action = {"action": "affirm"}
                    seen = {"rationale": rationale, "expected_version": view.version}
                    batch.append({"rating": view.id, **action, **seen})
        return batch

    def reassign(
        self,
        analyst: str,
        *,
        reason: str,
        rating: str | None = None,
        issuer: str | None = None,
        leaver: str | None = None,
    ) -> Reassignment:
        """Give an analyst one `rating`, an `issuer`'s with its issues', or all of a `leaver`'s.

        They answer for those from now on, whoever acts on them. It is no rating action.
        """
        given = {"rating": rating, "issuer": issuer, "leaver": leaver, "reason": reason}
        asked = parse(CoverageChange, {"analyst": analyst, **given}, "The change of analyst")
        with self._context.writing("supervise") as uow:
            return reassign(uow, asked)


def _settling_grade(dependent: Dependent, scale: Scale) -> str | None:
    grade, best, worst = dependent.rating.grade, dependent.best, dependent.worst
    if not (grade and best and worst):
        return dependent.suggested
    stays = scale.lies_within(grade, best, worst) or scale.is_default(grade)
    return grade if stays else dependent.indicated


def _view(session: ReadSession, rating: Rating, when: When) -> RatingView:
    if view := session.db.ratings.one(rating.key, when):
        return view
    first = rating.timeline.current[0].transition.event.on if rating.timeline.current else None
    raise NotFound(
        f"{rating.key} did not exist on {when.as_of}.",
        f"Its first action is of {first}." if first else "Its history shows what was voided.",
    )


def _resolved(session: ReadSession, only: RatingFilter) -> RatingFilter:
    scale = session.scale(only.scale) if only.scale else None
    if only.methodology:
        session.methodology(only.methodology)
    require_known_person(session, only.analyst)
    grade = only.grade
    if grade and (symbol := (scale or session.agency.scale_for(grade, ())).find(grade)):
        grade = symbol.grade
    ids = {"subject": subject_id(session, only.subject), "issuer": subject_id(session, only.issuer)}
    return only.model_copy(update={"grade": grade, **ids})


def _set_grade(transition: Transition, scale: Scale) -> bool:
    if isinstance(transition.event, Imported):
        return move_of(transition, scale) not in ("watch", "withdraw", "expire")
    return isinstance(transition.event, Decision | Defaulted)


def _numbered(rating: Rating, number: int, scale: Scale) -> Transition:
    transition = rating.timeline.transitions().get(number)
    if transition is None or move_of(transition, scale) is None:
        raise NotFound(
            f"{rating.key} has no action numbered {number}.", "Its history gives each one's number."
        )
    return transition
