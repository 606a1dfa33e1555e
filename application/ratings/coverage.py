"""Coverage: which analyst answers for which rating."""

from typing import Self

from pydantic import Field, model_validator

from ratingbook.application.common.lookup import find_rating, find_subject, require_known_person
from ratingbook.application.common.unit_of_work import UnitOfWork
from ratingbook.domain.errors import NotFound, did_you_mean
from ratingbook.domain.people.user import User
from ratingbook.domain.ratings.rating import Rating
from ratingbook.domain.values import Name, Text, Value


class CoverageChange(Value):
    analyst: Name = Field(description="The user who takes them over.")
    reason: Text
    rating: Name | None = Field(None, description="One rating.")
    issuer: Name | None = Field(None, description="An entity's live ratings, and its issues'.")
    leaver: Name | None = Field(None, description="Every live rating that this person answers for.")

    @model_validator(mode="after")
    def _names_one_list(self) -> Self:
        if sum(each is not None for each in (self.rating, self.issuer, self.leaver)) != 1:
            raise ValueError("give just one of rating, issuer and leaver")
        return self


class Reassignment(Value):
    analyst: str
    ratings: list[str] = Field(description="Those that changed hands.")


def reassign(uow: UnitOfWork, asked: CoverageChange) -> Reassignment:
    if not uow.load_for_rules(User, asked.analyst).active:
        hint = did_you_mean(asked.analyst, uow.db.events.keys(User))
        raise NotFound(f"There is no active user {asked.analyst}.", hint or "Add the user first.")
    changed = []
    for id in _named_ratings(uow, asked):
        rating = uow.load(Rating, id)
        state = rating.timeline.state_on(uow.stamp.today)
        wanted = state is not None and (state.is_live or asked.rating is not None)
        if wanted and rating.reassign(asked.analyst, asked.reason, uow.stamp):
            changed.append(id)
        uow.release_if_full()
    return Reassignment(analyst=asked.analyst, ratings=changed)


def _named_ratings(uow: UnitOfWork, asked: CoverageChange) -> list[str]:
    if asked.rating:
        return [find_rating(uow, asked.rating).key]
    if asked.leaver:
        require_known_person(uow, asked.leaver)
        return uow.db.ratings.covered_by(asked.leaver, uow.stamp.today)
    issuer = find_subject(uow, asked.issuer or "").key
    own = [identity.id for identity in uow.ratings_of(issuer)]
    return own + uow.db.ratings.of_issues(issuer, roles=("issuer",))
