"""Support and stress factors, which move both scores (§A.7)."""

from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction

from ratingbook.domain.errors import Refusal, Rule
from ratingbook.domain.methodologies.calculation import Trace
from ratingbook.domain.methodologies.numbers import show
from ratingbook.domain.methodologies.raex_sovereign.inputs import Banking, Inputs, Stress, Support
from ratingbook.domain.methodologies.raex_sovereign.outline import cite
from ratingbook.domain.methodologies.raex_sovereign.parameters import (
    FactorRules,
    StressRules,
    SupportRules,
)
from ratingbook.domain.methodologies.raex_sovereign.scorecard import warn_of_limit
from ratingbook.domain.methodologies.raex_sovereign.tables import DOLLARIZATION
from ratingbook.domain.sources import RAEX_SOVEREIGN

FACTOR_SCORE = Rule("factor-score", cite("7"))
FACTOR_ONCE = Rule("factor-once", f"{RAEX_SOVEREIGN} Annex 1")
RESERVES_SUPPORT = Rule("reserves-support", cite("7.1"))
DOLLARIZATION_BY_TABLE = Rule("dollarization-by-table", cite("7.2"))

_SOURCES = {"Support": cite("7.1"), "Stress": cite("7.2")}


def total_support(country: Inputs, rules: SupportRules, trace: Trace) -> Fraction:
    """What the support factors add to the score."""
    factors = country.support or ()
    if any(each.factor == "reserves" for each in factors):
        _require_reserves(country.economy.reserves_to_gdp_pct, rules.reserves_to_gdp_over_pct)
    return _total("Support", list(_listed("Support", factors, rules, trace)), rules, trace)


def total_stress(country: Inputs, rules: StressRules, trace: Trace) -> Fraction:
    """What the stress factors take from the score."""
    factors = country.stress or ()
    scores = [
        *_listed("Stress", factors, rules, trace),
        *_measured(country.banking, {each.factor for each in factors}, rules, trace),
    ]
    return _total("Stress", scores, rules, trace)


def _total(side: str, scores: list[Fraction], rules: FactorRules, trace: Trace) -> Fraction:
    together = sum(scores, Fraction())
    effect = together * rules.weight_pct / 100
    inputs = {"scores": together, "weight": f"{show(rules.weight_pct)}%"}
    return trace.step(f"{side} factors", effect, source=_SOURCES[side], inputs=inputs)


def _listed(
    side: str, factors: Sequence[Support | Stress], rules: FactorRules, trace: Trace
) -> Iterator[Fraction]:
    """The analyst's factors, sorted so that the trace does not depend on their order."""
    seen: Counter[str] = Counter()
    for each in sorted(factors, key=lambda each: (each.factor, each.score, each.reason or "")):
        _require_allowed_score(side, each, rules)
        seen[each.factor] += 1
        name = f"{side}: {each.factor.replace('_', ' ')}"
        if each.factor == "other":
            name += f" {seen['other']}"
            if each.reason is None:
                trace.warn(f"{name} gives no reason. §A.7.2 asks for a justification.")
        elif seen[each.factor] > 1:
            raise Refusal(
                FACTOR_ONCE,
                f"The {side.lower()} factor {each.factor} is listed more than once.",
                "List it once, with one score. Only the factor other can be repeated.",
            )
        yield trace.step(name, each.score, source=_SOURCES[side], note=each.reason)


def _measured(
    banks: Banking, listed: set[str], rules: StressRules, trace: Trace
) -> Iterator[Fraction]:
    """The two stresses that follow from a figure."""
    source = _SOURCES["Stress"]
    debt, deposits = banks.private_debt_to_gdp_pct, banks.deposit_dollarization_pct
    if debt is not None and "private_debt" not in listed:
        row = rules.private_debt.band_for(debt)
        name = "Stress: private debt"
        if row.result:
            trace.warn(
                f"{name} is scored {show(row.result)}, where §A.7.2 only says weak. "
                "List the factor to give it another score."
            )
        yield trace.step(name, row.result, source=source, inputs={"value": debt, "row": row})
    if deposits is None and "dollarization" not in listed:
        trace.warn(
            "banking.deposit_dollarization_pct is not given, so no stress is counted for "
            "dollarization. Give it, or list the factor if the level is unknown but high (§A.7.2)."
        )
    if deposits is not None:
        if "dollarization" in listed:
            raise Refusal(
                DOLLARIZATION_BY_TABLE,
                "The stress factor dollarization is set by hand only when its level is unknown, "
                f"but banking.deposit_dollarization_pct is {show(deposits)}.",
                "Remove the factor: the table scores it.",
            )
        row = rules.dollarization.band_for(deposits)
        name = "Stress: dollarization"
        if deposits in DOLLARIZATION.unclear:
            warn_of_limit(trace, name, deposits, row)
        yield trace.step(name, row.result, source=source, inputs={"value": deposits, "row": row})


def _require_allowed_score(side: str, given: Support | Stress, rules: FactorRules) -> None:
    highest = rules.highest_scores[given.factor]
    if not 0 < given.score <= highest or given.score % rules.step:
        raise Refusal(
            FACTOR_SCORE,
            f"The {side.lower()} factor {given.factor} cannot score {show(given.score)}.",
            f"Give a multiple of {show(rules.step)} that is over 0 and at most {show(highest)}, "
            "or remove the factor.",
        )


def _require_reserves(reserves: Fraction | None, needed: Fraction) -> None:
    if reserves is None or reserves <= needed:
        found = "not given" if reserves is None else show(reserves)
        raise Refusal(
            RESERVES_SUPPORT,
            f"The support factor reserves needs reserves over {show(needed)}% of GDP, but "
            f"economy.reserves_to_gdp_pct is {found}.",
            "Enter reserves that meet the condition, or remove the factor.",
        )
