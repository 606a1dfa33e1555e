"""Sovereigns, and the institutions that rest on their members' ratings."""

from typing import Any

from ratingbook.domain.governance.parameters import merged
from ratingbook.interfaces.demo.agency import DemoAgency, Scenario
from ratingbook.interfaces.demo.shared_steps import COMMITTEE, affirm, assign, up_to_date

_STATES = {
    "lilliput": ("Empire of Lilliput", "A", "Low debt, and a long record of balanced budgets."),
    "ruritania": ("Kingdom of Ruritania", "BBB", "Moderate debt, and a floating currency."),
    "laputa": ("Island of Laputa", "BB", "A narrow economy that borrows in foreign currency."),
}


def member_states(agency: DemoAgency) -> Scenario:
    """Their ratings on the international scale are what the institutions' calculations read."""
    analyst, ratings = agency.corporates_analyst, [f"{id}.acra-international" for id in _STATES]
    yield 930
    for id, (name, grade, why) in _STATES.items():
        agency.register_entity(analyst, id, name, "sovereign")
        assign(
            analyst,
            id,
            grade,
            why,
            scale="acra-international",
            outlook="stable",
            solicited=False,
            issuer_paid=False,
        )
    for days_ago in (755, 580, 405, 230, 55):
        yield days_ago
        affirm(analyst, "Half-yearly review: debt and reserves are as forecast.", *ratings)
    yield 20
    why = "A new cable has doubled the island's exports of services."
    analyst.actions.outlook("laputa.acra-international", "positive", rationale=why)


def scored_sovereigns(agency: DemoAgency) -> Scenario:
    """Under RAEX's scorecard: one in both currencies, and one that was downgraded."""
    analyst = agency.corporates_analyst
    middling = analyst.calculations.example("raex-sovereign")
    del middling["rating_currency"]  # the book fills it in
    narrow = merged(middling, {"economy": {"unemployment_pct": 13, "bond_spread_pct": 5.5}})
    stress = {"factor": "dependence", "score": 0.5, "reason": "One neighbour buys 70% of exports."}
    ruritania = ["ruritania.raex", "ruritania.raex.national"]

    def score(id: str, grade: str, why: str, inputs: dict[str, Any], **more: Any) -> None:
        inputs = up_to_date(analyst, inputs)
        assign(analyst, id, grade, why, methodology="raex-sovereign", inputs=inputs, **more)

    def review(inputs: dict[str, Any], *ratings: str) -> None:
        why = "Half-yearly review: the score stays within its grade."
        affirm(analyst, why, *ratings, inputs=up_to_date(analyst, inputs))

    yield 650
    why = "Moderate debt and falling inflation, against shallow capital markets."
    for currency in ("foreign", "national"):
        score("ruritania", "BBB-", why, middling, currency=currency, outlook="stable")
    agency.register_entity(analyst, "blefuscu", "Republic of Blefuscu", "sovereign")
    score("blefuscu", "BB+", "High unemployment and costly borrowing.", narrow, outlook="negative")
    for days_ago in (475, 300):
        yield days_ago
        review(middling, *ruritania)
        review(narrow, "blefuscu")
    yield 125
    review(middling, *ruritania)
    analyst.actions.revise(
        "blefuscu",
        "BB-",
        inputs=up_to_date(analyst, narrow) | {"stress": [stress]},
        outlook="stable",
        rationale="Exports now depend on a single neighbour.",
        approver=COMMITTEE,
    )


def _member(id: str, share_pct: int, support: str) -> dict[str, Any]:
    categories = dict.fromkeys(("propensity", "exclusivity", "control"), support)
    return {"name": _STATES[id][0], "entity": id, "share_pct": share_pct, **categories}


def institutions(agency: DemoAgency) -> Scenario:
    analyst = agency.financials_analyst
    example = analyst.calculations.example("acra-ifi")
    figures: dict[str, dict[str, Any]] = {}

    def rate(id: str, name: str, grade: str, why: str, changes: dict[str, Any]) -> None:
        agency.register_entity(analyst, id, name, "ifi")
        figures[id] = merged(example, changes)
        inputs = up_to_date(analyst, figures[id])
        assign(analyst, id, grade, why, methodology="acra-ifi", inputs=inputs, outlook="stable")

    def review(why: str) -> None:
        for id, inputs in figures.items():
            affirm(analyst, why, id, inputs=up_to_date(analyst, inputs))

    yield 740
    members = [_member("lilliput", 55, "I"), _member("ruritania", 30, "II")]
    why = "Adequate on its own, and very likely to be supported by Lilliput."
    rate("atlantis", "Atlantis Development Bank", "A", why, {"members": members})
    yield 565
    review("Capital and members' support are unchanged.")
    members = [_member("ruritania", 40, "III"), _member("laputa", 35, "III")]
    why = "Capital of 27% of assets at risk carries the rating; its members add nothing."
    changes = {"members": members, "capital": {"total_capital": 2270}}
    rate("eldorado", "El Dorado Investment Fund", "BBB+", why, changes)
    for days_ago in (390, 215, 40):
        yield days_ago
        review("Half-yearly review: capital, liquidity and support are unchanged.")


SCENARIOS = (member_states, scored_sovereigns, institutions)
