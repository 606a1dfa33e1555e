"""ACRA's methodology for international financial institutions, on the international scale."""

from ratingbook.domain.methodologies.acra_ifi.example import EXAMPLE
from ratingbook.domain.methodologies.acra_ifi.exceptions import find_exceptions
from ratingbook.domain.methodologies.acra_ifi.exposures import SCHEDULE
from ratingbook.domain.methodologies.acra_ifi.from_book import read_book
from ratingbook.domain.methodologies.acra_ifi.inputs import Inputs
from ratingbook.domain.methodologies.acra_ifi.rating import rate
from ratingbook.domain.methodologies.acra_ifi.standalone import score_position
from ratingbook.domain.methodologies.acra_ifi.tables import PUBLISHED
from ratingbook.domain.methodologies.acra_ifi.trial_plan import TRIAL_PLAN
from ratingbook.domain.methodologies.calculator import Calculator

__all__ = ["CALCULATOR", "score_position"]

CALCULATOR = Calculator(
    "acra-ifi",
    inputs=Inputs,
    published=PUBLISHED,
    run=rate,
    example=EXAMPLE,
    read_book=read_book,
    exceptions=find_exceptions,
    trial=TRIAL_PLAN,
    schedule=SCHEDULE,
)
