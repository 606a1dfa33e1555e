"""RAEX-Europe's proposed debt and profitability ratios for companies (January 2022)."""

from ratingbook.domain.methodologies.calculator import Calculator
from ratingbook.domain.methodologies.raex_corporate.example import EXAMPLE
from ratingbook.domain.methodologies.raex_corporate.inputs import CorporateInputs
from ratingbook.domain.methodologies.raex_corporate.scorecard import score_company
from ratingbook.domain.methodologies.raex_corporate.tables import PUBLISHED

CALCULATOR = Calculator(
    "raex-corporate",
    inputs=CorporateInputs,
    published=PUBLISHED,
    run=score_company,
    example=EXAMPLE,
)
