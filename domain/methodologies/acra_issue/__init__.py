"""ACRA's methodology for individual issues on the national scale (30 March 2021)."""

from ratingbook.domain.methodologies.acra_issue.example import EXAMPLE
from ratingbook.domain.methodologies.acra_issue.exceptions import find_exceptions
from ratingbook.domain.methodologies.acra_issue.from_book import read_book
from ratingbook.domain.methodologies.acra_issue.inputs import IssueInputs
from ratingbook.domain.methodologies.acra_issue.issue import rate_issue
from ratingbook.domain.methodologies.acra_issue.tables import PUBLISHED
from ratingbook.domain.methodologies.acra_issue.trial_plan import TRIAL_PLAN
from ratingbook.domain.methodologies.calculator import Calculator

CALCULATOR = Calculator(
    "acra-issue",
    inputs=IssueInputs,
    published=PUBLISHED,
    run=rate_issue,
    example=EXAMPLE,
    read_book=read_book,
    exceptions=find_exceptions,
    trial=TRIAL_PLAN,
)
