"""What prepared actions would do, for whoever confirms them or votes on them."""

from collections.abc import Sequence

from ratingbook.application.common.context import Context
from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.application.ratings.execution import record_actions
from ratingbook.application.ratings.history import item_for
from ratingbook.application.ratings.views import ActionPreview, WatchView
from ratingbook.domain.aggregate import Stamp
from ratingbook.domain.ratings.events import AnalystAction, Decision, DependencyOpened
from ratingbook.domain.ratings.evolution import warnings_of
from ratingbook.domain.ratings.lookups import entity_behind
from ratingbook.domain.ratings.preparation import PreparedAction
from ratingbook.domain.ratings.rating import Rating
from ratingbook.domain.subjects.subject import Issue


def preview_actions(
    context: Context, session: ReadSession, prepared: Sequence[PreparedAction], stamp: Stamp
) -> list[ActionPreview]:
    """Record them, dated as prepared, on a scratch copy of the book, and describe the result."""
    trial = session.scratch()
    done = record_actions(context, trial, prepared, stamp, stamp.actor)
    follow_ups: dict[tuple[str, int], list[str]] = {}
    for rating in trial.loaded(Rating):
        state = rating.timeline.last if rating.pending_events else None
        for mark in state.open_dependencies if state else ():
            if type(mark) is DependencyOpened:
                follow_ups.setdefault((mark.source, mark.source_event), []).append(rating.key)
    return [
        describe(trial, rating, event, follow_ups.get((rating.id, event.originator_version), []))
        for rating, event in done
    ]


def describe(
    session: ReadSession, rating: Rating, event: AnalystAction, follow_ups: Sequence[str] = ()
) -> ActionPreview:
    """An action that the rating holds, beside the state that it met."""
    transition = rating.timeline.transition_of(event.originator_version)
    scale, subject = session.scale(rating.identity.scale), session.subject(rating.identity.subject)
    before = transition.before if transition.before and transition.before.is_live else None
    entity = entity_behind(subject.key, session)
    issue = subject.particulars if isinstance(subject.particulars, Issue) else None
    return ActionPreview(
        rating=rating.key,
        **rating.identity._asdict(),
        subject_name=subject.particulars.name,
        issuer=issue and issue.issuer,
        issuer_name=issue and entity.name,
        estimate=transition.after.estimate,
        solicited=transition.after.solicited,
        issuer_paid=transition.after.issuer_paid,
        symbol_before=before and before.symbol,
        outlook_before=before and before.outlook,
        watch_before=WatchView.of(before and before.watch),
        after=item_for(transition, scale),
        notches=scale.notches(before.grade or "", transition.after.grade or "") if before else None,
        ends_watch=bool(before and before.watch and not transition.after.watch),
        follow_ups=sorted(follow_ups),
        warnings=[*warnings_of(event)],
        basis=event.basis if isinstance(event, Decision) else None,
    )
