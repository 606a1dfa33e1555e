"""Each ratio's score and each block's mean. The document has no grade table, so no grade."""

from dataclasses import replace
from fractions import Fraction

from ratingbook.domain.methodologies.calculation import Calculation, Trace
from ratingbook.domain.methodologies.numbers import show
from ratingbook.domain.methodologies.raex_corporate.inputs import CorporateInputs
from ratingbook.domain.methodologies.raex_corporate.parameters import Block, CorporateParameters
from ratingbook.domain.methodologies.raex_corporate.ratios import (
    DEBT_SOURCE,
    PROFITABILITY_SOURCE,
    Ratio,
    Ruling,
    debt_ratios,
    profitability_ratios,
)
from ratingbook.domain.methodologies.ramps import Ramp

_TITLES = {
    "ffo_leverage": "FFO leverage",
    "net_ffo_leverage": "Net FFO leverage",
    "cfo_leverage": "CFO leverage",
    "fcf_to_debt": "FCF to total debt",
    "debt_to_ebitda": "Debt to EBITDA",
    "net_debt_to_ebitda": "Net debt to EBITDA",
    "debt_load": "Debt load",
    "ebitda_to_interest": "EBITDA to interest",
    "ffo_to_interest": "FFO to interest",
    "short_term_debt_to_ebitda": "Short-term debt to EBITDA",
    "short_term_debt_to_ffo": "Short-term debt to FFO",
    "fcf_to_short_term_debt": "FCF to short-term debt",
    "coverage": "Coverage",
    "roa": "Return on assets",
    "roe": "Return on equity",
    "ffo_margin": "FFO margin",
    "ebitda_margin": "EBITDA margin",
    "ebit_margin": "EBIT margin",
    "profitability": "Profitability",
}
_PART_OF = {
    "short_term_debt": "total_debt",
    "quasi_capital": "total_debt",
    "short_term_quasi_capital": "quasi_capital",
    "equity_start": "assets_start",
    "equity_end": "assets_end",
}


def score_company(
    accounts: CorporateInputs, parameters: CorporateParameters, trace: Trace
) -> Calculation:
    _warn_about_quasi_capital(accounts, trace)
    _warn_of_parts_over_their_whole(accounts, trace)
    ratios = debt_ratios(accounts, trace) | profitability_ratios(accounts)
    if reason := _why_roe_follows_roa(accounts, ratios["roe"], parameters):
        roa_score = _score(ratios["roa"], parameters.profitability.roa)
        ruling = Ruling(roa_score, f"{reason}, so it takes the score of roa")
        ratios["roe"] = replace(ratios["roe"], ruling=ruling)
    _score_block("debt_load", parameters.debt_load, ratios, DEBT_SOURCE, trace)
    _score_block("coverage", parameters.coverage, ratios, DEBT_SOURCE, trace)
    _score_block("profitability", parameters.profitability, ratios, PROFITABILITY_SOURCE, trace)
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


def _warn_of_parts_over_their_whole(accounts: CorporateInputs, trace: Trace) -> None:
    """Most likely a slip in units. The document defines none of these items, so it only warns."""
    amounts = dict(accounts)
    for part, whole in _PART_OF.items():
        if (amounts[part] or 0) > (amounts[whole] or 0):
            trace.warn(f"{part} is more than {whole}, of which it is a part. Check both.")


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
        trace.step(_TITLES[name], mean, source=source, inputs=weights, note="Weighted, in percent.")
    else:
        mean = sum(scores.values(), Fraction()) / len(scores)
        trace.step(
            _TITLES[name], mean, source=source, note=f"The mean of its {len(scores)} scores."
        )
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
        _TITLES[name],
        score,
        source=source,
        inputs=dict([ratio.numerator, ratio.denominator])
        | {label: trace.figure(name, ratio.value)},
        note=f"Not by its benchmarks: {ratio.ruling.reason}."
        if ratio.ruling
        else f"Scores {benchmarks}.",
    )
    return trace.figure(f"{name}_score", score)
