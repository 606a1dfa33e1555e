"""The credit rating: the SCA, lifted by the member whose support does most."""

from collections.abc import Sequence

from ratingbook.domain.errors import Refusal
from ratingbook.domain.methodologies.acra_ifi.inputs import Inputs
from ratingbook.domain.methodologies.acra_ifi.parameters import Parameters, SupportParameters
from ratingbook.domain.methodologies.acra_ifi.rules import SCA_NEEDED, cite
from ratingbook.domain.methodologies.acra_ifi.standalone import Assessment, assess, weighted_score
from ratingbook.domain.methodologies.acra_ifi.support import (
    Outcome,
    Supporter,
    strongest,
    supporters,
)
from ratingbook.domain.methodologies.calculation import Calculation, Trace
from ratingbook.domain.scales import ACRA_INTERNATIONAL as SCALE


def rate(inputs: Inputs, parameters: Parameters, trace: Trace) -> Calculation:
    score = weighted_score(inputs, parameters, trace)
    sca = None if score is None else assess(score, inputs.sca, parameters.sca, trace)
    members = supporters(inputs.members, parameters.support, trace)
    if sca is None:
        outcome = _on_support_alone(members, parameters.support, trace)
    else:
        outcome = _with_support(sca, members, trace)
    ends = {"best": outcome.best, "worst": outcome.worst}
    trace.step("Credit rating", outcome.indicated, source=cite("6.1"), inputs=ends)
    return trace.conclude(outcome.indicated, outcome.best, outcome.worst)


def _with_support(sca: Assessment, members: Sequence[Supporter], trace: Trace) -> Outcome:
    standalone = sca.indicated.upper()
    for member in members:
        outcome = _record(member, member.lift(standalone), trace, member.obstacle(standalone))
        if outcome.indicated != outcome.worst:
            trace.warn(
                f"Table 23 starts the very high support of {member.name} below where high support "
                "would. It is read as indicating no less than high support."
            )
    if any(member.obstacle(standalone) is None for member in members):
        _warn_of_the_low_end(trace)

    def rating_at(grade: str) -> Outcome:
        return strongest([Outcome(grade, grade, grade), *(each.lift(grade) for each in members)])

    outcomes = [rating_at(grade.upper()) for grade in sca.in_range]
    return Outcome(
        indicated=rating_at(standalone).indicated,
        best=SCALE.better(*(outcome.best for outcome in outcomes)),
        worst=SCALE.worse(*(outcome.worst for outcome in outcomes)),
    )


def _on_support_alone(
    members: Sequence[Supporter], tables: SupportParameters, trace: Trace
) -> Outcome:
    outcomes = [
        _record(member, member.parity(), trace)
        for member in members
        if member.degree == "very_high" and member.obstacle(None) is None
    ]
    if not outcomes:
        raise Refusal(
            SCA_NEEDED,
            "A rating without an SCA needs very high support from a member that counts and has "
            f"an SECA of {tables.lowest_seca} or better. There is no such member.",
            "Give capital, asset_quality, risk, funding and liquidity, so that there is an SCA.",
        )
    _warn_of_the_low_end(trace)
    return strongest(outcomes)


def _record(member: Supporter, outcome: Outcome, trace: Trace, note: str | None = None) -> Outcome:
    name = f"Rating with support: {member.name}"
    inputs = {"seca": member.seca}
    return trace.step(name, outcome, source=cite("6.1.2", 23), inputs=inputs, note=note)


def _warn_of_the_low_end(trace: Trace) -> None:
    trace.warn(
        "§6.1.2 leaves the rating inside Table 23's range to the committee. "
        "The indicated one starts from the range's low end."
    )
