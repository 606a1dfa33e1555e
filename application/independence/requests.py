"""What is given in order to enter something in a register."""

from typing import Self

from pydantic import Field, model_validator

from ratingbook.domain.people.vocabulary import ConflictKind, Outcome, Part
from ratingbook.domain.values import Day, Name, Text, Value

_ENTITY = "An entity's id or LEI."
_PUBLIC = "What the rating's next release prints."


class NewConflict(Value):
    entity: Name = Field(description=_ENTITY)
    kind: ConflictKind
    user: Name | None = Field(None, description="Whose it is. With none, it is the agency's own.")
    since: Day | None = Field(None, description="Its first day. By default, today.")
    until: Day | None = Field(None, description="Its last day, if that is known.")
    disclose_only: bool = Field(
        False, description="For the agency's own: rating goes on, and every release prints it."
    )
    disclosure: Text | None = Field(None, description="The words to print, if not the usual ones.")
    note: Text | None = Field(None, description="Only compliance and the person can read it.")

    @model_validator(mode="after")
    def _only_the_agency_discloses(self) -> Self:
        if self.disclose_only and self.user:
            raise ValueError("`disclose_only` is for the agency's own: a person must stand aside")
        if self.disclosure and not self.disclose_only:
            raise ValueError("`disclosure` is printed only with `disclose_only`")
        return self


class ConflictEnd(Value):
    until: Day = Field(description="Its last day. One before its first says that it never held.")
    reason: Text


class ConflictFinding(Value):
    rating: Name
    outcome: Outcome = Field(description="Whether the rating stands, or is to be acted on.")
    reason: Text
    disclosure: Text | None = Field(None, description=_PUBLIC)


class NewInvolvement(Value):
    user: Name
    entity: Name = Field(description=_ENTITY)
    role: Part
    since: Day
    until: Day | None = Field(None, description="Its last day. By default, today.")


class Voiding(Value):
    reason: Text


class NewDeparture(Value):
    user: Name
    left_on: Day
    entities: list[Name] = Field(
        min_length=1,
        max_length=1000,
        description="The rated entity that they joined, or those whose ratings the firm dealt in.",
    )
    firm: Name | None = Field(None, description="The financial firm, if they joined one.")


class LookBackFinding(Value):
    rating: Name
    influenced: bool = Field(description="Whether the conflict influenced the rating.")
    reason: Text
    disclosure: Text | None = Field(None, description=f"{_PUBLIC} Needed if it was influenced.")

    @model_validator(mode="after")
    def _says_why(self) -> Self:
        if self.influenced and not self.disclosure:
            raise ValueError("`disclosure` is required: the release must say why")
        return self


class RegisterFilter(Value):
    user: Name | None = None
    entity: Name | None = Field(None, description=_ENTITY)
