"""What reached the book after the fact: actions entered late, and corrections."""

from collections.abc import Mapping
from contextlib import closing
from datetime import UTC, date, datetime, time, tzinfo
from heapq import merge
from operator import itemgetter
from typing import Any

from pydantic import AwareDatetime

from ratingbook.application.common.times import When
from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.application.ratings.history import history_of
from ratingbook.application.ratings.views import HistoryItem
from ratingbook.application.reports.filters import EntryKind, LateEntryFilter
from ratingbook.application.reports.listing import Key, Keyed, Serial
from ratingbook.application.reports.ports import Entry
from ratingbook.application.reports.views import LateEntry
from ratingbook.domain.aggregate import Event
from ratingbook.domain.dates import ONE_DAY
from ratingbook.domain.ratings.rating import Rating
from ratingbook.domain.subjects.subject import Subject
from ratingbook.domain.values import FIRST_DAY, LAST_DAY

KEY_TYPES = (AwareDatetime, EntryKind, str, Serial)
NOTES = (
    "The period is that of entry, by the agency's time zone.",
    "An action that was entered late stays listed after it is corrected.",
)
_COMPARED = {
    *("action", "on", "symbol", "sca", "outlook", "watch"),
    *("withdrawal_reason", "methodology", "deviation", "approver", "exception"),
}


def late_entries(
    session: ReadSession, when: When, only: LateEntryFilter, zone: tzinfo, after: Key | None
) -> Keyed[LateEntry]:
    """In the order that they were recorded."""
    others = [
        (key, entry)
        for key, entry in _outside_ratings(session, zone)
        if only.kind in (None, entry.kind)
        and only.covers(entry.recorded_at.astimezone(zone).date())
        and entry.on <= when.as_of
        and not only.subject
        and (after is None or key > after)
    ]
    with closing(_of_subjects_and_ratings(session, when, only, zone, after)) as own:
        yield from merge(own, sorted(others, key=itemgetter(0)), key=itemgetter(0))


def _outside_ratings(session: ReadSession, zone: tzinfo) -> Keyed[LateEntry]:
    """Methodologies' late events, and the corrections of the clock."""

    def entry(kind: EntryKind, id: str, event: Event, **own: Any) -> tuple[Key, LateEntry]:
        key = (event.timestamp, kind, id, event.originator_version)
        return key, LateEntry(
            recorded_at=event.timestamp,
            kind=kind,
            event=event.originator_version,
            days_after=(event.timestamp.astimezone(zone).date() - event.on).days,
            **event.model_dump(include={"on", "actor", "rationale"}),
            **own,
        )

    for id in session.methodology_ids():
        for event in session.methodology(id).events:
            if event.on < event.timestamp.astimezone(zone).date():
                what = event.TOPIC.partition(".")[2]
                yield entry("methodology", id, event, methodology=id, action=what, detail=None)
    for event in session.agency.clock_corrections:
        detail = f"Events stamped up to {event.stamped_until:%Y-%m-%d %H:%M} UTC bear this time."
        yield entry("clock_correction", "", event, action=None, detail=detail)


def _of_subjects_and_ratings(
    session: ReadSession, when: When, only: LateEntryFilter, zone: tzinfo, after: Key | None
) -> Keyed[LateEntry]:
    days = (only.since or FIRST_DAY, (only.until or LAST_DAY) + ONE_DAY)
    first, past = (datetime.combine(day, time.min, zone).astimezone(UTC) for day in days)
    for entry in session.db.reports.entries(when.known_at, only, (first, past), after):
        entered_on = entry.recorded_at.astimezone(zone).date()
        if entry.on and entered_on <= entry.on:
            continue
        fields: dict[str, Any] = entry._asdict() | {"rating": entry.target, "detail": None}
        del fields["target"]
        if entry.kind != "late":
            told = _of_rating if entry.kind == "correction" else _of_subject
            fields |= told(session, entry)
            session.release_if_full()
        on: date = fields["on"]
        if on <= when.as_of:
            fields["days_after"] = (entered_on - on).days
            if entry.kind == "late" and session.agency.was_retimed(entry.recorded_at):
                fields |= {"days_after": None, "detail": "A fast clock lost its time of entry."}
            yield entry[:4], LateEntry(**fields)


def _of_rating(session: ReadSession, entry: Entry) -> dict[str, Any]:
    """The two actions are compared as the book held them on each side of the correction."""
    rating = session.load(Rating, entry.target)
    scale = session.scale(rating.identity.scale)
    before, after = (
        {item.event: item for item in history_of(Rating.replay(rating.key, events), scale)}
        for events in (rating.events[: entry.event], rating.events[: entry.event + 1])
    )
    correction = after[entry.event]
    target = before[correction.corrects or 0]
    old, new = target.replacement or target, correction.replacement
    if new is None:
        detail = f"Voids event {target.event}."
    else:
        detail = f"Replaces event {target.event}. {_changes(_stated(old), _stated(new))}".strip()
    return {
        "action": None if old.action == "correct" else old.action,
        "on": old.on,
        "actor": correction.actor,
        "rationale": correction.rationale,
        "detail": detail,
    }


def _stated(item: HistoryItem) -> dict[str, Any]:
    watch = item.watch and f"{item.watch.direction} until {item.watch.decision_by}"
    return item.model_dump(include=_COMPARED) | item.details | {"watch": watch}


def _of_subject(session: ReadSession, entry: Entry) -> dict[str, Any]:
    """`on` is the day that the corrected details were entered."""
    editions = session.load(Subject, entry.target).editions
    *_, old, new = (each for each in editions if each.originator_version <= entry.event)
    return {
        "rating": None,
        "on": old.on,
        "actor": new.actor,
        "rationale": new.rationale,
        "detail": _changes(old.particulars.model_dump(), new.particulars.model_dump()),
    }


def _changes(old: Mapping[str, Any], new: Mapping[str, Any]) -> str:
    def shown(value: object) -> object:
        return "none" if value is None else value

    return "; ".join(
        f"{name}: {shown(old.get(name))} → {shown(new.get(name))}"
        for name in {**old, **new}
        if old.get(name) != new.get(name)
    )
