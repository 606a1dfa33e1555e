"""Inputs and parameter sets that differ from the example's and the published in a few places."""

from copy import deepcopy
from fractions import Fraction

import pytest

from ratingbook.domain.errors import InvalidInput
from ratingbook.domain.methodologies.raex_sovereign import CALCULATOR

ABSENT = object()
HAIR = Fraction(1, 10**30)  # far too little for a binary float to notice

NO_FACTORS = {
    "support": ABSENT,
    "stress": ABSENT,
    "banking.deposit_dollarization_pct": ABSENT,
    "banking.private_debt_to_gdp_pct": ABSENT,
}


def years(*values):
    """A series that ends in 2025."""
    return {str(year): value for year, value in enumerate(values, 2026 - len(values))}


def changed(data, changes):
    data = deepcopy(data)
    for path, value in changes.items():
        *parents, key = path.split(".")
        holder = data
        for parent in parents:
            holder = holder[parent]
        if value is ABSENT:
            holder.pop(key, None)
        else:
            holder[key] = value
    return data


def country(changes):
    return changed(CALCULATOR.example, changes)


_PUBLISHED = CALCULATOR.published.model_dump(mode="json")


def version(changes):
    return CALCULATOR.read_parameters(changed(_PUBLISHED, changes))


def rate(changes, parameters=None):
    return CALCULATOR.calculate(country(changes), parameters)


def step(result, name):
    (found,) = (each for each in result.steps if each.name == name)
    return found


def score(name, changes, parameters=None):
    return Fraction(step(rate(changes, parameters), name).result)


def figure(name, changes, parameters=None):
    return Fraction(rate(changes, parameters).figures[name])


def warned(words, changes, parameters=None):
    return any(words in warning for warning in rate(changes, parameters).warnings)


def faults(read, changes):
    with pytest.raises(InvalidInput) as raised:
        read(changes)
    return {fault.path: fault.message for fault in raised.value.faults}
