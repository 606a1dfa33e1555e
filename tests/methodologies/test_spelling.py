"""Choices are read whatever their case, and a whole number however it is written."""

import pytest

from ratingbook.domain.errors import InvalidInput
from ratingbook.domain.governance.charters import BUILT_IN, built_in_calculator
from ratingbook.domain.methodologies.leaves import ChoiceLeaf, leaves, replaced


@pytest.mark.parametrize("methodology", ["acra-issue", "acra-ifi", "raex-sovereign"])
def test_every_choice_in_an_example_is_read_whatever_its_case(methodology):
    calculator = built_in_calculator(methodology)
    inputs = calculator.read_inputs(calculator.example)
    words = [
        leaf
        for leaf in leaves(inputs)
        if isinstance(leaf, ChoiceLeaf) and isinstance(leaf.present, str)
    ]
    assert len(words) > 4
    for leaf in words:
        respelt = f" {leaf.present.swapcase().replace('_', ' ')} "
        assert calculator.read_inputs(replaced(inputs, leaf.location, respelt)) == inputs


def test_a_guarantor_a_method_and_whole_numbers_as_a_spreadsheet_writes_them():
    calculator = BUILT_IN["acra-issue"].calculator
    surety = {"kind": "Surety", "rating": "a(ru)", "covers_pct": 100}
    inputs = {
        "issuer": {"sector": "BANK", "capital_adequacy": "Weak", "liquidity_category": 4.0},
        "guarantor": surety | {"sector": "Leasing"},
        "instrument": {"class": "Senior-Unsecured"},
        "recovery": {
            "claims": [{"rank": 1.0, "amount": 100, "rated": True}],
            "funds": {"method": "DCF", "cash_flows": [40], "discount_rate_pct": 0},
        },
    }
    assert calculator.calculate(inputs).indicated == "A-(RU)"

    inputs["issuer"]["liquidity_category"], inputs["guarantor"] = 4.5, surety
    with pytest.raises(InvalidInput) as invalid:
        calculator.calculate(inputs)
    assert [str(fault) for fault in invalid.value.faults] == [
        "issuer.liquidity_category: must be a whole number",
        "guarantor.sector: is required for a surety",
    ]
