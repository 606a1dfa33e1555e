"""Companies and regions, with their bonds."""

from typing import Any

from ratingbook.interfaces.demo.agency import DemoAgency, Scenario
from ratingbook.interfaces.demo.shared_steps import (
    COMMITTEE,
    ONLY_SENIOR,
    SECURED,
    SENIOR,
    affirm,
    assign,
    assign_bond,
    revise,
)


def _recovering(earnings: int) -> dict[str, Any]:
    """A bond behind a secured loan, in a company that would be sold for four times earnings."""
    claims = [
        {"name": "Wages and taxes", "rank": 1, "amount": 200},
        {"name": "Secured bank loan", "rank": 2, "amount": 1800},
        {"name": "The bond", "rank": 3, "amount": 3000, "rated": True},
        {"name": "Trade creditors", "rank": 3, "amount": 1000},
    ]
    funds = {"method": "multiple", "earnings": earnings, "multiple": 4}
    return {**SENIOR, "recovery": {"claims": claims, "funds": funds}}


def steelmaker(agency: DemoAgency) -> Scenario:
    """A case has just downgraded it: see `committee.published`."""
    analyst = agency.corporates_analyst
    yield 1050
    agency.register_entity(analyst, "tinwhistle", "Tin Whistle Steel", "nonfinancial")
    why = "A low-cost producer with one mill, and debt of three times EBITDA."
    assign(analyst, "tinwhistle", "BB+(RU)", why, outlook="stable", sca="bb+")
    yield 1020
    agency.register_issue(analyst, "tinwhistle-01", "Tin Whistle Steel bond 01", "tinwhistle")
    why = "Holders would recover 52% behind the bank loan: category II."
    assign_bond(analyst, "tinwhistle-01", "BB+(RU)", why, _recovering(1020))
    agency.register_issue(analyst, "tinwhistle-sec", "Tin Whistle Steel secured bond", "tinwhistle")
    uplift = "The mill is independently valued at twice the principal, and pledged to nobody else."
    why = "Secured on the rolling mill."
    assign_bond(analyst, "tinwhistle-sec", "BBB-(RU)", why, SECURED, exception=uplift)
    for days_ago, why in ((690, "Debt is as planned."), (335, "Lower prices, met by lower costs.")):
        yield days_ago
        affirm(analyst, why, "tinwhistle", "tinwhistle-01")
        affirm(analyst, why, "tinwhistle-sec", exception=uplift)


def utility(agency: DemoAgency) -> Scenario:
    """It guarantees the bond of a subsidiary that has no rating."""
    analyst, guarantee = agency.corporates_analyst, {"kind": "surety", "covers_pct": 100}
    yield 1000
    agency.register_entity(analyst, "moonbeam", "Moonbeam Power", "nonfinancial")
    why = "Regulated tariffs bring four fifths of revenue, and debt is low."
    assign(analyst, "moonbeam", "AA(RU)", why, outlook="stable", sca="aa")
    agency.register_issue(analyst, "moonbeam-01", "Moonbeam Power bond 01", "moonbeam")
    assign_bond(analyst, "moonbeam-01", "AA(RU)", "Senior debt of a strong issuer.", SENIOR)
    yield 650
    affirm(analyst, "The new tariff period keeps returns level.", "moonbeam", "moonbeam-01")
    agency.register_entity(analyst, "moonbeam-wind", "Moonbeam Wind Farms", "nonfinancial")
    agency.register_issue(
        analyst, "moonbeam-green", "Moonbeam Wind Farms green bond", "moonbeam-wind", "moonbeam"
    )
    why = "Moonbeam Power guarantees every payment."
    assign_bond(analyst, "moonbeam-green", "AA(RU)", why, {"guarantor": guarantee, **SENIOR})
    yield 295
    why = "Investment has peaked, within the debt limit."
    affirm(analyst, why, "moonbeam", "moonbeam-01", "moonbeam-green")
    yield 85
    why = "The change concerns recovery rates, which play no part in this rating."
    for bond in ("moonbeam-01", "moonbeam-green"):
        analyst.actions.assess(bond, needs_review=False, rationale=why)


def airline(agency: DemoAgency) -> Scenario:
    """Reviewed late once. Its bond is rated above the methodology's range."""
    analyst = agency.corporates_analyst
    yield 820
    agency.register_entity(analyst, "paperkite", "Paper Kite Airlines", "nonfinancial")
    why = "Full aircraft on few routes, with heavy lease payments."
    assign(analyst, "paperkite", "BB-(RU)", why, outlook="stable", sca="bb-")
    agency.register_issue(analyst, "paperkite-01", "Paper Kite Airlines bond 01", "paperkite")
    why = "Holders would recover 32% behind the bank loan: category III."
    assign_bond(analyst, "paperkite-01", "B+(RU)", why, _recovering(820))
    yield 432
    why = "Traffic has grown as forecast. The review waited for the audited accounts."
    affirm(analyst, why, "paperkite", "paperkite-01")
    yield 75
    affirm(analyst, "Fuel is hedged for the coming year.", "paperkite")
    analyst.actions.affirm(
        "paperkite-01",
        rationale="Re-rated under version 2, which puts a recovery of 32% in category IV.",
        deviation="A year of coupons is held in escrow, which the recovery rate leaves out.",
        approver=COMMITTEE,
    )


