"""The exception that an IFI's rating can make: an SCA outside the calculated category (§4)."""

from collections.abc import Iterator

from ratingbook.domain.methodologies.acra_ifi.inputs import Inputs
from ratingbook.domain.methodologies.acra_ifi.standalone import category_of
from ratingbook.domain.methodologies.decision import Decision
from ratingbook.domain.scales import SCA


def find_exceptions(decision: Decision[Inputs]) -> Iterator[tuple[str, str]]:
    """The analytical adjustment (§4.5) moves the whole category."""
    given = SCA.find(decision.sca or "")
    category = category_of(decision.calculation) if decision.calculation else ()
    allowed = [SCA.notch(grade, decision.inputs.sca.adjustment) for grade in category]
    if given and allowed and given.grade not in allowed:
        span = allowed[0] if allowed[0] == allowed[-1] else f"{allowed[0]} to {allowed[-1]}"
        yield (
            "sca_outside_range",
            f"The SCA {given.grade} is outside the calculated category, {span}.",
        )
