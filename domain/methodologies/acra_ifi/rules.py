"""What the methodology refuses, and how it is cited."""

from ratingbook.domain.errors import Rule
from ratingbook.domain.sources import ACRA_IFI


def cite(section: str, table: int | None = None) -> str:
    return f"{ACRA_IFI} §{section}" + (f", Table {table}" if table else "")


ADJUSTMENT_RANGE = "adjustment-range"  # its source is the table that gives the range
AUTHORIZED_CAPITAL = Rule("authorized-capital-adjustment", cite("4.2", 4))
RETURN_ON_EQUITY = Rule("return-on-equity-adjustment", cite("4.2", 4))
NON_CORE_ASSETS = Rule("non-core-assets-adjustment", cite("4.3", 6))
NON_PERFORMING_CONCENTRATION = Rule("non-performing-concentration-adjustment", cite("4.3.1", 10))
RESERVE_COVERAGE = Rule("reserve-coverage-adjustment", cite("4.3.1", 10))
SCA_IN_CATEGORY = Rule("sca-in-category", cite("4", 1))
DISREGARDED_MEMBER = Rule("disregarded-member", cite("5.1"))
RATED_MEMBER = Rule("rated-member", cite("5.3"))
SCA_NEEDED = Rule("sca-needed", cite("5.2.1"))
