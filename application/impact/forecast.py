"""What a change would do to the live ratings, and to those that rest on them."""

from collections import Counter, deque
from collections.abc import Iterator, Mapping
from datetime import date
from typing import Any

from ratingbook.application.common.progress import Progress
from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.application.impact.comparison import Amendment, Comparison, Result, attempt
from ratingbook.application.impact.effects import described, obstacle
from ratingbook.application.impact.iteration import each_rating
from ratingbook.application.impact.views import Effect, Indicated
from ratingbook.application.impact.what_if import Standing, WhatIf
from ratingbook.domain.governance.methodology import Version
from ratingbook.domain.ratings.appraisal import calculate
from ratingbook.domain.ratings.book_inputs import own_inputs
from ratingbook.domain.ratings.lookups import RatingLookups
from ratingbook.domain.ratings.rating import Rating
from ratingbook.domain.ratings.state import State

# Ratings that rest on one another may chase each other for ever. No scale is this long, so a
# grade that has changed so often is not on its way anywhere.
_MOST_CHANGES = 50


class Forecast:
    """First the ratings that others rest on are settled; then each rating is compared once."""

    def __init__(
        self,
        session: ReadSession,
        on: date,
        amendment: Amendment | None,
        assumed: Mapping[str, Standing],
    ) -> None:
        self._session, self._on, self._amendment, self._assumed = session, on, amendment, assumed
        self._methodology = amendment.version.charter.id if amendment else None
        self._what_if = WhatIf(session, {})
        self._changes: Counter[str] = Counter()

    def effects(self, progress: Progress) -> Iterator[Effect]:
        queries = self._session.db.ratings
        under = queries.ever_under(self._methodology) if self._methodology else []
        first = [*self._assumed, *under]
        reached = self._settle([id for id in first if queries.ever_resting_on(id)])
        for rating in each_rating(
            self._session, sorted({*first, *reached}), "Calculating", progress
        ):
            state = rating.timeline.state_on(self._on)
            if state and self._concerns(rating, state):
                facts = described(self._session, rating, state)
                yield Effect(**facts, **self._findings(rating, state))

    def _settle(self, sources: list[str]) -> set[str]:
        """Move each source, and whatever rests on it in turn. Returns the ratings reached."""
        queue, queued, reached = deque(sources), set(sources), set[str]()
        while queue:
            queued.discard(id := queue.popleft())
            self._session.release_if_full()
            dependents = self._session.db.ratings.ever_resting_on(id)
            if dependents and self._changes[id] < _MOST_CHANGES and self._move(id):
                self._changes[id] += 1
                reached.update(dependents)
                queue.extend(each for each in dependents if each not in queued)
                queued.update(dependents)
        return reached

    def _move(self, id: str) -> bool:
        """Bring the what-if book up to date for one rating. Returns whether that changed it."""
        state = self._session.state_on(id, self._on)
        if state is None or not state.is_live:
            return False
        moved, real = self._what_if.moved, Standing.of(state)
        now = self._assumed.get(id) or self._would_be(self._session.load(Rating, id), state)
        was = moved.pop(id, real)
        if now != real:
            moved[id] = now
        return now != was

    def _would_be(self, rating: Rating, state: State) -> Standing:
        """It moves as far as its indicated grade, so a committee's judgement carries over."""
        scale = self._session.scale(rating.identity.scale)
        if obstacle(state.grade, state.last_calculation, scale) or state.grade not in scale.grades:
            return Standing.of(state)
        assert state.grade is not None
        baseline, version = self._versions(state)
        if state.basis and state.basis.version == version.name:
            baseline = version  # it is re-rated already, so its grade holds the change
        notches = self._compare(rating, state, baseline, version).notches
        return Standing(scale.notch(state.grade, notches or 0), state.sca)

    def _concerns(self, rating: Rating, state: State) -> bool:
        amended = self._methodology is not None and state.methodology == self._methodology
        return state.is_live and bool(
            amended or rating.key in self._assumed or self._through(state)
        )

    def _findings(self, rating: Rating, state: State) -> dict[str, Any]:
        scale = self._session.scale(rating.identity.scale)
        if rating.key in self._assumed:
            grade = self._assumed[rating.key].grade
            notches = scale.notches(state.grade or "", grade) if grade else None
            moves = "upgrade" if (notches or 0) > 0 else "downgrade" if notches else "unchanged"
            return {
                "outcome": moves if grade else "withdrawn",
                "assumed": True,
                "before": Indicated(indicated=state.grade),
                "after": Indicated(indicated=grade),
                "notches": notches,
            }
        through = self._through(state)
        if outcome := obstacle(state.grade, state.last_calculation, scale):
            return {"outcome": outcome, "through": through}
        if self._changes[rating.key] >= _MOST_CHANGES:
            problem = "It is one of a circle of ratings whose grades do not settle."
            return {"outcome": "refused", "after": Indicated(problem=problem), "through": through}
        comparison = self._compare(rating, state, *self._versions(state))
        cause = comparison.cause(self._trials(rating, state))
        return comparison.findings(state.grade) | {"cause": cause, "through": through}

    def _through(self, state: State) -> list[str]:
        sources = (
            each.rating
            for each in (state.last_calculation.rests_on if state.last_calculation else ())
        )
        return [id for id in dict.fromkeys(sources) if id in self._what_if.moved]

    def _versions(self, state: State) -> tuple[Version, Version]:
        if self._amendment and state.methodology == self._methodology:
            return self._amendment.baseline, self._amendment.version
        in_force = self._session.methodology(state.methodology or "").version_on(self._on)
        return in_force, in_force

    def _compare(
        self, rating: Rating, state: State, baseline: Version, version: Version
    ) -> Comparison:
        return Comparison(
            self._run(rating, state, baseline, self._session),
            self._run(rating, state, version, self._what_if),
            self._session.scale(rating.identity.scale),
        )

    def _trials(self, rating: Rating, state: State) -> Iterator[tuple[str | None, Result]]:
        if self._amendment and state.methodology == self._methodology:
            for parameter, version in self._amendment.parts:
                yield parameter, self._run(rating, state, version, self._session)
            if self._through(state):
                yield None, self._run(rating, state, self._amendment.baseline, self._what_if)

    def _run(self, rating: Rating, state: State, version: Version, book: RatingLookups) -> Result:
        def run() -> Result:
            assert state.last_calculation is not None
            methodology, inputs = (
                book.methodology(version.charter.id),
                own_inputs(state.last_calculation),
            )
            basis = calculate(
                rating.identity, methodology, version, inputs, self._on, book, fresh=False
            )
            return basis.calculation or basis.objection or ""

        return attempt(run)
