"""Section 7.2: the funds that a default would leave, and the rated claim's share of them."""

from collections import defaultdict
from fractions import Fraction

from ratingbook.domain.errors import Refusal
from ratingbook.domain.methodologies.acra_issue.parameters import IssueParameters
from ratingbook.domain.methodologies.acra_issue.recovery_inputs import (
    Asset,
    DiscountedCashFlow,
    Funds,
    Liquidation,
    Multiple,
    Recovery,
)
from ratingbook.domain.methodologies.acra_issue.rules import LIQUIDATION_DISCOUNT, cite
from ratingbook.domain.methodologies.calculation import Trace
from ratingbook.domain.methodologies.numbers import show

NOTHING = Fraction(0)


def recovery_pct(recovery: Recovery, parameters: IssueParameters, trace: Trace) -> Fraction:
    """Each rank is paid in full before the next, and the claims of one rank share pro rata."""
    funds = trace.figure("funds_available", _funds(recovery.funds, parameters, trace))
    rank = next(claim.rank for claim in recovery.claims if claim.rated)
    ahead = sum((claim.amount for claim in recovery.claims if claim.rank < rank), NOTHING)
    alongside = sum((claim.amount for claim in recovery.claims if claim.rank == rank), NOTHING)
    paid = min(max(funds - ahead, NOTHING), alongside)
    rate = trace.step(
        "Recovery rate",
        100 * paid / alongside,
        source=cite("§7.2"),
        inputs={"claims ahead": ahead, "claims of its rank": alongside, "paid to its rank": paid},
    )
    return trace.figure("recovery_pct", rate)


def _funds(funds: Funds, parameters: IssueParameters, trace: Trace) -> Fraction:
    match funds:
        case Liquidation():
            _check_discounts(funds.assets, parameters, trace)
            shown = _proceeds_by_type(funds.assets)
            value = sum(shown.values(), NOTHING)
            note = "Liquidation: book values less their discounts (Table 4)."
        case Multiple():
            shown = {"earnings": funds.earnings, "multiple": funds.multiple}
            value = funds.earnings * funds.multiple
            note = "A sale at a multiple of earnings, and never under 0."
        case DiscountedCashFlow():
            shown = _present_values(funds)
            value = sum(shown.values(), NOTHING)
            note = f"Present values at {show(funds.discount_rate_pct)}% a year, and never under 0."
    available = max(value, NOTHING)
    return trace.step("Funds available", available, source=cite("§7.2"), inputs=shown, note=note)


def _check_discounts(assets: list[Asset], parameters: IssueParameters, trace: Trace) -> None:
    unexplained, explained = [], []
    for place, asset in enumerate(assets):
        allowed = parameters.liquidation_discounts[asset.type]
        if allowed.holds(asset.discount_pct):
            continue
        outside = f"{show(asset.discount_pct)}% on {asset.type}, where Table 4 gives {allowed}"
        if asset.exception:
            explained.append(f"A discount is {outside}. The reason: {asset.exception}")
        else:
            unexplained.append(f"The discount of recovery.funds.assets[{place}] is {outside}.")
    if unexplained:
        raise Refusal(
            LIQUIDATION_DISCOUNT,
            " ".join(unexplained),
            "Use a discount in that range, or give the reason as the asset's exception.",
        )
    for warning in sorted(explained):
        trace.warn(warning)


def _proceeds_by_type(assets: list[Asset]) -> dict[str, Fraction]:
    proceeds: dict[str, Fraction] = defaultdict(Fraction)
    for asset in assets:
        proceeds[asset.type] += asset.book_value * (100 - asset.discount_pct) / 100
    return dict(sorted(proceeds.items()))


def _present_values(funds: DiscountedCashFlow) -> dict[str, Fraction]:
    """Cash flows fall at year ends, and the terminal value with the last of them."""
    growth = 1 + funds.discount_rate_pct / 100
    flows = (flow / growth**year for year, flow in enumerate(funds.cash_flows, start=1))
    values = {"cash flows": sum(flows, NOTHING)}
    if funds.terminal_value is not None:
        values["terminal value"] = funds.terminal_value / growth ** len(funds.cash_flows)
    return values
