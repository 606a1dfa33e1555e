"""The book as it would be if some ratings stood otherwise."""

from collections.abc import Mapping
from datetime import date
from typing import NamedTuple

from ratingbook.application.common.lookup import find_rating
from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.domain.errors import InvalidInput
from ratingbook.domain.ratings.state import State
from ratingbook.domain.scales import SCA, is_withdrawal


class Standing(NamedTuple):
    """All that a calculation reads of another rating. No grade means withdrawn."""

    grade: str | None
    sca: str | None

    @classmethod
    def of(cls, state: State) -> "Standing":
        return cls(state.grade, state.sca)


class WhatIf:
    """The `RatingLookups` of a calculation: the book itself, but for the ratings in `moved`."""

    def __init__(self, session: ReadSession, moved: Mapping[str, Standing]) -> None:
        self.moved = dict(moved)
        self.subject, self.scale = session.subject, session.scale
        self.methodology, self.calendar = session.methodology, session.calendar
        self.requires_committee = session.requires_committee
        self._session = session

    def state_on(self, rating: str, on: date) -> State | None:
        state = self._session.state_on(rating, on)
        if state is None or rating not in self.moved:
            return state
        grade, sca = self.moved[rating]
        return state._replace(grade=grade, sca=sca) if grade else state.withdrawn("other")


def read_assumptions(
    session: ReadSession, assume: Mapping[str, str], on: date
) -> dict[str, Standing]:
    """By rating id. Each is a grade, a grade with its SCA as in `BBB(RU)/bbb`, or `WR`."""
    assumed: dict[str, Standing] = {}
    for name, text in assume.items():
        rating = find_rating(session, name)
        state, scale = rating.timeline.state_on(on), session.scale(rating.identity.scale)
        if state is None or not state.is_live:
            raise InvalidInput(
                f"Cannot assume a grade for {rating.key}: it is not live on {on}.",
                "Name a rating that is active or expected.",
            )
        if rating.key in assumed:
            raise InvalidInput(f"{rating.key} is given two assumed grades.", "Give it one.")
        grade, _, sca = (text, "", "") if scale.find(text) else text.partition("/")
        assumed[rating.key] = Standing(
            None if is_withdrawal(text) else scale.read(grade).grade,
            SCA.read(sca).grade if sca else state.sca,
        )
    return assumed
