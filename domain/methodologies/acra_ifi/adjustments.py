"""The adjustments that a committee may enter: whole steps, of which a positive one improves."""

from typing import Any

from pydantic import Field

from ratingbook.domain.methodologies.acra_ifi.fields import Section
from ratingbook.domain.methodologies.numbers import Whole


def _steps(description: str) -> Any:
    return Field(default=0, description=description)


class BusinessProfileAdjustments(Section):
    structure: Whole = _steps("Organizational structure: -2 to 2 steps (§4.1.1).")
    governance: Whole = _steps("Governance: -2 to 2 steps (§4.1.2).")
    strategy: Whole = _steps("Strategy: -2 to 2 steps (§4.1.3).")
    transparency: Whole = _steps("Transparency: -2 to 0 steps (§4.1.4).")


class CapitalAdjustments(Section):
    authorized_capital: Whole = _steps(
        "0 or 1 step, if authorized capital is over 1.5 times capital (Table 4)."
    )
    tier1: Whole = _steps("Tier 1 capital adequacy under Basel: -2 to 2 steps (Table 4).")
    return_on_equity: Whole = _steps("-1 or 0 steps, if the weighted ROE is negative (Table 4).")


class AssetQualityAdjustments(Section):
    non_performing: Whole = _steps("Share of non-performing assets: -2 to 0 steps (Table 10).")
    non_performing_concentration: Whole = _steps(
        "-2 to 0 steps, if one non-performing exposure is over 20% of capital (Table 10)."
    )
    reserve_coverage: Whole = _steps(
        "0 to 2 steps back from the two above, if reserves cover 90% or with a reason (Table 10)."
    )
    guarantees: Whole = _steps("Cover by guarantors at BBB- or better: 0 to 2 steps (Table 10).")


class RiskAdjustments(Section):
    market_risk: Whole = _steps("Market risk: -2 to 0 steps (Table 6).")
    non_core_assets: Whole = _steps(
        "-3 to 0 steps, if non-core assets are over 5% of capital (Table 6)."
    )


class FundingAdjustments(Section):
    maturity: Whole = _steps("Maturity of the funds raised: -2 to 2 steps (Table 16).")
    covenants: Whole = _steps("Covenants and compliance with them: -2 to 2 steps (Table 16).")
    geography: Whole = _steps("Spread of funding over markets: -2 to 2 steps (Table 16).")
    wholesale: Whole = _steps("Quality of wholesale funding: -2 to 0 steps (Table 16).")
    refinancing: Whole = _steps("Difficulty in refinancing: -2 to 0 steps (Table 16).")


class LiquidityAdjustments(Section):
    hla_share: Whole = _steps("Highly liquid assets against peers: -2 to 1 steps (Table 20).")
    interest_coverage: Whole = _steps("Coverage of interest payments: -1 to 1 steps (Table 20).")
    gap: Whole = _steps("Liquidity gap over 1 to 36 months: -2 to 2 steps (Table 20).")
