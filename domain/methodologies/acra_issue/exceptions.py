"""The exception that an issue's rating can make: a grade above its party's own (§3, §7)."""

from collections.abc import Iterator

from ratingbook.domain.methodologies.acra_issue.grades import outranks
from ratingbook.domain.methodologies.acra_issue.inputs import IssueInputs
from ratingbook.domain.methodologies.decision import Decision
from ratingbook.domain.scales import ACRA_NATIONAL


def find_exceptions(decision: Decision[IssueInputs]) -> Iterator[tuple[str, str]]:
    """Investors can claim on both the issuer and a full surety, so an uplift is above both."""
    guarantor = decision.inputs.full_guarantor
    symbol = ACRA_NATIONAL.find(decision.grade or "")
    if symbol is None or (guarantor and guarantor.kind == "government"):
        return
    parties = {"issuer": decision.inputs.issuer.rating, "surety": guarantor and guarantor.rating}
    ratings = {party: rating for party, rating in parties.items() if rating}
    if ratings and all(outranks(symbol.grade, rating) for rating in ratings.values()):
        own = " and ".join(f"the {party}'s {rating}" for party, rating in ratings.items())
        yield "uplift", f"The grade {symbol.grade} is above {own}, with no government guarantee."
