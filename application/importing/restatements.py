"""A restated row as a finding with both readings, and what accepting the file's reading does."""

from collections.abc import Iterable
from typing import Any

from ratingbook.application.common.unit_of_work import ReadSession, UnitOfWork
from ratingbook.application.importing.held_rows import FileRow
from ratingbook.application.importing.rows import HistoryRow
from ratingbook.application.importing.statements import Statement, differences, said_by_event
from ratingbook.application.ratings.consequences import Consequences
from ratingbook.domain.imports import Finding
from ratingbook.domain.ratings.events import Imported
from ratingbook.domain.ratings.identity import Identity
from ratingbook.domain.ratings.rating import Rating
from ratingbook.domain.subjects.subject import Subject

_FIELD_NAMES = {"on": "date", "claimed": "action", "reason": "withdrawal reason", "isin": "ISIN"}


def restated_row(rating: Rating, event: Imported, row: FileRow) -> Finding | None:
    """None if the file adds nothing to what the book holds."""
    said = said_by_event(event)
    fields = differences(said, row.said)
    if row.identity.id != rating.key:
        both = zip(Identity._fields, rating.identity, row.identity, strict=True)
        fields += [field for field, old, new in both if old != new]
    if not fields:
        return None
    held = {
        "event": None if row.was_merged else event.originator_version,
        **rating.identity._asdict(),
        **said.as_json(),
    }
    place = {"file": row.file, "line": row.row.line, "column": row.column}
    read = {**row.identity._asdict(), **row.said.as_json(), **place}
    message = f"The row of {said.on} is restated: {_compared(fields, held, read)}."
    return Finding("restated", row.row.line, message, rating.key, row.row.member, held, read)


def restated_subject(subject: Subject, row: HistoryRow, details: dict[str, str]) -> Finding:
    """`details` are the ISIN, LEI or name that the file gives."""
    held = {"subject": subject.key} | {f: getattr(subject.particulars, f) for f in details}
    read = {"subject": subject.key} | details
    message = f"{subject.key} is restated: {_compared(details, held, read)}."
    if row.subject.id != subject.key:
        message += f" If {row.subject.id} is another subject, register it and import again."
    return Finding("restated", row.line, message, None, row.member, held, read)


def _compared(fields: Iterable[str], held: dict[str, Any], read: dict[str, Any]) -> str:
    def shown(field: str, value: Any) -> str:
        if value is None:
            return "withdrawn" if field == "grade" else "none"
        if field == "details":
            return ", ".join(f"{name} {text}" for name, text in value)
        return {"True": "yes", "False": "no"}.get(str(value), str(value))

    return "; ".join(
        f"{_FIELD_NAMES.get(field, field.replace('_', ' '))} is {shown(field, held[field])} in the "
        f"book and {shown(field, read[field])} in the file"
        for field in fields
    )


def is_open(session: ReadSession, finding: Finding) -> bool:
    """Whether the book still holds the reading that the finding says it does."""
    if finding.held is None or finding.read is None:
        return False
    if finding.rating is None:
        particulars = session.subject(finding.held["subject"]).particulars
        return all(getattr(particulars, f) == v for f, v in finding.held.items() if f != "subject")
    if finding.held["event"] is None:
        return not _is_recorded(session, finding.read)
    return _held_event(session.load(Rating, finding.rating), finding) is not None


def accept(uow: UnitOfWork, finding: Finding, reason: str, consequences: Consequences) -> None:
    """Correct the book to the file's reading. A row of another rating is voided and moved."""
    assert finding.read is not None
    read, stamp = finding.read, uow.stamp
    if finding.rating is None:
        subject = uow.subject(read["subject"])
        details = {field: value for field, value in read.items() if field != "subject"}
        subject.correct(subject.particulars.model_copy(update=details), reason, stamp)
        return
    rating = uow.load(Rating, finding.rating)
    event, since = _held_event(rating, finding), rating.version
    identity = _identity(read)
    fields = {field: read[field] for field in (*Statement._fields, "file", "line", "column")}
    fields["rationale"] = reason
    stays = identity.id == rating.key
    if event:  # or else the book holds it only as another row's duplicate
        fields["basis"] = event.basis if identity.scale == rating.identity.scale else None
        rating.restate(event.originator_version, reason, fields if stays else None, uow, stamp)
        consequences.of_new_events(rating, since)
    if not stays:
        if not (target := uow.load(Rating, identity.id)).exists:
            target.open(identity, uow, stamp)
        target.record_imported(stamp, fields)
        consequences.of_new_events(target, target.version - 1)


def _identity(reading: dict[str, Any]) -> Identity:
    return Identity._make(reading[field] for field in Identity._fields)


def _is_recorded(session: ReadSession, reading: dict[str, Any]) -> bool:
    events = session.load(Rating, _identity(reading).id).events
    place = reading["file"], reading["line"]
    return any(isinstance(each, Imported) and (each.file, each.line) == place for each in events)


def _held_event(rating: Rating, finding: Finding) -> Imported | None:
    assert finding.held is not None
    events = (period.transition.event for period in rating.timeline.current)
    found = next((e for e in events if e.originator_version == finding.held["event"]), None)
    return found if isinstance(found, Imported) else None
