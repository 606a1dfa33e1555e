"""The exception that a sovereign's rating can make: `other` factors beyond Annex 1's lines."""

from collections.abc import Iterator

from ratingbook.domain.methodologies.decision import Decision
from ratingbook.domain.methodologies.raex_sovereign.inputs import Inputs

MOST_OTHER_FACTORS = 2  # on each side


def find_exceptions(decision: Decision[Inputs]) -> Iterator[tuple[str, str]]:
    found = []
    for side, factors in (("support", decision.inputs.support), ("stress", decision.inputs.stress)):
        reasons = [each.reason for each in factors or () if each.factor == "other"]
        if len(reasons) > MOST_OTHER_FACTORS:
            found.append(
                f"{len(reasons)} other {side} factors, where Annex 1 has {MOST_OTHER_FACTORS}"
            )
        if unexplained := reasons.count(None):
            factor = "factor" if unexplained == 1 else "factors"
            found.append(f"{unexplained} other {side} {factor} with no reason")
    if found:
        yield "other_factors", f"The inputs list {', and '.join(found)}."
