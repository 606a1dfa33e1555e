"""The published ratings' histories as corrected, in the rows that an import would read back."""

from collections.abc import Iterator
from datetime import date
from itertools import groupby, islice, zip_longest
from operator import attrgetter, itemgetter
from typing import Any

from ratingbook.application.common.times import When
from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.application.importing.rows import HistoryRow, RowSubject
from ratingbook.application.publication.history_ports import Step
from ratingbook.domain.dates import ONE_DAY
from ratingbook.domain.ratings.events import Imported
from ratingbook.domain.ratings.identity import Identity
from ratingbook.domain.ratings.lookups import entity_behind
from ratingbook.domain.subjects.subject import Issue
from ratingbook.domain.vocabulary import ClaimedAction, Move

_WITHDRAWN = "WR"
_SAID_FROM, _SAID_UNTIL = map(HistoryRow._fields.index, ("on", "unread"))
_EXPIRED: dict[str, Any] = {
    **dict.fromkeys(("outlook", "watch", "decision_by")),
    "move": "withdraw",
    "status": "withdrawn",
    "withdrawal_reason": "expired",
}
_CLAIMS: dict[Move | None, ClaimedAction] = {
    "assign": "assign",
    "finalize": "assign",
    "affirm": "affirm",
    "outlook": "outlook",
    "watch": "watch",
    "default": "default",
    "withdraw": "withdraw",
}


def subject_histories(
    session: ReadSession, when: When, skip: int = 0
) -> Iterator[list[HistoryRow]]:
    """Each subject's rows by date, in order of obligor and subject, but for the first `skip`."""
    subjects = groupby(session.db.reports.by_obligor(when.known_at), itemgetter(0))
    for id, _ in islice(subjects, skip, None):
        subject, rows = _row_subject(session, id), list[HistoryRow]()
        for rating in session.db.ratings.of_subject(id):
            rows += _rows(subject, rating, session.db.history.steps(rating, when), when.as_of)
        yield [*_numbered_repeats(sorted(rows, key=attrgetter("on")))]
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


def _rows(
    subject: RowSubject, rating: Identity, steps: list[Step], as_of: date
) -> Iterator[HistoryRow]:
    was_live = False
    for step, following in zip_longest(steps, steps[1:]):
        is_live = step.status != "withdrawn"
        effect = step.change or _CLAIMS.get(step.move)  # None for a move among unranked symbols
        effect = "withdraw" if not is_live else effect if was_live else "assign"
        lapses = step.expires_on and step.expires_on < (following.on if following else as_of)
        was_live = is_live and not lapses
        if not step.public:
            continue
        if step.row:
            yield _as_imported(subject, rating, step.row, effect)
        elif step.move not in (None, "assess", "expire"):
            yield _as_decided(subject, rating, step, effect)
        if lapses and step.expires_on:
            day = step.expires_on + ONE_DAY
            row = following and following.row
            if not (row and row.on == day and row.grade is None):  # or the file has said it
                yield _as_decided(subject, rating, step._replace(on=day, **_EXPIRED), "withdraw")


def _as_imported(
    subject: RowSubject, rating: Identity, event: Imported, effect: ClaimedAction | None
) -> HistoryRow:
    """Just what its file said, so that a second import knows it for a duplicate."""
    grade = f"e{event.grade}" if event.expected else event.grade or _WITHDRAWN
    return HistoryRow(
        *(0, None, subject, event.on, grade, event.claimed, event.outlook, event.watch),
        *(event.decision_by, event.reason, rating.scale, rating.currency, rating.debt_class),
        *(event.issuer_paid, event.solicited, event.details or ()),
        effect=effect,
    )


def _as_decided(
    subject: RowSubject, rating: Identity, step: Step, effect: ClaimedAction | None
) -> HistoryRow:
    change = step.change if step.move in ("revise", "finalize") else None
    symbol = f"e{step.grade}" if step.marked_e else step.grade
    grade = symbol if step.status != "withdrawn" and symbol else _WITHDRAWN
    return HistoryRow(
        *(0, None, subject, step.on, grade, change or _CLAIMS.get(step.move), step.outlook),
        *(step.watch, step.decision_by, step.withdrawal_reason, rating.scale, rating.currency),
        *(rating.debt_class, step.issuer_paid, step.solicited),
        effect=effect,
    )


def _numbered_repeats(rows: list[HistoryRow]) -> Iterator[HistoryRow]:
    """A grade can move up, down and up again in a day, and an import skips a row that repeats
    another. So a repeat is numbered, where that does not change what it says of the rating."""
    seen: dict[tuple[object, ...], int] = {}
    for row in rows:
        said = row[_SAID_FROM:_SAID_UNTIL]
        seen[said] = count = seen.get(said, 0) + 1
        if count == 1:
            yield row
        else:
            details = tuple(sorted([*row.subject.details, ("repeat", str(count))]))
            yield row._replace(subject=row.subject._replace(details=details))
