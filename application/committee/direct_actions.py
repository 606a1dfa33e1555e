"""What may still be done directly when the policy requires a committee."""

from collections.abc import Sequence

from ratingbook.application.common.lookup import find_rating
from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.application.ratings.batches import NamedRequest, naming_the_item
from ratingbook.domain.committee.rules import NEEDS_COMMITTEE
from ratingbook.domain.errors import Refusal
from ratingbook.domain.ratings.requests import Withdraw


def may_be_direct(action: str, is_issue: bool, reason: str | None) -> bool:
    """Only an assessment, and the withdrawal of a repaid issue, leave nothing to decide."""
    return action == "assess" or (action == "withdraw" and is_issue and reason == "repaid")


def require_allowed_directly(session: ReadSession, requests: Sequence[NamedRequest]) -> None:
    if not session.requires_committee():
        return
    for index, (name, request) in enumerate(requests):
        with naming_the_item(index, len(requests)):
            reason = request.reason if isinstance(request, Withdraw) else None
            is_issue = reason is not None and find_rating(session, name).is_issue
            if may_be_direct(request.action, is_issue, reason):
                continue
            raise Refusal(
                NEEDS_COMMITTEE,
                f"Cannot take the {request.action} action on {name} directly: the agency's policy "
                "gives it to a rating committee.",
                "Open a case with this action, and submit it.",
            )
