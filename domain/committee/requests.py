"""What can be asked of a case. Every interface sends these same models."""

from collections.abc import Mapping
from contextlib import suppress
from datetime import UTC, datetime
from decimal import Decimal
from typing import Annotated, Any, Literal, get_args

from pydantic import AfterValidator, BeforeValidator, Field, StrictBool, StrictInt, model_validator
from pydantic_core import PydanticSerializationError, to_jsonable_python

from ratingbook.domain.errors import Fault, InvalidInput, did_you_mean
from ratingbook.domain.subjects.identifiers import Isin
from ratingbook.domain.values import FIRST_DAY, LAST_DAY, Name, Text, Value, parse

LARGEST_CASE = 10_000
_DEEPEST_ITEM = 30


def _with_offset(given: object) -> datetime:
    if isinstance(given, str):
        with suppress(ValueError):
            given = datetime.fromisoformat(given.strip())
    if not isinstance(given, datetime) or given.tzinfo is None:
        raise ValueError("must be a time with its offset, such as 2026-03-31T17:00:00+02:00")
    if not FIRST_DAY < given.date() < LAST_DAY:
        raise ValueError(f"must be between {FIRST_DAY} and {LAST_DAY}")
    return given.astimezone(UTC)


def _as_json(value: object, depth: int = 0) -> object:
    """An item as it will read once it is stored. A number that a float would round is text."""
    if depth > _DEEPEST_ITEM:
        raise ValueError("is nested too deeply")
    if isinstance(value, Value):
        named = {"action": action} if (action := getattr(value, "action", None)) else {}
        value = named | value.model_dump(exclude_unset=True, by_alias=True)
    if isinstance(value, Mapping):
        return {str(key): _as_json(each, depth + 1) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_as_json(each, depth + 1) for each in value]
    if isinstance(value, Decimal | float):
        number = Decimal(str(value))
        is_exact = number.is_finite() and Decimal(repr(float(number))) == number
        return float(number) if is_exact else str(number)
    try:
        return to_jsonable_python(value)
    except (PydanticSerializationError, UnicodeError):
        raise ValueError(f"holds a {type(value).__name__}, which cannot be stored") from None


def _as_item(item: object) -> object:
    """Python may give a rating's name and an action as a pair."""
    if isinstance(item, tuple) and len(item) == 2 and isinstance(rest := _as_json(item[1]), dict):
        return {"rating": item[0], **rest}
    return _as_json(item)


_Instant = Annotated[datetime, BeforeValidator(_with_offset)]
_Names = Annotated[
    tuple[Name, ...],
    BeforeValidator(lambda given: [given] if isinstance(given, str) else given),
    Field(max_length=100),
    AfterValidator(lambda names: tuple(dict.fromkeys(names))),
]
Item = Annotated[dict[str, Any], BeforeValidator(_as_item)]
VoteKind = Literal["for", "against"]
ReplyOutcome = Literal["no_errors", "errors", "appeal"]


class _Form(Value):
    """A key that is null or blank, as a form sends it, is as good as left out."""

    @model_validator(mode="before")
    @classmethod
    def _blank_is_left_out(cls, given: object) -> object:
        if not isinstance(given, Mapping):
            return given
        return {
            key: value
            for key, value in given.items()
            if key not in cls.model_fields
            or not (value is None or (isinstance(value, str) and not value.strip()))
        }


class Disclosure(_Form):
    """What the analyst writes for the release. The regimes say which parts are needed."""

    headline: Name | None = Field(None, description="By default, it states the first action.")
    sources: Text | None = Field(None, description="The material sources of information.")
    information_quality: Text | None = Field(
        None, description="Whether it is satisfactory, and how far it was verified."
    )
    sensitivity: Text | None = Field(None, description="With the best case and the worst.")
    participation: StrictBool | None = Field(
        None, description="If unsolicited: whether the entity took part."
    )
    access: StrictBool | None = Field(
        None, description="If unsolicited: whether the agency saw its accounts and documents."
    )
    research_report: Text | None = Field(None, description="For a sovereign: its text or address.")
    minutes_summary: Text | None = Field(None, description="The chair may give it at the close.")
    new_instrument: StrictBool | None = Field(
        None, description="By default, an issue is new at its first rating and its finalization."
    )
    paid_by: Text | None = Field(None, description="Who paid, if someone did but not the issuer.")
    other_services: StrictBool | None = Field(
        None, description="Whether the payer also paid for other services in the last fiscal year."
    )
    due_diligence: Text | None = Field(None, description="What a third party reviewed, and found.")


