"""RAEX's Methodology for Assigning Sovereign Government Credit Ratings (April 2022)."""

from ratingbook.domain.methodologies.calculator import Calculator
from ratingbook.domain.methodologies.raex_sovereign.example import EXAMPLE
from ratingbook.domain.methodologies.raex_sovereign.exceptions import find_exceptions
from ratingbook.domain.methodologies.raex_sovereign.from_book import read_book
from ratingbook.domain.methodologies.raex_sovereign.inputs import Inputs
from ratingbook.domain.methodologies.raex_sovereign.outline import ID
from ratingbook.domain.methodologies.raex_sovereign.parameters import PUBLISHED
from ratingbook.domain.methodologies.raex_sovereign.rating import run, score_position
from ratingbook.domain.methodologies.raex_sovereign.recipes import RECIPES
from ratingbook.domain.methodologies.raex_sovereign.trial_plan import TRIAL_PLAN

__all__ = ["CALCULATOR", "score_position"]

CALCULATOR = Calculator(
    ID,
    inputs=Inputs,
    published=PUBLISHED,
    run=run,
    example=EXAMPLE,
    read_book=read_book,
    exceptions=find_exceptions,
    trial=TRIAL_PLAN,
    recipes=RECIPES,
    usually_required=("currency.reserves_to_fx_debt_pct",),
)
