"""Each way in which the methodology can say no."""

from ratingbook.domain.errors import Rule
from ratingbook.domain.sources import ACRA_ISSUE


def cite(place: str) -> str:
    return f"{ACRA_ISSUE} {place}"


SECTOR_IN_SCOPE = Rule("sector-in-scope", cite("§1"))
STRUCTURED_FINANCE = Rule("structured-finance-guarantee", cite("§1"))
TRANCHED = Rule("tranched-debt", cite("§1"))
RATED_PARTY = Rule("rated-party", cite("§3"))
DEFAULT_NOT_NOTCHED = Rule("default-not-notched", cite("§3"))
SCA_NEEDED = Rule("sca-needed", cite("§3"))
BANK_CLASS = Rule("bank-instrument-class", cite("§4"))
CORE_CAPITAL = Rule("core-capital-banks-only", cite("§4"))
REGIONAL_CLASS = Rule("regional-instrument-class", cite("§6"))
RECOVERY_NEEDED = Rule("recovery-needed", cite("§7.2"))
LIQUIDATION_DISCOUNT = Rule("liquidation-discount", cite("§7.2, Table 4"))
INTERNATIONAL_MAPPING = Rule("international-mapping", cite("§9"))
