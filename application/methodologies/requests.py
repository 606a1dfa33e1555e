"""What can be asked of a methodology, validated."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field, StrictBool

from ratingbook.domain.governance.events import ReviewGround
from ratingbook.domain.values import Day, Name, Slug, Text, Value

VersionName = Annotated[
    Slug, BeforeValidator(lambda name: str(name) if type(name) is int else name)
]


class Dated(Value):
    on: Day | None = Field(None, description="When it takes effect; today by default.")


class NewMethodology(Dated):
    id: Slug
    title: Name
    version: VersionName = "1"


class Proposal(Dated):
    version: VersionName
    reason: Text
    material: StrictBool = Field(description="A material change means re-rating within six months.")
    parameters: dict[str, Any] | None = Field(None, description="Only those that change.")


class Comment(Dated):
    author: Name
    text: Text


class Reasoned(Dated):
    reason: Text


class Noted(Dated):
    reason: Text | None = None


class ReviewRequest(Reasoned):
    ground: ReviewGround


class ErrorReport(Reasoned):
    ratings: tuple[Name, ...] = Field((), description="The ratings that the error affected.")