class Draft(_Form):
    """A case as its analysts typed it. The items are checked only when it is submitted."""

    title: Name = Field(description="A working title, for its insiders.")
    items: tuple[Item, ...] = Field(
        (), max_length=LARGEST_CASE, description="The actions, as in a batch but with no `on`."
    )
    team: _Names = Field((), description="The users who work on it with the lead analyst.")
    disclosure: Disclosure = Field(default_factory=lambda: Disclosure.model_validate({}))
    await_announcement: StrictBool = Field(
        False, description="Hold it until its bond has been announced."
    )


class Edit(Draft):
    """What is left out stays."""

    title: Name = Field("", description="A working title, for its insiders.")
    expected_version: StrictInt | None = Field(
        None, description="The case's `version` as last seen. Refused if it was edited since."
    )

    def given(self) -> dict[str, Any]:
        return {key: getattr(self, key) for key in self.model_fields_set}


class Submit(_Form):
    step: Literal["submit"] = "submit"
    chair: Name
    members: _Names = Field(description="They need not repeat the chair.")


class Vote(_Form):
    step: Literal["vote"] = "vote"
    vote: VoteKind
    reason: Text | None = Field(None, description="Needed for a vote against.")
    round: StrictInt | None = Field(None, description="The one you read. Refused if it is over.")


class Close(_Form):
    step: Literal["close"] = "close"
    minutes: Text = Field(description="They stay with the insiders.")
    minutes_summary: Text | None = Field(None, description="The release prints it.")
    attest: StrictBool = Field(False, description="The chair's attestation, under `us`.")


class Notify(_Form):
    step: Literal["notify"] = "notify"
    entity: Name
    grounds: Text = Field(description="The principal grounds of the decision.")
    recipients: _Names = Field(min_length=1, description="Names or mail addresses.")
    sent_at: _Instant | None = Field(None, description="Now by default.")
    send: StrictBool = Field(False, description="Mail it from the book, with the draft release.")


class Reply(_Form):
    step: Literal["reply"] = "reply"
    entity: Name
    outcome: ReplyOutcome
    text: Text | None = None


class Appeal(_Form):
    step: Literal["appeal"] = "appeal"
    reason: Text


class Announce(_Form):
    step: Literal["announce"] = "announce"
    issue: Name | None = Field(None, description="The bond to rename, if the case has several.")
    name: Name | None = Field(None, description="Its real name, in place of a code name.")
    isin: Isin | None = None


class Schedule(_Form):
    step: Literal["schedule"] = "schedule"
    at: _Instant
    calendar_deviation: Text | None = Field(None, description="Why it is off the calendar.")


class Publish(_Form):
    step: Literal["publish"] = "publish"
    calendar_deviation: Text | None = Field(None, description="Why it is off the calendar.")


class Abandon(_Form):
    step: Literal["abandon"] = "abandon"
    reason: Text


class HandOver(_Form):
    step: Literal["hand_over"] = "hand_over"
    lead: Name = Field(description="The new lead analyst.")
    reason: Text


AnyStep = (
    Submit
    | Vote
    | Close
    | Notify
    | Reply
    | Appeal
    | Announce
    | Schedule
    | Publish
    | Abandon
    | HandOver
)
STEP_REQUESTS: dict[str, type[AnyStep]] = {
    kind.model_fields["step"].default: kind for kind in get_args(AnyStep)
}


def read_step(data: AnyStep | Mapping[str, Any]) -> AnyStep:
    """The request that a mapping's `step` key names, validated."""
    if not isinstance(data, Mapping):
        return data
    name = str(data.get("step") or "")
    if name not in STEP_REQUESTS:
        message = f"must be one of {', '.join(STEP_REQUESTS)}. {did_you_mean(name, STEP_REQUESTS)}"
        raise InvalidInput("There is no such step.", faults=[Fault("step", message.strip())])
    return parse(STEP_REQUESTS[name], data, f"The {name} step")
