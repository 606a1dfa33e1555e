"""Cases that a separate implementation computed, with numbers to six places."""

import json
from decimal import Decimal
from importlib import import_module

import pytest

from ratingbook.domain.errors import InvalidInput, Refusal
from tests.shared import SHARED, needs_shared


def cases():
    for path in sorted(SHARED.glob("cases/*.jsonl")):
        for number, line in enumerate(path.read_text(encoding="utf-8").splitlines(), 1):
            yield pytest.param(path.stem, json.loads(line), id=f"{path.stem}-{number}")


@needs_shared
@pytest.mark.parametrize(("methodology", "case"), list(cases()))
def test_the_calculator_agrees_with_the_case(methodology, case):
    package = import_module(f"ratingbook.domain.methodologies.{methodology.replace('-', '_')}")
    calculator, expected = package.CALCULATOR, case["expected"]
    if "refused" in expected:
        with pytest.raises((Refusal, InvalidInput)):
            calculator.calculate(case["inputs"])
        return

    result = calculator.calculate(case["inputs"])

    for end in ("indicated", "best", "worst"):
        assert getattr(result, end) == expected[end], end
    for name, value in expected.get("figures", {}).items():
        if isinstance(value, int | float):
            assert abs(Decimal(result.figures[name]) - Decimal(str(value))) <= Decimal("1e-6"), name
        else:
            assert result.figures.get(name) == value, name
