"""Sovereigns, and the institutions that rest on their members' ratings."""

from typing import Any

from ratingbook.domain.governance.parameters import merged
from ratingbook.interfaces.demo.shared_steps import COMMITTEE, affirm, assign
from ratingbook.interfaces.demo.stage import Stage, Story

_STATES = {
    "lilliput": ("Empire of Lilliput", "A", "Low debt, and a long record of balanced budgets."),
    "ruritania": ("Kingdom of Ruritania", "BBB", "Moderate debt, and a floating currency."),
    "laputa": ("Island of Laputa", "BB", "A narrow economy that borrows in foreign currency."),
}


def member_states(stage: Stage) -> Story:
    """Their ratings on the international scale are what the institutions' calculations read."""
    analyst, ratings = stage.corporates, [f"{id}.acra-international" for id in _STATES]
    yield 930
    for id, (name, grade, why) in _STATES.items():
        stage.entity(analyst, id, name, "sovereign")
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


def scored_sovereigns(stage: Stage) -> Story:
    """Under RAEX's scorecard: one in both currencies, and one that was downgraded."""
    analyst = stage.corporates
    middling = analyst.calculations.example("raex-sovereign")
    del middling["rating_currency"]  # the book fills it in
    narrow = merged(middling, {"economy": {"unemployment_pct": 13, "bond_spread_pct": 5.5}})
    stress = {"factor": "dependence", "score": 0.5, "reason": "One neighbour buys 70% of exports."}
    ratings = ["ruritania.raex", "ruritania.raex.national", "blefuscu"]

    def score(id: str, grade: str, why: str, inputs: dict[str, Any], **more: Any) -> None:
        assign(analyst, id, grade, why, methodology="raex-sovereign", inputs=inputs, **more)

    yield 650
    why = "Moderate debt and falling inflation, against shallow capital markets."
    for currency in ("foreign", "national"):
        score("ruritania", "BBB-", why, middling, currency=currency, outlook="stable")
    stage.entity(analyst, "blefuscu", "Republic of Blefuscu", "sovereign")
    score("blefuscu", "BB+", "High unemployment and costly borrowing.", narrow, outlook="negative")
    for days_ago in (475, 300):
        yield days_ago
        affirm(analyst, "Half-yearly review: the score stays within its grade.", *ratings)
    yield 125
    affirm(analyst, "Half-yearly review: the score stays within its grade.", *ratings[:2])
    analyst.actions.revise(
        "blefuscu",
        "BB-",
        inputs=narrow | {"stress": [stress]},
        outlook="stable",
        rationale="Exports now depend on a single neighbour.",
        approver=COMMITTEE,
    )


def _member(id: str, share_pct: int, support: str) -> dict[str, Any]:
    categories = dict.fromkeys(("propensity", "exclusivity", "control"), support)
    return {"name": _STATES[id][0], "entity": id, "share_pct": share_pct, **categories}


def institutions(stage: Stage) -> Story:
    analyst = stage.financials
    example = analyst.calculations.example("acra-ifi")

    def rate(id: str, name: str, grade: str, why: str, changes: dict[str, Any]) -> None:
        stage.entity(analyst, id, name, "ifi")
        inputs = merged(example, changes)
        assign(analyst, id, grade, why, methodology="acra-ifi", inputs=inputs, outlook="stable")

    yield 740
    members = [_member("lilliput", 55, "I"), _member("ruritania", 30, "II")]
    why = "Adequate on its own, and very likely to be supported by Lilliput."
    rate("atlantis", "Atlantis Development Bank", "A", why, {"members": members})
    yield 565
    affirm(analyst, "Capital and members' support are unchanged.", "atlantis")
    members = [_member("ruritania", 40, "III"), _member("laputa", 35, "III")]
    why = "Capital of 27% of assets at risk carries the rating; its members add nothing."
    changes = {"members": members, "capital": {"total_capital": 2270}}
    rate("eldorado", "El Dorado Investment Fund", "BBB+", why, changes)
    for days_ago in (390, 215, 40):
        yield days_ago
        why = "Half-yearly review: capital, liquidity and support are unchanged."
        affirm(analyst, why, "atlantis", "eldorado")


STORYLINES = (member_states, scored_sovereigns, institutions)
