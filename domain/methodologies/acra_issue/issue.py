"""Section 3: whose rating an issue rests on, and what a guarantee and weak terms do to it."""

from fractions import Fraction
from functools import cache, partial

from ratingbook.domain.errors import Refusal
from ratingbook.domain.methodologies.acra_issue.claim import ClaimOnParty
from ratingbook.domain.methodologies.acra_issue.grades import GradeRange, outranks, refuse_default
from ratingbook.domain.methodologies.acra_issue.inputs import Guarantor, IssueInputs
from ratingbook.domain.methodologies.acra_issue.mapping import map_to_national
from ratingbook.domain.methodologies.acra_issue.parameters import IssueParameters
from ratingbook.domain.methodologies.acra_issue.rules import STRUCTURED_FINANCE, TRANCHED, cite
from ratingbook.domain.methodologies.acra_issue.sectors import rate_claim
from ratingbook.domain.methodologies.acra_issue.waterfall import recovery_pct
from ratingbook.domain.methodologies.calculation import Calculation, Trace
from ratingbook.domain.scales import ACRA_NATIONAL


def rate_issue(inputs: IssueInputs, parameters: IssueParameters, trace: Trace) -> Calculation:
    _require_in_scope(inputs, trace)
    if inputs.international:
        grades = map_to_national(inputs, inputs.international, parameters, trace)
    else:
        grades = _notch(inputs, parameters, trace)
    if inputs.instrument.weak_structure:
        lowered = ACRA_NATIONAL.notch(grades.worst, -parameters.weak_structure_notches)
        grades = trace.step(
            "Weak structure",
            grades.reaching(lowered),
            source=cite("§3"),
            inputs={"notches": -parameters.weak_structure_notches},
            note="The committee may go lower for terms that put these investors behind others.",
        )
    return trace.conclude(*grades.grades)


def _require_in_scope(inputs: IssueInputs, trace: Trace) -> None:
    instrument = inputs.instrument
    if instrument.structured_finance and not inputs.full_guarantor:
        raise Refusal(
            STRUCTURED_FINANCE,
            "The methodology covers structured finance only under a guarantee of all of it.",
            "Give a guarantor that covers 100%, or use a structured finance methodology.",
        )
    if instrument.tranched:
        raise Refusal(
            TRANCHED,
            "The methodology does not cover debt whose contract ranks it above or below the "
            "issuer's other debt, unless it is a subordinated loan that the law defines.",
            "Use ACRA's methodology for structured finance.",
        )
    may_be_tranched = instrument.structured_finance or instrument.class_ == "subordinated"
    if instrument.tranched is None and may_be_tranched:
        trace.warn(
            "instrument.tranched is not answered, and is read as false. If the contract, and not "
            "the law, ranks this debt against the issuer's other debt, §1 sends it to the "
            "methodology for structured finance."
        )


def _notch(inputs: IssueInputs, parameters: IssueParameters, trace: Trace) -> GradeRange:
    # The issuer and a surety share one waterfall, which runs only if a rule asks for it.
    waterfall = None
    if inputs.recovery:
        waterfall = cache(partial(recovery_pct, inputs.recovery, parameters, trace))
    claim_on = partial(
        ClaimOnParty,
        instrument=inputs.instrument,
        recovery_pct=waterfall,
        parameters=parameters,
        trace=trace,
    )
    issuer, guarantor = inputs.issuer, inputs.full_guarantor
    on_issuer = None
    if issuer.rating and not inputs.instrument.structured_finance:
        on_issuer = claim_on("issuer", issuer, issuer.rating)

    if guarantor is None:
        assert on_issuer, "the inputs require an issuer's rating without a full guarantee"
        if inputs.guarantor:
            _record_partial_guarantee(inputs.guarantor.covers_pct, trace)
        return rate_claim(on_issuer)
    alone = _alone(on_issuer, guarantor) if on_issuer else None
    if guarantor.kind == "government":
        return _under_government(guarantor.rating, alone, trace)
    return _under_surety(claim_on("guarantor", guarantor, guarantor.rating), alone)


def _record_partial_guarantee(covers_pct: Fraction, trace: Trace) -> None:
    trace.step(
        "Guarantee",
        "no effect",
        source=cite("§3"),
        inputs={"covers_pct": covers_pct},
        note="Only a guarantee of the whole amount counts.",
    )


def _alone(on_issuer: ClaimOnParty, guarantor: Guarantor) -> GradeRange | None:
    """What the issue would get without its guarantee, if anything."""
    try:
        return rate_claim(on_issuer)
    except Refusal as refusal:
        if guarantor.kind == "government" and outranks(on_issuer.rating, guarantor.rating):
            raise  # the guarantor's grade could be lower than the issue deserves
        on_issuer.trace.step(
            "Issuer: no result alone",
            refusal.rule.name,
            source=cite("§3"),
            note=f"{refusal.problem} The issue rests on its guarantee.",
        )
        return None


def _under_government(rating: str, alone: GradeRange | None, trace: Trace) -> GradeRange:
    if alone is None:
        refuse_default(ACRA_NATIONAL, rating, "guarantor's rating")
    guaranteed = GradeRange.only(rating)
    return trace.step(
        "Guarantee",
        guaranteed.no_worse_than(alone or guaranteed),
        source=cite("§3"),
        inputs={"guarantor's rating": rating, "alone": alone},
        note="A government's guarantee raises the issue to its own rating, and never lowers it.",
    )


def _under_surety(on_surety: ClaimOnParty, alone: GradeRange | None) -> GradeRange:
    guaranteed = rate_claim(on_surety)
    grades = guaranteed
    if alone and outranks(alone.best, guaranteed.best):
        grades = guaranteed.reaching(alone.best)
        on_surety.trace.warn(
            "§3 rates the issue on its surety, yet it could get more alone. Investors keep their "
            f"claim on the issuer, so the committee may go up to {alone.best}."
        )
    return on_surety.trace.step(
        "Guarantee",
        grades,
        source=cite("§3"),
        inputs={"on the surety": guaranteed, "alone": alone},
        note="A surety for the whole amount takes the issuer's place.",
    )
