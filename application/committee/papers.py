"""The committee paper: what each action changes, and the calculation behind it."""

from ratingbook.application.committee.proposals import (
    as_proposed,
    proposed_actions,
    transition_of,
)
from ratingbook.application.committee.readiness import REFUSALS
from ratingbook.application.committee.views import Obstacle, Paper, PaperItem
from ratingbook.application.common.context import Context
from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.application.publication.release_summaries import summary_of
from ratingbook.application.ratings.dependents import dependents
from ratingbook.application.ratings.execution import Recorded
from ratingbook.application.ratings.history import history_of
from ratingbook.application.ratings.previews import describe
from ratingbook.domain.committee.case import OPEN, Case
from ratingbook.domain.committee.changed_inputs import changed_inputs
from ratingbook.domain.ratings.moves import moves_dependents

_HISTORY_SHOWN = 10


def paper_of(context: Context, session: ReadSession, case: Case, shown: slice) -> Paper:
    stamp, refusal = context.stamp(), None
    try:
        proposed = as_proposed(session, proposed_actions(context, session, case, stamp), stamp)
    except REFUSALS as error:
        proposed, refusal = [], Obstacle.of(error)
    decided = {rating.key for rating, _ in proposed}
    return Paper(
        case=case.key,
        title=case.draft.title,
        round=len(case.rounds),
        basis="frozen" if case.round else "tried_now",
        total=len(case.draft.items),
        items=[
            _item(session, number, each, decided if case.status in OPEN else None)
            for number, each in [*enumerate(proposed, 1)][shown]
        ],
        refusal=refusal,
    )


def _item(
    session: ReadSession, number: int, recorded: Recorded, decided: set[str] | None
) -> PaperItem:
    """`decided` are the case's own ratings; None if it is over, and leaves nothing to follow."""
    (rating, event), transition = recorded, transition_of(recorded)
    left_behind = []
    if decided is not None and not rating.is_issue and moves_dependents(transition):
        left_behind = [
            each.key
            for each in dependents(session, rating)
            if each.key not in decided and each.timeline.last and each.timeline.last.is_live
        ]
    preview = describe(session, rating, event, left_behind)
    previous = transition.before.last_calculation if transition.before else None
    scale = session.scale(rating.identity.scale)
    history = history_of(rating, scale)
    return PaperItem(
        number=number,
        summary=summary_of(transition, scale),
        preview=preview,
        previous_inputs=previous.inputs if previous else None,
        changed_inputs=changed_inputs(previous, preview.basis),
        history=[i for i in history if i.event < event.originator_version][-_HISTORY_SHOWN:],
    )
