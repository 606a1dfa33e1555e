"""A case's actions as the committee sees them: tried on the book, and then frozen."""

from collections.abc import Sequence

from ratingbook.application.common.context import Context
from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.application.ratings.batches import NamedRequest, read_batch
from ratingbook.application.ratings.execution import Recorded, prepare_actions, require_reasons
from ratingbook.domain.aggregate import Stamp
from ratingbook.domain.committee.case import Case
from ratingbook.domain.committee.requests import Draft
from ratingbook.domain.committee.rules import ESTIMATES_APART
from ratingbook.domain.errors import Fault, InvalidInput, Refusal
from ratingbook.domain.exceptions import NO_REASON_REQUIRED
from ratingbook.domain.ratings.events import Action, Corrected, Imported
from ratingbook.domain.ratings.preparation import PreparedAction
from ratingbook.domain.ratings.rating import Rating
from ratingbook.domain.ratings.timeline import Transition


def read_items(draft: Draft) -> list[NamedRequest]:
    if not draft.items:
        raise InvalidInput("The case has no actions.", "Edit it, and add at least one item.")
    dated = [index for index, item in enumerate(draft.items) if item.get("on") is not None]
    if dated:
        faults = [Fault(f"items[{index}].on", "is not for a case") for index in dated[:100]]
        remedy = "Leave it out. The actions are dated the day that the case is published."
        raise InvalidInput("An action of the case has a date.", remedy, faults)
    return read_batch(draft.items)


def proposed_actions(
    context: Context, session: ReadSession, case: Case, stamp: Stamp
) -> Sequence[PreparedAction]:
    """Those of the standing round. A draft's are tried now, and may be refused."""
    if case.round:
        return case.round.submission.actions
    return prepare_actions(context, session, read_items(case.draft), stamp)


def require_exception_reasons(session: ReadSession, actions: Sequence[PreparedAction]) -> None:
    require_reasons(actions, () if session.policy.regimes else NO_REASON_REQUIRED)


def as_proposed(
    session: ReadSession, actions: Sequence[PreparedAction], stamp: Stamp
) -> list[Recorded]:
    """Each action on a copy of its rating as the committee saw it, whatever has happened since."""
    copies: dict[str, Rating] = {}
    done = []
    for each in actions:
        if (rating := copies.get(each.identity.id)) is None:
            rating = copies[each.identity.id] = _as_seen(session, each, stamp)
        event = each.event.model_copy(update={"originator_version": rating.version + 1})
        event.mutate(rating)
        done.append((rating, event))
    return done


def transition_of(recorded: Recorded) -> Transition:
    rating, event = recorded
    return rating.timeline.transition_of(event.originator_version)


def are_estimates(done: Sequence[Recorded]) -> bool:
    """Whether they are all on credit estimates. A mixture is refused."""
    kinds = {transition_of(each).after.estimate: each[0].key for each in done}
    if len(kinds) > 1:
        raise Refusal(
            ESTIMATES_APART,
            f"A case cannot mix credit estimates, such as {kinds[True]}, with public ratings, "
            f"such as {kinds[False]}.",
            "Put the estimates in a case of their own.",
        )
    return True in kinds


def _as_seen(session: ReadSession, first: PreparedAction, stamp: Stamp) -> Rating:
    stored = session.load(Rating, first.identity.id).events[: first.event.originator_version]
    seen = []
    for event in stored:
        is_later = event.originator_version > first.seen_version
        if is_later and isinstance(event, Action | Imported | Corrected):
            break
        seen.append(event)
    rating = Rating.replay(first.identity.id, seen)
    if not rating.exists:
        rating.open(first.identity, session, stamp)
    return rating
