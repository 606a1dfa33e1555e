"""The values that a trial run tries for each input, the worst first."""

from collections.abc import Mapping, Sequence
from typing import Any

from ratingbook.domain.methodologies.acra_issue.parameters import IssueParameters
from ratingbook.domain.methodologies.acra_issue.rules import RECOVERY_NEEDED, SCA_NEEDED
from ratingbook.domain.methodologies.fields import InputField, value_at
from ratingbook.domain.methodologies.gaps import TrialPlan
from ratingbook.domain.scales import ACRA_INTERNATIONAL, ACRA_NATIONAL, SCA


def _recovering(pct: int) -> dict[str, Any]:
    return {
        "claims": [{"rank": 1, "amount": 100, "rated": True}],
        "funds": {"method": "multiple", "earnings": pct, "multiple": 1},
    }


_VALUES: dict[str, Sequence[object]] = {
    "sector": ("bank", "regional", "insurance", "leasing", "nonfinancial"),
    "rating": ACRA_NATIONAL.grades[::-1],
    "sovereign_rating": ACRA_INTERNATIONAL.grades[::-1],
    "sca": SCA.grades[::-1],
    "kind": ("surety", "government"),
    "covers_pct": (0, 100),
    "class": (
        "core_capital",
        "convertible",
        "perpetual",
        "subordinated",
        "senior_unsecured",
        "secured",
    ),
    "recovery": (_recovering(0), _recovering(100)),
}


def _values(field: InputField, _: Mapping[str, Any], __: IssueParameters) -> Sequence[object]:
    return _VALUES[field.key]


def _needs(rule: str, inputs: Mapping[str, Any]) -> Sequence[str]:
    if rule == SCA_NEEDED.name:
        parties = (party for party in ("issuer", "guarantor") if party in inputs)
        return [f"{party}.sca" for party in parties if value_at(inputs, f"{party}.sca") is None]
    return ["recovery"] if rule == RECOVERY_NEEDED.name else []


TRIAL_PLAN = TrialPlan(ACRA_NATIONAL, _values, needs=_needs, whole=("recovery",))
