"""The actions that can be asked of a rating. Every interface sends these same models."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, get_args

from pydantic import BeforeValidator, Field, StrictBool, StrictInt, model_validator

from ratingbook.domain.errors import Fault, InvalidInput, did_you_mean
from ratingbook.domain.ratings.events import InputSource
from ratingbook.domain.values import Day, Name, Text, Value, parse
from ratingbook.domain.vocabulary import (
    ChosenWithdrawalReason,
    Currency,
    DefaultCause,
    Outlook,
    WatchDirection,
)


class Request(Value):
    rationale: Text = Field(description="Why. It stays on the record.")
    on: Day | None = Field(None, description="When it takes effect; today by default.")
    approver: Name | None = Field(None, description="The person or committee that approved it.")
    solicited: StrictBool | None = Field(None, description="Whether the rating was asked for.")
    issuer_paid: StrictBool | None = Field(None, description="Whether the issuer pays for it.")
    exception: Text | None = Field(None, description="The reason for any exception that it makes.")
    expected_version: StrictInt | None = Field(
        None, ge=0, description="The rating's `version` as last seen. Refused if it has moved on."
    )

    @model_validator(mode="before")
    @classmethod
    def _null_is_left_out(cls, given: object) -> object:
        if not isinstance(given, Mapping) or None not in given.values():
            return given
        return {k: v for k, v in given.items() if v is not None or k not in cls.model_fields}


class GivenSource(Value):
    source: Name = Field(description="Such as a database and its edition.")
    date: Annotated[Name, BeforeValidator(str)] | None = Field(None, description="Of the figure.")
    note: Text | None = None

    @model_validator(mode="before")
    @classmethod
    def _or_a_stored_one(cls, data: object) -> object:
        return dict(data) if isinstance(data, InputSource) else data


class DecisionRequest(Request):
    """An action that settles the grade, and so runs the methodology's calculator."""

    methodology: Name | None = Field(None, description="By default, the one that it is under.")
    inputs: dict[str, Any] | None = Field(None, description="By default, the last ones run again.")
    sources: dict[Name, GivenSource] | None = Field(
        None, max_length=2000, description="Where inputs came from, by their paths."
    )
    deviation: Text | None = Field(None, description="The reason for a grade outside the range.")


class Assign(DecisionRequest):
    action: Literal["assign"] = "assign"
    subject: Name = Field(description="An entity's or an issue's id, LEI or ISIN.")
    grade: Name = Field(description="Such as BBB+(RU).")
    scale: Name | None = Field(None, description="By default, the methodology's or the grade's.")
    currency: Currency = Field("foreign", description="By default, foreign.")
    debt_class: Name | None = Field(None, description="For several ratings on one scale.")
    expected: StrictBool = Field(False, description="An expected (e) rating, valid for 180 days.")
    estimate: StrictBool = Field(False, description="A credit estimate, which is not published.")
    outlook: Outlook | None = Field(None, description="An entity's outlook.")
    sca: Name | None = Field(None, description="The standalone assessment, such as bbb+.")


class Finalize(DecisionRequest):
    action: Literal["finalize"] = "finalize"
    documents: Annotated[
        tuple[Text, ...] | Text,
        BeforeValidator(lambda given: [given] if isinstance(given, str) else given),
        Field(min_length=1, max_length=100, description="The registered issuance documents."),
    ]
    grade: Name | None = Field(None, description="By default, the expected grade.")
    outlook: Outlook | None = Field(None, description="Always refused: issues have no outlook.")


class Revise(DecisionRequest):
    action: Literal["revise"] = "revise"
    grade: Name = Field(description="Such as BBB+(RU).")
    outlook: Outlook | None = Field(None, description="An entity's outlook.")
    sca: Name | None = Field(None, description="The standalone assessment, such as bbb+.")


class Affirm(DecisionRequest):
    action: Literal["affirm"] = "affirm"
    outlook: Outlook | None = Field(None, description="An entity's outlook.")
    sca: Name | None = Field(None, description="The standalone assessment, such as bbb+.")


class ChangeOutlook(Request):
    action: Literal["outlook"] = "outlook"
    outlook: Outlook = Field(description="The new outlook.")


class Watch(Request):
    action: Literal["watch"] = "watch"
    direction: WatchDirection = Field(description="Where the grade may go.")
    decision_by: Day = Field(description="30 to 90 days after the rating was placed on watch.")
    justification: Text | None = Field(None, description="Needed for more than 90 days.")


class Default(Request):
    action: Literal["default"] = "default"
    grade: Name | None = Field(None, description="The scale's RD or SD; its D by default.")
    cause: DefaultCause | None = Field(None, description="Needed under raex-sovereign.")
    since: Day | None = Field(None, description="When the payment was due, or the restructuring.")
    grace_days: StrictInt | None = Field(
        None, ge=0, le=10, description="A bond's contractual period, if under 10 business days."
    )


class Withdraw(Request):
    action: Literal["withdraw"] = "withdraw"
    reason: ChosenWithdrawalReason = Field(description="The ground that is published.")


class Assess(Request):
    action: Literal["assess"] = "assess"
    needs_review: StrictBool = Field(description="Whether the methodology change needs a review.")


LaterAction = Finalize | Revise | Affirm | ChangeOutlook | Watch | Default | Withdraw | Assess
AnyAction = Assign | LaterAction

REQUESTS: dict[str, type[AnyAction]] = {
    kind.model_fields["action"].default: kind for kind in get_args(AnyAction)
}


def read_action(data: AnyAction | Mapping[str, Any]) -> AnyAction:
    """The request that a mapping's `action` key names, validated."""
    if not isinstance(data, Mapping):
        return data
    name = str(data.get("action") or "")
    if name not in REQUESTS:
        message = f"must be one of {', '.join(REQUESTS)}. {did_you_mean(name, REQUESTS)}"
        raise InvalidInput("There is no such action.", faults=[Fault("action", message.strip())])
    return read_as(name, data)


def read_as(action: str, data: Mapping[str, Any]) -> AnyAction:
    """The request for that action. An `action` key that names another is a fault."""
    return parse(REQUESTS[action], data, f"The {action} action")
