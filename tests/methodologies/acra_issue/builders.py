"""Short ways to write an issue. Grades are written without their (RU)."""

import pytest

from ratingbook.domain.errors import InvalidInput, Refusal
from ratingbook.domain.methodologies.acra_issue import CALCULATOR


def party(sector, rating=None, sca=None, **facts):
    return {"sector": sector, "rating": rating and f"{rating}(RU)", "sca": sca, **facts}


def company(rating="A", sca=None, **facts):
    return party("nonfinancial", rating, sca, **facts)


def government(rating, covers_pct=100):
    return {"kind": "government", "rating": f"{rating}(RU)", "covers_pct": covers_pct}


def surety(who, covers_pct=100):
    return {**who, "kind": "surety", "covers_pct": covers_pct}


def recovery(funds, claims=({"rank": 1, "amount": 100, "rated": True},)):
    return {"claims": list(claims), "funds": funds}


def recovering(pct):
    return recovery({"method": "multiple", "earnings": pct, "multiple": 1})


def selling(type, discount_pct, **more):
    asset = {"type": type, "book_value": 100, "discount_pct": discount_pct, **more}
    return recovery({"method": "liquidation", "assets": [asset]})


def issue(issuer, class_="senior_unsecured", *, guarantor=None, recovery=None, **terms):
    instrument = {"class": class_, **terms}
    return {
        "issuer": issuer,
        "guarantor": guarantor,
        "instrument": instrument,
        "recovery": recovery,
    }


def grades(inputs, parameters=None):
    """`A` if there is no choice, and otherwise best, indicated and worst: `A+ [A] A`."""
    result = CALCULATOR.calculate(inputs, parameters)
    best, indicated, worst = (
        grade.removesuffix("(RU)") for grade in (result.best, result.indicated, result.worst)
    )
    return indicated if best == indicated == worst else f"{best} [{indicated}] {worst}"


def warnings(inputs, parameters=None):
    return " ".join(CALCULATOR.calculate(inputs, parameters).warnings)


def refusal(inputs, parameters=None):
    with pytest.raises(Refusal) as refused:
        CALCULATOR.calculate(inputs, parameters)
    return refused.value


def faults(inputs):
    with pytest.raises(InvalidInput) as invalid:
        CALCULATOR.calculate(inputs)
    return {fault.path: fault.message for fault in invalid.value.faults}


def version(changes):
    """The published parameters, with each value put at its dotted path."""
    data = CALCULATOR.published.model_dump(mode="json")
    for path, value in changes.items():
        *parents, key = path.split(".")
        place = data
        for parent in parents:
            place = place[parent]
        place[key] = value
    return CALCULATOR.read_parameters(data)
