"""The four factors of the standalone assessment, each scored from 1 (strong) to 5 (critical)."""

from fractions import Fraction
from typing import get_args

from ratingbook.domain.errors import Refusal
from ratingbook.domain.methodologies.acra_ifi import rules
from ratingbook.domain.methodologies.acra_ifi.fields import Management
from ratingbook.domain.methodologies.acra_ifi.inputs import (
    AssetQuality,
    BusinessProfile,
    Capital,
    Funding,
    Liquidity,
    Risk,
)
from ratingbook.domain.methodologies.acra_ifi.parameters import (
    WORST_SCORE,
    AssetQualityParameters,
    BusinessProfileParameters,
    CapitalParameters,
    FundingParameters,
    LiquidityParameters,
    Parameters,
    RiskParameters,
)
from ratingbook.domain.methodologies.acra_ifi.rules import cite
from ratingbook.domain.methodologies.acra_ifi.scoring import Scoring
from ratingbook.domain.methodologies.calculation import Trace
from ratingbook.domain.methodologies.numbers import show
from ratingbook.domain.methodologies.series import weighted_sum


def business_profile(
    given: BusinessProfile, tables: BusinessProfileParameters, trace: Trace
) -> int:
    if any(steps for _, steps in given.adjustments):
        trace.warn(
            "§4.1 gives no ranges for the business profile's adjustments. "
            "They are read as whole steps that add up, like those of the other factors."
        )
    return Scoring(trace, "4.1", "business_profile").adjusted(
        "Business profile", None, tables.base_score, given.adjustments, tables.adjustments
    )


def net_capital(given: Capital, trace: Trace) -> Fraction:
    inputs = {"total_capital": given.total_capital, "deductions": given.deductions}
    capital = given.total_capital - given.deductions
    return trace.step("Capital", capital, source=cite("4.2"), inputs=inputs)


def capital_adequacy(
    given: Capital, capital: Fraction, tables: CapitalParameters, trace: Trace
) -> int:
    scoring = Scoring(trace, "4.2", "capital")
    adequacy = trace.figure("capital_adequacy_pct", 100 * capital / given.at_risk)
    inputs = {
        "assets": given.assets,
        "credit_contingencies": given.credit_contingencies,
        "liquid_short_term_assets": given.liquid_short_term_assets,
        "adequacy_pct": adequacy,
    }
    base = scoring.band("Base capital adequacy", 3, tables.adequacy_pct, adequacy, inputs)
    score = scoring.adjusted("Capital adequacy", 4, base, given.adjustments, tables.adjustments)

    authorized, times = given.authorized_capital, tables.authorized_capital_over_times
    if given.adjustments.authorized_capital and (
        authorized is None or authorized <= times * capital
    ):
        needs = f"over {show(times * capital)} ({show(times)} times capital)"
        raise scoring.unfounded(
            rules.AUTHORIZED_CAPITAL, "authorized_capital", needs, "authorized_capital", authorized
        )
    if given.adjustments.return_on_equity:
        _require_losses(given, tables, scoring)
    return score


def _require_losses(given: Capital, tables: CapitalParameters, scoring: Scoring) -> None:
    weights = tables.roe_weights_pct
    if given.roe_pct is None or len(given.roe_pct) < len(weights):
        raise Refusal(
            rules.RETURN_ON_EQUITY,
            f"capital.adjustments.return_on_equity needs {len(weights)} years in capital.roe_pct.",
            "Remove the adjustment, or give the missing years.",
        )
    roe = scoring.trace.figure("weighted_roe_pct", weighted_sum(given.roe_pct, weights) / 100)
    if roe >= 0:
        needs = "a negative weighted return"
        raise scoring.unfounded(rules.RETURN_ON_EQUITY, "return_on_equity", needs, "roe_pct", roe)


