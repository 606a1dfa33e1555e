"""Each ratio's score and each block's mean. The document has no grade table, so no grade."""

from dataclasses import replace
from fractions import Fraction

from ratingbook.domain.methodologies.calculation import Calculation, Trace
from ratingbook.domain.methodologies.numbers import show
from ratingbook.domain.methodologies.raex_corporate.inputs import CorporateInputs
from ratingbook.domain.methodologies.raex_corporate.parameters import Block, CorporateParameters
from ratingbook.domain.methodologies.raex_corporate.ratios import (
    Ratio,
    Ruling,
    debt_ratios,
    profitability_ratios,
)
from ratingbook.domain.methodologies.ramps import Ramp


def score_company(
    accounts: CorporateInputs, parameters: CorporateParameters, trace: Trace
) -> Calculation:
    _warn_about_quasi_capital(accounts, trace)
    ratios = debt_ratios(accounts, trace) | profitability_ratios(accounts)
    if reason := _why_roe_follows_roa(accounts, ratios["roe"], parameters):
        roa_score = _score(ratios["roa"], parameters.profitability.roa)
        ruling = Ruling(roa_score, f"{reason}, so it takes the score of roa")
        ratios["roe"] = replace(ratios["roe"], ruling=ruling)
    _score_block("debt_load", parameters.debt_load, ratios, "§1", trace)
    _score_block("coverage", parameters.coverage, ratios, "§1", trace)
    _score_block("profitability", parameters.profitability, ratios, "§2", trace)
    return trace.conclude(indicated=None, best=None, worst=None)


def _warn_about_quasi_capital(accounts: CorporateInputs, trace: Trace) -> None:
    if accounts.use_adjusted_ratios:
        trace.warn(
            "The adjusted formulas are applied as printed: they subtract quasi-capital from debt, "
            "yet add it to short-term debt, and its interest to financial expenses."
        )
    elif (
        accounts.quasi_capital
        or accounts.short_term_quasi_capital
        or accounts.interest_on_quasi_capital
    ):
        trace.warn(
            "Quasi-capital is given but not used. Set use_adjusted_ratios if its amount is large."
        )


def _why_roe_follows_roa(
    accounts: CorporateInputs, roe: Ratio, parameters: CorporateParameters
) -> str | None:
    threshold = parameters.roe_follows_roa_under_capitalization_pct
    if 100 * accounts.equity_end < threshold * accounts.assets_end:
        return f"equity is under {show(threshold)}% of assets"
    return "average equity is not positive" if roe.value is None else None


def _score(ratio: Ratio, benchmarks: Ramp) -> Fraction:
    if ratio.ruling:
        return ratio.ruling.score
    assert ratio.value is not None, "a ratio without a value always has a ruling"
    return benchmarks.score(ratio.value)


def _score_block(
    name: str, block: Block, ratios: dict[str, Ratio], source: str, trace: Trace
) -> None:
    scores = {
        each: _score_ratio(each, ratios[each], benchmarks, source, trace)
        for each, benchmarks in block.benchmarks.items()
    }
    if weights := block.weights_pct:
        mean = sum((scores[each] * weight for each, weight in weights.items()), Fraction()) / 100
        trace.step(name, mean, source=source, inputs=weights, note="Weighted, in percent.")
    else:
        mean = sum(scores.values(), Fraction()) / len(scores)
        trace.step(name, mean, source=source, note=f"The mean of its {len(scores)} scores.")
        trace.warn("Weights inside a block are not published, so its ratios weigh the same.")
    trace.figure(f"{name}_score", mean)


def _score_ratio(name: str, ratio: Ratio, benchmarks: Ramp, source: str, trace: Trace) -> Fraction:
    score = _score(ratio, benchmarks)
    if ratio.ruling and ratio.value is None:
        trace.warn(
            f"{name} has no meaningful value. It scores {show(score)}: {ratio.ruling.reason}."
        )
    label = "percent" if ratio.in_percent else "ratio"
    trace.step(
        name,
        score,
        source=source,
        inputs=dict([ratio.numerator, ratio.denominator])
        | {label: trace.figure(name, ratio.value)},
        note=f"Not by its benchmarks: {ratio.ruling.reason}."
        if ratio.ruling
        else f"Scores {benchmarks}.",
    )
    return trace.figure(f"{name}_score", score)
