"""`book.ratings`: what a rating was on any date, and why."""

import builtins
from typing import Any, Unpack

from ratingbook.application.context import Service, criteria
from ratingbook.application.criteria import RatingFilter, RatingQuery, Times, When
from ratingbook.application.dependents import dependents_of
from ratingbook.application.history import history_of, item_for, marks_of
from ratingbook.application.naming import find_rating, subject_id
from ratingbook.application.paging import Page, one_more, page_in, page_of, read_cursor
from ratingbook.application.views import (
    Dependent,
    DueItem,
    Explanation,
    HistoryItem,
    RatingView,
    Situation,
)
from ratingbook.application.work import Work
from ratingbook.domain.errors import NotFound
from ratingbook.domain.ratings.book_inputs import own_inputs
from ratingbook.domain.ratings.events import Decision, Defaulted, Imported
from ratingbook.domain.ratings.moves import move_of
from ratingbook.domain.ratings.rating import Rating
from ratingbook.domain.ratings.timeline import Transition
from ratingbook.domain.scales import Scale


class Ratings(Service):
    """`rating` is a rating's id, or the id, LEI or ISIN of a subject that has only one."""

    def get(self, rating: str, **times: Unpack[Times]) -> RatingView:
        when = self._context.when(times)
        with self._context.reading(when.known_at) as work:
            return _view(work, find_rating(work, rating), when)

    def list(
        self, *, limit: int | None = None, cursor: str | None = None, **query: Unpack[RatingQuery]
    ) -> Page[RatingView]:
        """The book at the end of a day, withdrawn ratings too, by id."""
        when, after = self._context.when(query), read_cursor(cursor, 1)
        with self._context.reading(when.known_at) as work:
            only = _resolved(work, criteria(RatingFilter, query))
            found = work.db.ratings.page(when, only, after[0] if after else None, one_more(limit))
        return page_of(found, limit, lambda each: [each.id])

    def count(self, **query: Unpack[RatingQuery]) -> int:
        when = self._context.when(query)
        with self._context.reading(when.known_at) as work:
            return work.db.ratings.count(when, _resolved(work, criteria(RatingFilter, query)))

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
        with self._context.reading(when.known_at) as work:
            found = find_rating(work, rating)
            items = history_of(found, work.scale(found.identity.scale))
        if times.get("as_of"):
            shown = {i.event for i in items if (i.replacement or i).on <= when.as_of}
            items = [i for i in items if i.event in shown or i.corrects in shown]
        return page_in(items, limit, cursor, lambda item: str(item.event))

    def explain(
        self, rating: str, *, event: int | None = None, **times: Unpack[Times]
    ) -> Explanation:
        """The stored reasoning of the decision that was in force, or of the numbered `event`."""
        when = self._context.when(times)
        with self._context.reading(when.known_at) as work:
            found = find_rating(work, rating)
            scale = work.scale(found.identity.scale)
            if event is None:
                _view(work, found, when)
                past = [p.transition for p in found.timeline.current]
                past = [each for each in past if each.event.on <= when.as_of]
                decision = next((t for t in reversed(past) if _set_grade(t, scale)), past[0])
            else:
                decision = _numbered(found, event, scale)
        stored = decision.event
        told = {item.event: item for item in history_of(found, scale)}[stored.originator_version]
        standing = told.model_dump(include={"standing", "corrects", "corrected_by"})
        return Explanation(
            rating=found.key,
            decision=item_for(decision, scale).model_copy(update=standing),
            basis=stored.basis if isinstance(stored, Decision | Imported) else None,
        )

    def situation(self, rating: str, **times: Unpack[Times]) -> Situation:
        """Its deadlines, what can be done to it, what it rests on and what rests on it."""
        when = self._context.when(times)
        with self._context.reading(when.known_at) as work:
            found = find_rating(work, rating)
            view, state = _view(work, found, when), found.timeline.state_on(when.as_of)
            assert state is not None
            actions = found.possible_actions(when.as_of, work.scale(view.scale))
            if (
                "assess" in actions
                and not work.methodology(view.methodology or "").charter.assessment
            ):
                actions.remove("assess")
            whose = view.model_dump(include={"subject", "subject_name", "symbol", "analyst"})
            deadlines = [
                DueItem(kind=kind, due_on=day, overdue=day < when.as_of, rating=view.id, **whose)
                for kind, day in state.deadlines.items()
            ]
            return Situation(
                rating=view,
                possible_actions=actions,
                deadlines=sorted(deadlines, key=lambda item: item.due_on),
                marks=[mark for mark in marks_of(found) if mark.on <= when.as_of],
                rests_on=[*state.working.rests_on] if state.working else [],
                dependents=dependents_of(work, found, when),
                inputs=own_inputs(state.working) if state.working else None,
            )

    def dependents(self, rating: str, **times: Unpack[Times]) -> Page[Dependent]:
        """The live ratings that rest on this one, each with the grade now indicated."""
        when = self._context.when(times)
        with self._context.reading(when.known_at) as work:
            return Page(items=dependents_of(work, find_rating(work, rating), when))

    def draft_follow_up(self, rating: str, *, rationale: str) -> builtins.list[dict[str, Any]]:
        """A batch that would settle the open items of this rating's dependents. Nothing is written.

        Review it, then send it to `actions.batch`. A grade still in range is affirmed; another
        moves to the indicated one. A dependent for which the calculator gives none is left out.
        """
        when = self._context.when({})
        batch: builtins.list[dict[str, Any]] = []
        with self._context.reading() as work:
            for each in dependents_of(work, find_rating(work, rating), when):
                view, scale = each.rating, work.scale(each.rating.scale)
                if not (each.due_on and each.best and each.worst and view.grade):
                    continue
                in_range = scale.lies_within(view.grade, each.best, each.worst)
                action = {"action": "revise", "grade": each.indicated}
                if in_range or scale.is_default(view.grade):
                    action = {"action": "affirm"}
                seen = {"rationale": rationale, "expected_version": view.version}
                batch.append({"rating": view.id, **action, **seen})
        return batch


def _view(work: Work, rating: Rating, when: When) -> RatingView:
    if view := work.db.ratings.one(rating.key, when):
        return view
    first = rating.timeline.current[0].transition.event.on if rating.timeline.current else None
    raise NotFound(
        f"{rating.key} did not exist on {when.as_of}.",
        f"Its first action is of {first}." if first else "Its history shows what was voided.",
    )


def _resolved(work: Work, only: RatingFilter) -> RatingFilter:
    scale = work.scale(only.scale) if only.scale else None
    if only.methodology:
        work.methodology(only.methodology)
    grade = only.grade
    if grade and (symbol := (scale or work.agency.scale_for(grade, ())).find(grade)):
        grade = symbol.grade
    ids = {"subject": subject_id(work, only.subject), "issuer": subject_id(work, only.issuer)}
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