def asset_quality(
    given: AssetQuality, capital: Fraction, tables: AssetQualityParameters, trace: Trace
) -> int:
    scoring = Scoring(trace, "4.3.1", "asset_quality")
    share = given.largest_country_pct
    country = scoring.band(
        "Country diversification",
        8,
        tables.largest_country_pct,
        share,
        {"largest_country_pct": share},
    )
    concentration = _risk_concentration(given.top_ten_exposure, capital, tables, scoring)
    base = scoring.cell(
        "Base asset quality", 7, tables.matrix, country=country, concentration=concentration
    )
    if given.non_performing_pct is not None:
        note = "in percent; Table 10 sets no threshold, so the committee weighs it"
        share, source = given.non_performing_pct, cite("4.3.1", 10)
        trace.step("Share of non-performing assets", share, source=source, note=note)
    score = scoring.adjusted("Asset quality", 10, base, given.adjustments, tables.adjustments)

    largest, limit = given.largest_non_performing_to_capital_pct, tables.non_performing_over_pct
    if given.adjustments.non_performing_concentration and (largest is None or largest <= limit):
        raise scoring.unfounded(
            rules.NON_PERFORMING_CONCENTRATION,
            "non_performing_concentration",
            f"over {show(limit)}%",
            "largest_non_performing_to_capital_pct",
            largest,
        )
    if given.adjustments.reserve_coverage:
        _require_reserves(given, tables, scoring)
    return trace.figure("asset_quality", score)


def _risk_concentration(
    exposure: Fraction, capital: Fraction, tables: AssetQualityParameters, scoring: Scoring
) -> int:
    name, inputs = "Risk concentration", {"top_ten_exposure": exposure}
    if capital > 0:
        inputs["to_capital_pct"] = ratio = 100 * exposure / capital
        return scoring.band(name, 9, tables.concentration_pct, ratio, inputs)
    scoring.trace.warn(
        "Capital is not positive, so Table 9's ratio has no meaning. "
        "Risk concentration takes the worst score."
    )
    worst = max(row.result for row in tables.concentration_pct.rows)
    note = "capital is not positive"
    return scoring.trace.step(name, worst, source=cite("4.3.1", 9), inputs=inputs, note=note)


def _require_reserves(
    given: AssetQuality, tables: AssetQualityParameters, scoring: Scoring
) -> None:
    coverage, least = given.reserve_coverage_pct, tables.least_reserve_coverage_pct
    reason = given.reserve_coverage_reason
    if (coverage is None or coverage < least) and reason is None:
        needs = f"a reserve_coverage_reason, or at least {show(least)}%"
        raise scoring.unfounded(
            rules.RESERVE_COVERAGE, "reserve_coverage", needs, "reserve_coverage_pct", coverage
        )
    steps = given.adjustments
    taken = max(-steps.non_performing - steps.non_performing_concentration, 0)
    if steps.reserve_coverage > taken:
        raise Refusal(
            rules.RESERVE_COVERAGE,
            f"asset_quality.adjustments.reserve_coverage is {steps.reserve_coverage}, but it can "
            f"only give back what the two non-performing adjustments took, which is {taken}.",
            f"Lower it to {taken}.",
        )
    if coverage is None or coverage < least:
        cover = "an unstated share" if coverage is None else f"{show(coverage)}%"
        scoring.trace.warn(
            f"Reserves cover {cover} of problem assets. Under {show(least)}%, Table 10 denies the "
            f"adjustment as a rule. The reason for making it: {reason}"
        )
    elif coverage < tables.full_reserve_coverage_pct:
        scoring.trace.warn(
            f"Reserves cover {show(coverage)}% of problem assets. Table 10 grants the adjustment "
            f"from {show(tables.full_reserve_coverage_pct)}% and denies it under {show(least)}%; "
            "it is read as allowed in between."
        )


