"""The agency's policy on how decisions are made. Each change is on the record, with its reason."""

import re
from datetime import date, time
from typing import Annotated, Literal, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    StrictBool,
    StrictInt,
    WithJsonSchema,
    model_validator,
)

from ratingbook.domain.aggregate import Aggregate, Event, Stamp
from ratingbook.domain.committee.standing_texts import STANDING_TEXTS
from ratingbook.domain.errors import did_you_mean
from ratingbook.domain.time_zones import ZoneName
from ratingbook.domain.values import Name, Text, Value

Regime = Literal["eu", "us"]

_TIME_OF_DAY = r"^\d\d:\d\d(:\d\d)?$"


def _as_list(given: object) -> object:
    return [given] if isinstance(given, str) else given


def _written_as_time(given: object) -> object:
    """Pydantic would read a number as seconds, and would accept an offset."""
    if isinstance(given, time) or (isinstance(given, str) and re.fullmatch(_TIME_OF_DAY, given)):
        return given
    raise ValueError("must be a time of day such as 09:00")


def _known_texts(texts: dict[str, str]) -> dict[str, str]:
    for key in texts.keys() - STANDING_TEXTS.keys():
        hint = did_you_mean(key, STANDING_TEXTS) or f"They are {', '.join(STANDING_TEXTS)}."
        raise ValueError(f"has {key}, which is no standing text. {hint}")
    return texts


_Regimes = Annotated[
    tuple[Regime, ...],
    BeforeValidator(_as_list),
    AfterValidator(lambda regimes: tuple(sorted(set(regimes)))),
]
_TimeOfDay = Annotated[
    time,
    BeforeValidator(_written_as_time),
    # JSON Schema's own format for a time demands an offset.
    WithJsonSchema({"type": "string", "pattern": _TIME_OF_DAY}),
]


class PolicyTerms(Value):
    """The defaults are those of a book that sets no policy."""

    committee: Literal["optional", "required"] = Field(
        "optional", description="With `required`, a rating changes only through a case."
    )
    quorum: StrictInt = Field(3, ge=2, le=100, description="The fewest members and votes.")
    regimes: _Regimes = Field((), description="Each adds its rules to every case.")
    publication_days: StrictInt = Field(
        5, ge=0, le=365, description="Days from a case's approval until its publication is due."
    )
    schedule_grace_minutes: StrictInt = Field(
        60, ge=1, le=1440, description="A scheduled case that is later than this is held."
    )
    working_day_starts: _TimeOfDay = Field(time(9), description="In the rated entity's time zone.")
    working_day_ends: _TimeOfDay = Field(time(17), description="In the rated entity's time zone.")
    notice_hours: StrictInt = Field(
        24, ge=24, le=720, description="The shortest notice to a rated entity."
    )
    reply_ends_notice: StrictBool = Field(
        True, description="Whether an entity's reply of no errors ends its notice period."
    )
    market_timezone: ZoneName = Field(
        "Europe/Berlin", description="Of market hours and the sovereign calendar's dates."
    )
    market_hours_start: _TimeOfDay = Field(
        time(7), description="From then on a weekday, no sovereign rating is published."
    )
    market_hours_end: _TimeOfDay = Field(time(22), description="From then, one may be again.")
    outlook_horizon: Name = Field("12 months", description="Where the methodology sets none.")
    rotation_exemption: Text | None = Field(
        None, description="The grounds on which the agency is exempt from rotation."
    )
    texts: Annotated[dict[str, Text], AfterValidator(_known_texts)] = Field(
        default={}, description="The agency's own wording of a release's standing texts, by key."
    )

    @model_validator(mode="after")
    def _hours_run_forwards(self) -> Self:
        if self.working_day_starts >= self.working_day_ends:
            raise ValueError("working_day_starts must be before working_day_ends")
        if self.market_hours_start >= self.market_hours_end:
            raise ValueError("market_hours_start must be before market_hours_end")
        return self

    def text(self, key: str) -> str:
        return self.texts.get(key) or STANDING_TEXTS[key]


class PolicySet(Event):
    TOPIC = "policy.set"
    terms: PolicyTerms


class Policy(Aggregate):
    PREFIX = "policy"

    def begin(self) -> None:
        self.terms = PolicyTerms()
        self.changes: list[PolicySet] = []

    def apply(self, event: Event) -> None:
        if isinstance(event, PolicySet):
            self.terms = event.terms
            self.changes.append(event)

    def terms_on(self, day: date) -> PolicyTerms:
        """Those in force at the end of that day."""
        earlier = (change.terms for change in reversed(self.changes) if change.on <= day)
        return next(earlier, None) or PolicyTerms()

    def set(self, terms: PolicyTerms, reason: str, stamp: Stamp) -> None:
        self._record(PolicySet, stamp, terms=terms, rationale=reason)
