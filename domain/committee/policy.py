"""The agency's policy on how decisions are made. Each change is on the record, with its reason."""

from typing import Literal

from pydantic import Field

from ratingbook.domain.aggregate import Aggregate, Event, Stamp
from ratingbook.domain.values import Value

Regime = Literal["eu", "us"]


class PolicyTerms(Value):
    """The defaults are those of a book that sets no policy."""

    committee: Literal["optional", "required"] = "optional"
    quorum: int = Field(3, ge=2)
    regimes: tuple[Regime, ...] = ()


class PolicySet(Event):
    TOPIC = "policy.set"
    terms: PolicyTerms


class Policy(Aggregate):
    PREFIX = "policy"

    def begin(self) -> None:
        self.terms = PolicyTerms()

    def apply(self, event: Event) -> None:
        if isinstance(event, PolicySet):
            self.terms = event.terms

    def set(self, terms: PolicyTerms, reason: str, stamp: Stamp) -> None:
        self._record(PolicySet, stamp, terms=terms, rationale=reason)