def risk_profile(given: Risk, quality: int, tables: RiskParameters, trace: Trace) -> int:
    scoring = Scoring(trace, "4.3", "risk")
    base = tables.matrix[quality - 1][get_args(Management).index(given.management)]
    inputs: dict[str, object] = {"asset_quality": quality, "management": given.management}
    if quality == WORST_SCORE and given.management == "adequate" and tables.lenient_score != base:
        trace.warn(
            f'Table 5 gives "{tables.lenient_score} or {base}" here. It is read as {base}, '
            f"or as {tables.lenient_score} if the committee enters risk.lenient."
        )
        inputs["lenient"] = given.lenient
        base = tables.lenient_score if given.lenient else base
    trace.step("Base risk profile", base, source=cite("4.3", 5), inputs=inputs)
    score = scoring.adjusted("Risk profile", 6, base, given.adjustments, tables.adjustments)

    non_core, limit = given.non_core_assets_to_capital_pct, tables.non_core_assets_over_pct
    if given.adjustments.non_core_assets and (non_core is None or non_core <= limit):
        raise scoring.unfounded(
            rules.NON_CORE_ASSETS,
            "non_core_assets",
            f"over {show(limit)}%",
            "non_core_assets_to_capital_pct",
            non_core,
        )
    if given.market_risk_to_tier1_pct is not None:
        _compare_market_risk(
            given.market_risk_to_tier1_pct, given.adjustments.market_risk, tables, trace
        )
    return score


def _compare_market_risk(
    share: Fraction, entered: int, tables: RiskParameters, trace: Trace
) -> None:
    """Table 6 leaves the adjustment to the committee, so a disagreement is only a warning."""
    level, expected = "acceptable", 0
    if share > tables.high_market_risk_over_pct:
        level, expected = "high", -2
    elif share > tables.elevated_market_risk_over_pct:
        level, expected = "elevated", -1
    expected = max(expected, tables.adjustments["market_risk"].lowest)
    inputs = {"market_risk_to_tier1_pct": share}
    trace.step("Market risk", level, source=cite("4.3", 6), inputs=inputs)
    if entered != expected:
        trace.warn(
            f"Market risk is {show(share)}% of Tier 1 capital, which by Table 6 is {level} and "
            f"suggests an adjustment of {expected}. risk.adjustments.market_risk is {entered}."
        )


def funding_and_liquidity(
    funding: Funding, liquidity: Liquidity, parameters: Parameters, trace: Trace
) -> int:
    return Scoring(trace, "4.4", "").cell(
        "Funding and liquidity",
        12,
        parameters.funding_and_liquidity,
        funding=trace.figure("funding", _funding(funding, parameters.funding, trace)),
        liquidity=trace.figure("liquidity", _liquidity(liquidity, parameters.liquidity, trace)),
    )


def _funding(given: Funding, tables: FundingParameters, trace: Trace) -> int:
    scoring = Scoring(trace, "4.4.1", "funding")
    total = sum(given.liabilities.values())
    shares = {source.casefold(): amount / total for source, amount in given.liabilities.items()}
    index = 100 * sum((share**2 for share in shares.values()), Fraction())
    inputs = {"liabilities": dict(sorted(given.liabilities.items())), "herfindahl_pct": index}
    concentration = scoring.band(
        "Resource base concentration", 14, tables.concentration_pct, index, inputs
    )
    if "interbank" not in shares:
        trace.warn(
            "No source in funding.liabilities is called interbank, "
            "so Table 15 is read as if nothing was raised from credit institutions."
        )
    share = 100 * shares.get("interbank", Fraction())
    interbank = scoring.band(
        "Reliance on interbank loans", 15, tables.interbank_pct, share, {"interbank_pct": share}
    )
    base = scoring.cell(
        "Base funding", 13, tables.matrix, concentration=concentration, interbank=interbank
    )
    return scoring.adjusted(
        "Funding", 16, base, given.adjustments, tables.adjustments, tables.most_steps
    )


def _liquidity(given: Liquidity, tables: LiquidityParameters, trace: Trace) -> int:
    scoring = Scoring(trace, "4.4.2", "liquidity")
    lowest = min(given.hla_to_assets_pct)
    share = scoring.band(
        "Highly liquid assets", 18, tables.hla_to_assets_pct, lowest, {"lowest_pct": lowest}
    )
    lowest = min(given.hla_to_short_term_liabilities)
    coverage = scoring.band(
        "Coverage of short-term liabilities",
        19,
        tables.hla_to_short_term_liabilities,
        lowest,
        {"lowest_multiple": lowest},
    )
    base = scoring.cell("Base liquidity", 17, tables.matrix, liquid_assets=share, coverage=coverage)
    return scoring.adjusted(
        "Liquidity", 20, base, given.adjustments, tables.adjustments, tables.most_steps
    )
