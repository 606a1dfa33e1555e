"""What can be asked of a methodology, validated."""

from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, StrictBool, model_validator

from ratingbook.domain.governance.events import ReviewGround
from ratingbook.domain.values import Day, Name, Slug, Text, Value

VersionName = Annotated[
    Slug, BeforeValidator(lambda name: str(name) if type(name) is int else name)
]


class Dated(Value):
    on: Day | None = Field(None, description="When it takes effect; today by default.")
    exception: Text | None = Field(None, description="The reason for any exception that it makes.")


class NewMethodology(Dated):
    id: Slug
    title: Name
    version: VersionName = "1"
    proposed: StrictBool = Field(False, description="It needs consultation and adoption first.")
    reason: Text | None = Field(None, description="Why it is proposed.")

    @model_validator(mode="after")
    def _says_why(self) -> Self:
        if self.proposed != (self.reason is not None):
            raise ValueError("proposed and reason go together")
        return self


class Proposal(Dated):
    version: VersionName
    reason: Text
    material: StrictBool = Field(description="A material change means re-rating within six months.")
    parameters: dict[str, Any] | None = Field(None, description="Only those that change.")
    corrects_error: StrictBool = Field(False, description="It corrects a reported error.")


class Comment(Dated):
    author: Name
    text: Text
    confidential: StrictBool = Field(False, description="No public notice has its text or author.")


class Reasoned(Dated):
    reason: Text


class Noted(Dated):
    reason: Text | None = None


class ReviewRequest(Reasoned):
    ground: ReviewGround


class ErrorReport(Reasoned):
    ratings: tuple[Name, ...] = Field((), description="The ratings that the error affected.")
