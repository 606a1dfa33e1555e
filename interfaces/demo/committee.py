"""The committee: its policy, the sovereign calendar, and a case in each status."""

from datetime import date, datetime, time, timedelta
from zoneinfo import ZoneInfo

from ratingbook.domain.governance.parameters import merged
from ratingbook.interfaces.demo.agency import DemoAgency, Scenario
from ratingbook.interfaces.demo.shared_steps import up_to_date

_FRIDAY = 4
_BETWEEN_DATES = timedelta(weeks=18)  # so that a year has at most three
_AFTER_THE_CLOSE = time(22, 30, tzinfo=ZoneInfo("Europe/Berlin"))
# Each entity on the calendar: whether it is solicited, and the week of its next date.
_ON_THE_CALENDAR = {
    "blefuscu": (True, 0),
    "erewhon": (True, 0),
    "ruritania": (False, 2),
    "laputa": (False, 4),
    "lilliput": (False, 6),
}


def _disclosure(sensitivity: str) -> dict[str, str]:
    return {
        "sources": "Audited accounts, interim figures and meetings with management.",
        "information_quality": "Satisfactory, and unchanged. The agency did not audit it.",
        "sensitivity": sensitivity,
    }


def _next_friday(agency: DemoAgency) -> date:
    """Far enough ahead for a notice period to have ended."""
    day = agency.days_ago(-5)
    return day + timedelta(days=(_FRIDAY - day.weekday()) % 7)


def policy(agency: DemoAgency) -> Scenario:
    """Cases follow the EU rules. The committee stays optional, so direct actions work too."""
    yield 20
    compliance, this_year = agency.compliance, agency.days_ago(0).year
    compliance.policy.set(
        reason="The agency is now registered in the EU, where a sovereign waits for its Friday.",
        regimes=["eu"],
        publication_days=14,
    )
    for year in (this_year, this_year + 1):
        entries = []
        for entity, (solicited, week) in _ON_THE_CALENDAR.items():
            first = _next_friday(agency) + timedelta(weeks=week)
            dates = [day for n in range(-4, 7) if (day := first + n * _BETWEEN_DATES).year == year]
            entries.append({"entity": entity, "solicited": solicited, "dates": dates})
        compliance.sovereign_calendars.set(year, entries)


def conflict(agency: DemoAgency) -> Scenario:
    """The chair cannot sit on a case about the insurer."""
    yield 19
    agency.chair.independence.conflicts.declare("brolly", "holding", user=agency.chair.actor.name)


def published(agency: DemoAgency) -> Scenario:
    """The steelmaker's downgrade. Its bonds were left out, and still wait for a decision."""
    cases = agency.corporates_analyst.cases
    why = "A furnace outage has lifted debt to 4.5 times EBITDA."
    yield 11
    action = {"action": "revise", "grade": "BB(RU)", "outlook": "negative", "sca": "bb"}
    case = cases.open(
        "Tin Whistle Steel: the furnace outage",
        [{"rating": "tinwhistle", **action, "rationale": why}],
        disclosure=_disclosure("The best case is BB+(RU), and a longer outage could mean B+(RU)."),
    )
    agency.submit(case)
    yield 10
    agency.approve(case, "The repair will take a year, and insurance covers a third of the loss.")
    cases.notify(case.id, "tinwhistle", grounds=why, recipients=["cfo@tinwhistle.example"])
    yield 9
    cases.reply(case.id, "tinwhistle", "no_errors")
    cases.publish(case.id)


def abandoned(agency: DemoAgency) -> Scenario:
    cases = agency.corporates_analyst.cases
    why = "The regulator is expected to allow a higher return."
    yield 16
    action = {"rating": "moonbeam", "action": "outlook", "outlook": "positive", "rationale": why}
    case = cases.open("Moonbeam Power: the new tariff", [action])
    yield 7
    cases.abandon(case.id, reason="The regulator has put its decision off for a year.")


def scheduled(agency: DemoAgency) -> Scenario:
    """A sovereign's upgrade, which waits for its date on the calendar."""
    analyst = agency.corporates_analyst
    why = "Unemployment has fallen and borrowing is cheaper, but exports still go to one neighbour."
    yield 4
    last = analyst.ratings.situation("blefuscu").inputs or {}
    inputs = merged(last, {"economy": {"unemployment_pct": 11.5, "bond_spread_pct": 4.6}})
    action = {"action": "revise", "grade": "BB", "inputs": up_to_date(analyst, inputs)}
    case = analyst.cases.open(
        "Republic of Blefuscu: half-yearly review",
        [{"rating": "blefuscu", **action, "rationale": why}],
        disclosure=_disclosure("The best case is BB+, and the worst is B.")
        | {"sources": "The finance ministry and the central bank.", "research_report": why},
    )
    agency.submit(case)
    yield 2
    summary = "The committee discussed the labour market and the risk from trade."
    agency.approve(case, "All agreed that the fall in spreads is likely to last.", summary)
    analyst.cases.notify(case.id, "blefuscu", grounds=why, recipients=["debt@blefuscu.example"])
    analyst.cases.schedule(case.id, datetime.combine(_next_friday(agency), _AFTER_THE_CLOSE))


def approved(agency: DemoAgency) -> Scenario:
    """It ends the bank's watch. The bank has had its notice, and has not replied."""
    cases = agency.financials_analyst.cases
    why = "The purchase will be paid for in cash, which takes core capital down to 10%."
    yield 3
    bank = {"action": "revise", "grade": "BBB(RU)", "outlook": "stable", "sca": "bbb"}
    bond = {
        "action": "revise",
        "grade": "BBB+(RU)",
        "rationale": "It stays one notch above the bank.",
        "exception": "The cover pool is ring-fenced by law, and is as strong as it was.",
    }
    case = cases.open(
        "Marzipan Savings Bank: decision on the watch",
        [{"rating": "marzipan", **bank, "rationale": why}, {"rating": "marzipan-cov", **bond}],
        disclosure=_disclosure("New capital could restore BBB+(RU). The worst case is BB+(RU)."),
    )
    agency.submit(case)
    yield 1
    minutes = "One member would have waited for the share issue. The majority thought it uncertain."
    agency.approve(case, minutes, against="A share issue is planned for the spring.")
    cases.notify(case.id, "marzipan", grounds=why, recipients=["treasury@marzipan.example"])


def in_committee(agency: DemoAgency) -> Scenario:
    """The airline and its bond. Only the lead analyst has voted."""
    cases = agency.corporates_analyst.cases
    why = "The loss of its busiest route takes a fifth of revenue, and the leases cannot be ended."
    yield 2
    action = {"action": "revise", "grade": "B+(RU)", "outlook": "negative", "sca": "b+"}
    case = cases.open(
        "Paper Kite Airlines: loss of a route",
        [{"rating": "paperkite", **action, "rationale": why}],
        disclosure=_disclosure("A new route could restore BB-(RU). The worst case is CCC(RU)."),
    )
    cases.edit(case.id, items=[*case.items, *cases.draft_bond_items(case.id)])
    yield 1
    agency.submit(case)
    cases.vote(case.id, "for")


def draft(agency: DemoAgency) -> Scenario:
    """The lessor's overdue review. Its disclosures are still to be written."""
    yield 1
    why = "Arrears are steady, and a third lender has joined."
    action = {"rating": "clockwork", "action": "affirm", "rationale": why}
    agency.financials_analyst.cases.open("Clockwork Leasing: annual review", [action])


SCENARIOS = (policy, conflict, published, abandoned, scheduled, approved, in_committee, draft)
