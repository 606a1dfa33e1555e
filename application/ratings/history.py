"""A rating's events, told as its history."""

from collections.abc import Iterator
from typing import Any

from ratingbook.application.ratings.views import HistoryItem, MarkView, WatchView
from ratingbook.domain.aggregate import Event
from ratingbook.domain.ratings import events as e
from ratingbook.domain.ratings.moves import change_of, days_late, deviation_of, move_of
from ratingbook.domain.ratings.rating import Rating
from ratingbook.domain.ratings.timeline import Transition
from ratingbook.domain.scales import Scale

# An item has fields of its own for these. Any other field of an event is one of its `details`.
_NOT_DETAILS = {
    *Event.model_fields,
    *HistoryItem.model_fields,
    *(
        "basis",
        "previous_methodology",
        "receipt",
        "expected",
        "estimate",
        "direction",
        "decision_by",
        "reason",
    ),
    *("file", "line", "column", "other_scales", "sca_calculated", "decided_as"),
}


def history_of(rating: Rating, scale: Scale) -> list[HistoryItem]:
    """One item for each action or correction, originals included, by date and then by entry."""
    transitions = rating.timeline.transitions()
    in_force = {period.transition.event.originator_version for period in rating.timeline.current}
    items = []
    for event in rating.events:
        number = event.originator_version
        transition = transitions.get(number)
        if isinstance(event, e.Corrected):
            replacement = item_for(transition, scale) if transition else None
            shown = {"status", "grade", "symbol", "sca", "outlook", "watch"}
            item = HistoryItem(
                action="correct",
                corrects=event.corrects,
                replacement=replacement,
                **_stamp(event),
                **(replacement.model_dump(include=shown) if replacement else {}),
            )
        elif transition and move_of(transition, scale):
            item = item_for(transition, scale)
        else:
            continue
        items.append(item.model_copy(update=_standing(rating, event, number in in_force)))
    return sorted(items, key=lambda item: (item.on, item.event))


def item_for(transition: Transition, scale: Scale) -> HistoryItem:
    event, after = transition.event, transition.after
    action = move_of(transition, scale)
    assert action is not None
    basis = event.basis if isinstance(event, e.Decision | e.Imported) else None
    details = event.model_dump(mode="json", exclude=_NOT_DETAILS, exclude_none=True)
    imported_from = None
    if isinstance(event, e.Imported):
        imported_from, details = (
            f"{event.file}, line {event.line}",
            dict(event.details or ()) | details,
        )
    return HistoryItem(
        **_stamp(event),
        action=action,
        approver=getattr(event, "approver", None),
        case=getattr(event, "case", None),
        change=change_of(transition, scale),
        status=after.status,
        grade=after.grade,
        symbol=after.symbol,
        sca=after.sca,
        outlook=after.outlook,
        watch=WatchView.of(after.watch),
        withdrawal_reason=after.withdrawal_reason,
        methodology=basis.methodology if basis else None,
        methodology_version=basis.version if basis else None,
        indicated=basis.calculation.indicated if basis and basis.calculation else None,
        inputs_reused=basis.inputs_reused if basis and basis.inputs is not None else None,
        deviation=deviation_of(transition, scale),
        days_late=days_late(transition),
        imported_from=imported_from,
        details=details,
    )


def marks_of(rating: Rating) -> Iterator[MarkView]:
    for period in rating.timeline.current:
        if isinstance(mark := period.transition.event, e.Mark):
            yield MarkView(
                kind=mark.KIND,
                on=mark.on,
                due_on=mark.due_on,
                reason=mark.rationale or "",
            )


def _stamp(event: Event) -> dict[str, Any]:
    return {
        "event": event.originator_version,
        "on": event.on,
        "recorded_at": event.timestamp,
        "actor": event.actor,
        "rationale": event.rationale,
        "exceptions": getattr(event, "exceptions", None) or [],
        "exception": getattr(event, "exception", None),
    }


def _standing(rating: Rating, event: Event, has_effect: bool) -> dict[str, Any]:
    corrections = [
        each for each in rating.timeline.corrections if each.corrects == event.originator_version
    ]
    stack = rating.timeline.place_of(event.originator_version) if corrections else None
    if corrections and (stack is None or stack[-1] is not event):
        latest = corrections[-1]
        standing = "replaced" if latest.replacement else "voided"
        return {"standing": standing, "corrected_by": latest.originator_version}
    return {} if has_effect or isinstance(event, e.Corrected) else {"standing": "superseded"}
