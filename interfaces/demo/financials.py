"""Banks, an insurer and a lessor, with their bonds."""

from ratingbook.interfaces.demo.agency import DemoAgency, Scenario
from ratingbook.interfaces.demo.shared_steps import (
    COMMITTEE,
    ONLY_SENIOR,
    SECURED,
    SENIOR,
    SUBORDINATED,
    affirm,
    assign,
    assign_bond,
    revise,
)


def steady_bank(agency: DemoAgency) -> Scenario:
    """Upgraded once, its bonds with it, and up to date in every way."""
    analyst, bonds = agency.financials_analyst, ("thimble-01", "thimble-02", "thimble-sub")
    yield 1070
    agency.register_entity(analyst, "thimble", "Thimble Bank", "bank")
    why = "A broad retail deposit base and sound capital offset a concentrated loan book."
    assign(analyst, "thimble", "A-(RU)", why, outlook="stable", sca="a-")
    yield 1040
    agency.register_issue(analyst, "thimble-01", "Thimble Bank senior bond 01", "thimble")
    assign_bond(analyst, "thimble-01", "A-(RU)", "Ranks equally with other senior debt.", SENIOR)
    yield 880
    agency.register_issue(analyst, "thimble-sub", "Thimble Bank subordinated bond", "thimble")
    why = "Ranks behind senior creditors: three notches below the bank."
    assign_bond(analyst, "thimble-sub", "BBB-(RU)", why, SUBORDINATED)
    yield 715
    why = "The ten largest loans have fallen to 140% of capital, and are still falling."
    analyst.actions.affirm("thimble", outlook="positive", rationale=why, approver=COMMITTEE)
    affirm(analyst, "The terms and the bank's rating are unchanged.", "thimble-01", "thimble-sub")
    yield 410
    why = "Loan concentration is now in line with peers, and core capital has reached 14%."
    analyst.actions.revise(
        "thimble", "A(RU)", outlook="stable", sca="a", rationale=why, approver=COMMITTEE
    )
    yield 408
    revise(
        analyst, "Follows the bank's upgrade.", {"thimble-01": "A(RU)", "thimble-sub": "BBB(RU)"}
    )
    yield 300
    agency.register_issue(analyst, "thimble-02", "Thimble Bank senior bond 02", "thimble")
    why = "On the draft terms, it will rank equally with other senior debt."
    assign_bond(analyst, "thimble-02", "eA(RU)", why, SENIOR)
    yield 262
    why = "The registered terms match the draft."
    analyst.actions.finalize(
        "thimble-02", documents="Prospectus 02", rationale=why, approver=COMMITTEE
    )
    yield 60
    affirm(analyst, "Capital and asset quality are as forecast.", "thimble")
    affirm(analyst, "Re-rated under version 2, which leaves bank debt as it was.", *bonds)


def bank_on_watch(agency: DemoAgency) -> Scenario:
    """One bond lapsed unissued, and another is about to."""
    analyst = agency.financials_analyst
    yield 990
    agency.register_entity(analyst, "marzipan", "Marzipan Savings Bank", "bank")
    why = "A strong regional franchise, with thin margins and adequate liquidity."
    assign(analyst, "marzipan", "BBB+(RU)", why, outlook="stable", sca="bbb+")
    yield 640
    affirm(analyst, "Margins have held, and problem loans stay under 5%.", "marzipan")
    agency.register_issue(analyst, "marzipan-cov", "Marzipan Savings Bank covered bond", "marzipan")
    why = "A mortgage pool of 130% of the principal earns one notch above the bank."
    uplift = "The cover pool is ring-fenced by law, and would pay holders even if the bank failed."
    assign_bond(analyst, "marzipan-cov", "A-(RU)", why, SECURED, exception=uplift)
    yield 290
    affirm(analyst, "Earnings are stable.", "marzipan")
    affirm(analyst, "The cover pool is stable.", "marzipan-cov", exception=uplift)
    yield 230
    agency.register_issue(
        analyst, "marzipan-01", "Marzipan Savings Bank senior bond 01", "marzipan"
    )
    assign_bond(analyst, "marzipan-01", "eBBB+(RU)", "Senior debt, on the draft terms.", SENIOR)
    yield 174
    agency.register_issue(
        analyst, "marzipan-02", "Marzipan Savings Bank senior bond 02", "marzipan"
    )
    assign_bond(analyst, "marzipan-02", "eBBB+(RU)", "Senior debt, on the draft terms.", SENIOR)
    yield 48
    why = "The bank has agreed to buy a weaker lender, and has yet to say how it will pay."
    analyst.actions.watch("marzipan", "negative", decision_by=agency.days_ago(-12), rationale=why)


