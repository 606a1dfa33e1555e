"""What each methodology rates, and what its own text asks of the agency when it changes."""

from dataclasses import dataclass
from importlib import import_module
from types import ModuleType
from typing import Any, Literal

from ratingbook.domain import sources
from ratingbook.domain.errors import NotFound, Refusal, Rule, did_you_mean
from ratingbook.domain.methodologies.calculator import Calculator
from ratingbook.domain.subjects.subject import Entity, Issue, Subject
from ratingbook.domain.vocabulary import EntityKind

Recipient = Literal["public", "regulator", "rated_entities"]


@dataclass(frozen=True)
class Charter:
    """The defaults are those of a methodology that an agency registers itself."""

    id: str
    title: str
    source: str = "ratingbook's rules on methodologies"
    rates: EntityKind | Literal["issue"] | None = None
    scale: str | None = None
    consults: bool = False  # a material change waits for a month of consultation
    assessment: Literal["keeps_deadline", "restarts_period"] | None = None
    defines_default: bool = False
    proposal_notices: tuple[Recipient, ...] = ("public", "regulator")
    adoption_notices: tuple[Recipient, ...] = ()
    error_notices: tuple[Recipient, ...] = ()

    @property
    def is_built_in(self) -> bool:
        return self.id in BUILT_IN

    @property
    def package(self) -> ModuleType | None:
        """A built-in one's code. It is loaded on first use, since most commands need none."""
        if not self.is_built_in:
            return None
        return import_module(f"ratingbook.domain.methodologies.{self.id.replace('-', '_')}")

    @property
    def calculator(self) -> Calculator[Any, Any] | None:
        return package.CALCULATOR if (package := self.package) else None

    def fits(self, particulars: Entity | Issue, scale: str) -> bool:
        kind = "issue" if isinstance(particulars, Issue) else particulars.kind
        return self.rates in (None, kind) and self.scale in (None, scale)

    def require_fit(self, subject: Subject, scale: str) -> None:
        if not self.fits(subject.particulars, scale):
            rated = "issues" if self.rates == "issue" else f"{self.rates} entities"
            raise Refusal(
                Rule("methodology-scope", self.source),
                f"Cannot rate {subject.key} on {scale} under {self.id}, "
                f"which rates {rated} on {self.scale}.",
                "Name another methodology, or none.",
            )


def proposed_charter(id: str, title: str) -> Charter:
    """A new methodology is consulted on as a change is (RAEX Sovereign Methodology §1.4)."""
    return Charter(id, title, consults=True, adoption_notices=("public", "regulator"))


def _raex(id: str, title: str, rates: EntityKind, defines_default: bool = False) -> Charter:
    return Charter(
        id,
        title,
        source=f"{sources.RAEX_SOVEREIGN} §1",
        rates=rates,
        scale="raex",
        consults=True,
        defines_default=defines_default,
        adoption_notices=("public", "regulator"),
        error_notices=("regulator", "rated_entities"),
    )


BUILT_IN = {
    charter.id: charter
    for charter in (
        Charter(
            "acra-issue",
            "ACRA: issues of financial instruments, national scale",
            source=f"{sources.ACRA_ISSUE} §1",
            rates="issue",
            scale="acra-national",
            assessment="keeps_deadline",
            error_notices=("regulator",),
        ),
        Charter(
            "acra-ifi",
            "ACRA: international financial institutions",
            source=f"{sources.ACRA_IFI} §1",
            rates="ifi",
            scale="acra-international",
            assessment="restarts_period",
            proposal_notices=("public",),
        ),
        _raex("raex-sovereign", "RAEX: sovereign governments", "sovereign", defines_default=True),
        _raex("raex-corporate", "RAEX: corporate financial ratios", "nonfinancial"),
    )
}


def built_in_calculator(id: str) -> Calculator[Any, Any]:
    if id not in BUILT_IN:
        known = f"The calculators are {', '.join(BUILT_IN)}."
        raise NotFound(f"There is no calculator {id}.", did_you_mean(id, BUILT_IN) or known)
    calculator = BUILT_IN[id].calculator
    assert calculator is not None
    return calculator