def unpublished(agency: DemoAgency) -> Scenario:
    """Credit estimates, one of them a deviation."""
    analyst = agency.corporates_analyst
    yield 500
    agency.register_entity(analyst, "gingerbread", "Gingerbread Housing", "nonfinancial")
    why = "For a lender's own use: a small builder with most of its homes sold in advance."
    assign(analyst, "gingerbread", "BB(RU)", why, estimate=True, sca="bb", issuer_paid=False)
    yield 160
    affirm(analyst, "Advance sales still cover the cost to complete.", "gingerbread")
    agency.register_issue(
        analyst, "gingerbread-note", "Gingerbread Housing private note", "gingerbread"
    )
    assign(
        analyst,
        "gingerbread-note",
        "BB-(RU)",
        "For the same lender: a privately placed senior note.",
        estimate=True,
        issuer_paid=False,
        methodology="acra-issue",
        inputs=ONLY_SENIOR,
        deviation="The note falls due before the homes that will repay it are finished.",
    )


def former_client(agency: DemoAgency) -> Scenario:
    analyst = agency.corporates_analyst
    yield 960
    agency.register_entity(analyst, "teacup", "Teacup Shipping", "nonfinancial")
    why = "Long charters steady the earnings of an ageing fleet."
    assign(analyst, "teacup", "BBB-(RU)", why, outlook="developing", sca="bbb-")
    yield 610
    affirm(analyst, "The sale of the company is still undecided.", "teacup")
    yield 270
    why = "The new owner has sent no accounts for two quarters."
    analyst.actions.withdraw("teacup", "insufficient_information", rationale=why)


def region(agency: DemoAgency) -> Scenario:
    """Reviewed every 182 days. One decision reached the book three weeks after it was taken."""
    analyst, both = agency.corporates_analyst, ("erewhon", "erewhon-01")
    yield 860
    agency.register_entity(analyst, "erewhon", "Region of Erewhon", "regional")
    why = "A varied tax base, and debt of 35% of revenue."
    assign(analyst, "erewhon", "A(RU)", why, outlook="stable")
    agency.register_issue(analyst, "erewhon-01", "Region of Erewhon bond 01", "erewhon")
    assign_bond(analyst, "erewhon-01", "A(RU)", "A direct obligation of the region.", SENIOR)
    for days_ago, why in ((685, "The budget is balanced."), (510, "Revenue is ahead of plan.")):
        yield days_ago
        affirm(analyst, why, *both)
    yield 319
    why = "Two years of surplus have cut debt to 22% of revenue."
    late = "The analyst was ill, and the decision was entered from the minutes."
    for rating in both:
        agency.admin.actions.revise(
            rating,
            "A+(RU)",
            on=agency.days_ago(340),
            rationale=why,
            approver=COMMITTEE,
            exception=late,
        )
    yield 168
    affirm(analyst, "The surplus has narrowed, as planned.", *both)


def scored_companies(agency: DemoAgency) -> Scenario:
    """Under RAEX's ratios. After their change, one was re-rated in time, one late, one not yet."""
    analyst = agency.corporates_analyst
    example = analyst.calculations.example("raex-corporate")
    strong = {"total_debt": 2300, "short_term_debt": 500, "ebitda": 1500, "ffo": 1100}
    weak = {"total_debt": 6100, "short_term_debt": 2200, "adjusted_net_profit": 60}
    companies: list[tuple[str, str, str, str, dict[str, int]]] = [
        ("jellybean", "Jellybean Foods", "BBB", "Low debt and wide margins.", strong),
        ("pogo", "Pogo Stick Motors", "BB", "Middling debt, and thin interest cover.", {}),
        ("kazoo", "Kazoo Telecom", "B+", "High debt, much of it due within a year.", weak),
    ]
    yield 680
    for id, name, grade, why, figures in companies:
        agency.register_entity(analyst, id, name, "nonfinancial")
        inputs = example | figures
        assign(
            analyst, id, grade, why, methodology="raex-corporate", inputs=inputs, outlook="stable"
        )
    yield 325
    affirm(analyst, "The year's ratios are close to the last.", "jellybean", "pogo", "kazoo")
    yield 140
    revise(analyst, "Under version 2, its low debt counts for more.", {"jellybean": "BBB+"})
    yield 25
    affirm(analyst, "Re-rated under version 2: the debt load score is a little lower.", "pogo")


SCENARIOS = (steelmaker, utility, airline, unpublished, former_client, region, scored_companies)