def failed_bank(agency: DemoAgency) -> Scenario:
    analyst = agency.financials_analyst
    yield 940
    agency.register_entity(analyst, "sandcastle", "Sandcastle Credit Bank", "bank")
    why = "Fast growth in loans to developers, funded by a few large depositors."
    assign(analyst, "sandcastle", "BB(RU)", why, outlook="stable", sca="bb")
    agency.register_issue(
        analyst, "sandcastle-01", "Sandcastle Credit Bank senior bond 01", "sandcastle"
    )
    assign_bond(analyst, "sandcastle-01", "BB(RU)", "Ranks equally with deposits.", SENIOR)
    yield 700
    why = "Two large borrowers have asked to restructure."
    analyst.actions.outlook("sandcastle", "negative", rationale=why, approver=COMMITTEE)
    yield 590
    why = "Provisions have used up a third of the bank's capital."
    analyst.actions.revise("sandcastle", "B+(RU)", sca="b+", rationale=why, approver=COMMITTEE)
    revise(analyst, "Follows the bank's downgrade.", {"sandcastle-01": "B+(RU)"})
    yield 280
    why = "The largest depositor has given notice."
    analyst.actions.watch("sandcastle", "negative", decision_by=agency.days_ago(235), rationale=why)
    yield 245
    why = "Liquid assets cover less than a month of outflows."
    analyst.actions.revise("sandcastle", "CCC(RU)", sca="ccc", rationale=why, approver=COMMITTEE)
    revise(analyst, "Follows the bank's downgrade.", {"sandcastle-01": "CCC(RU)"})
    yield 150
    why = "The bank's licence was revoked, and it has stopped all payments."
    for rating in ("sandcastle", "sandcastle-01"):
        analyst.actions.default(rating, cause="declared", rationale=why, approver=COMMITTEE)
    yield 120
    why = "Holders' claims have passed to the liquidator."
    analyst.actions.withdraw("sandcastle-01", "defaulted", rationale=why)


def insurer(agency: DemoAgency) -> Scenario:
    """A grade was entered wrongly, and corrected three days later."""
    analyst = agency.financials_analyst
    yield 900
    agency.register_entity(analyst, "brolly", "Leaky Brolly Insurance", "insurance")
    why = "Well reserved and prudently reinsured, but reliant on motor cover."
    assign(analyst, "brolly", "A+(RU)", why, outlook="stable", sca="a+")
    yield 545
    affirm(analyst, "The combined ratio is steady at 96%.", "brolly")
    yield 200
    why = "Capital is twice the requirement, and property cover is now a third of premiums."
    entered = analyst.actions.revise("brolly", "AA(RU)", rationale=why, approver=COMMITTEE)
    yield 197
    agency.compliance.record.correct(
        "brolly",
        entered.version,
        reason="The committee's minutes say AA-(RU). The minus was left out on entry.",
        replacement={"grade": "AA-(RU)", "sca": "aa-", "rationale": why, "approver": COMMITTEE},
    )


def lessor(agency: DemoAgency) -> Scenario:
    """Its review is overdue, and its first bond was repaid."""
    analyst = agency.financials_analyst
    yield 1010
    agency.register_entity(analyst, "clockwork", "Clockwork Leasing", "leasing")
    why = "A young, liquid fleet of trucks, funded mostly by one bank."
    assign(analyst, "clockwork", "BBB(RU)", why, outlook="stable", sca="bbb")
    agency.register_issue(analyst, "clockwork-01", "Clockwork Leasing bond 01", "clockwork")
    why = "All of the lessor's debt is senior unsecured."
    assign_bond(analyst, "clockwork-01", "BBB(RU)", why, ONLY_SENIOR)
    yield 690
    affirm(analyst, "Arrears stay under 2% of the portfolio.", "clockwork", "clockwork-01")
    yield 384
    affirm(analyst, "A second lender has eased the reliance on one bank.", "clockwork")
    yield 340
    analyst.actions.withdraw("clockwork-01", "repaid", rationale="Repaid in full at maturity.")


SCENARIOS = (steady_bank, bank_on_watch, failed_bank, insurer, lessor)
