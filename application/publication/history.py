"""The published ratings' histories as corrected, in the rows that an import would read back."""

from collections import Counter
from collections.abc import Iterator
from datetime import date
from itertools import groupby, zip_longest
from operator import attrgetter, itemgetter

from ratingbook.application.common.times import When
from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.application.importing.rows import HistoryRow, RowSubject
from ratingbook.application.publication.allow_list import is_public
from ratingbook.domain.dates import ONE_DAY
from ratingbook.domain.ratings import events as e
from ratingbook.domain.ratings.lookups import entity_behind
from ratingbook.domain.ratings.moves import change_of, move_of
from ratingbook.domain.ratings.rating import Rating
from ratingbook.domain.ratings.state import State
from ratingbook.domain.ratings.timeline import Transition
from ratingbook.domain.scales import Scale
from ratingbook.domain.subjects.subject import Issue
from ratingbook.domain.vocabulary import ClaimedAction, Move

_WITHDRAWN = "WR"
_SAID_FROM, _SAID_UNTIL = map(HistoryRow._fields.index, ("on", "unread"))
_CLAIMS: dict[Move | None, ClaimedAction] = {
    "assign": "assign",
    "finalize": "assign",
    "affirm": "affirm",
    "outlook": "outlook",
    "watch": "watch",
    "default": "default",
    "withdraw": "withdraw",
}


def public_history(session: ReadSession, when: When) -> Iterator[HistoryRow]:
    """By obligor and subject, and then by date."""
    for id, ratings in groupby(session.db.reports.by_obligor(when.known_at), itemgetter(0)):
        subject, rows = _row_subject(session, id), list[HistoryRow]()
        for _, rating_id in ratings:
            if (rating := session.load(Rating, rating_id)).exists:
                rows += _rows(rating, subject, session.scale(rating.identity.scale), when.as_of)
        yield from _numbered_repeats(sorted(rows, key=attrgetter("on")))
        session.release_if_full()


def _row_subject(session: ReadSession, id: str) -> RowSubject:
    subject, entity = session.subject(id), entity_behind(id, session)
    details = tuple(sorted((subject.registration.details or {}).items()))
    own = subject.particulars
    named = RowSubject(
        id, own.name, entity.kind, lei=entity.lei, country=entity.country, details=details
    )
    if isinstance(own, Issue):
        return named._replace(issuer=own.issuer, issuer_name=entity.name, isin=own.isin)
    return named


def _rows(rating: Rating, subject: RowSubject, scale: Scale, as_of: date) -> Iterator[HistoryRow]:
    _, _, currency, debt_class = rating.identity
    blank = HistoryRow(
        0, None, subject, as_of, "", scale=scale.id, currency=currency, debt_class=debt_class
    )
    past = [p.transition for p in rating.timeline.current if p.transition.event.on <= as_of]
    for transition, following in zip_longest(past, past[1:]):
        event, state = transition.event, transition.after
        if not is_public(state):
            continue
        move = move_of(transition, scale)
        if isinstance(event, e.Imported):
            yield _as_imported(blank, event, _effect(transition, move, scale))
        elif move not in (None, "assess", "expire"):
            yield _as_decided(blank, transition, scale)
        if state.expires_on and state.expires_on < (following.event.on if following else as_of):
            day = state.expires_on + ONE_DAY
            if not (following and _is_imported_expiry(following.event, day)):
                yield _as_left(blank, day, "withdraw", state.at(day))


def _is_imported_expiry(event: e.Entry, day: date) -> bool:
    return isinstance(event, e.Imported) and event.on == day and event.grade is None


def _as_imported(blank: HistoryRow, event: e.Imported, effect: ClaimedAction | None) -> HistoryRow:
    """Just what its file said, so that a second import knows it for a duplicate."""
    return blank._replace(
        on=event.on,
        grade=f"e{event.grade}" if event.expected else event.grade or _WITHDRAWN,
        action=event.claimed,
        outlook=event.outlook,
        watch=event.watch,
        decision_by=event.decision_by,
        withdrawal_reason=event.reason,
        issuer_paid=event.issuer_paid,
        solicited=event.solicited,
        details=event.details or (),
        effect=effect,
    )


def _as_decided(blank: HistoryRow, transition: Transition, scale: Scale) -> HistoryRow:
    move = move_of(transition, scale)
    change = change_of(transition, scale) if move in ("revise", "finalize") else None
    row = _as_left(blank, transition.event.on, change or _CLAIMS.get(move), transition.after)
    return row._replace(effect=_effect(transition, move, scale))


def _effect(transition: Transition, move: Move | None, scale: Scale) -> ClaimedAction | None:
    """What it did to the rating. None if the grade changed, but not in a known direction."""
    _, _, before, after = transition
    if not after.is_live:
        return "withdraw"
    if before is None or not before.is_live:
        return "assign"
    return change_of(transition, scale) or _CLAIMS.get(move)


def _as_left(blank: HistoryRow, on: date, action: ClaimedAction | None, state: State) -> HistoryRow:
    return blank._replace(
        on=on,
        grade=state.symbol if state.is_live and state.symbol else _WITHDRAWN,
        action=action,
        outlook=state.outlook,
        watch=state.watch.direction if state.watch else None,
        decision_by=state.watch.decision_by if state.watch else None,
        withdrawal_reason=state.withdrawal_reason,
        issuer_paid=state.issuer_paid,
        solicited=state.solicited,
    )


def _numbered_repeats(rows: list[HistoryRow]) -> Iterator[HistoryRow]:
    """A grade can move up, down and up again in a day, and an import skips a row that repeats
    another. So a repeat is numbered, where that does not change what it says of the rating."""
    seen: Counter[tuple[object, ...]] = Counter()
    for row in rows:
        seen[said := row[_SAID_FROM:_SAID_UNTIL]] += 1
        if seen[said] == 1:
            yield row
        else:
            details = tuple(sorted([*row.subject.details, ("repeat", str(seen[said]))]))
            yield row._replace(subject=row.subject._replace(details=details))
