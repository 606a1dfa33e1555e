"""Keeps each import's outcome and findings in the book, and reads them back."""

from collections.abc import Iterator
from hashlib import sha256
from itertools import count, islice

from ratingbook.application.common.unit_of_work import ReadSession, UnitOfWork
from ratingbook.application.importing.views import ImportReport, RecordedImport
from ratingbook.domain.errors import NotFound
from ratingbook.domain.imports import Finding, FindingsPage, Import


def record(uow: UnitOfWork, file: str, report: ImportReport) -> int | None:
    """Its number. An import that only repeats an earlier one leaves the book as it was."""
    digest, numbers = _restated_digest(report), import_numbers(uow)
    if not report.imported:
        if digest is None:
            return None
        for number in numbers:
            if uow.load(Import, str(number)).recorded.restated_digest == digest:
                return number
    number = len(numbers) + 1
    outcome = {k: v for k, v in report.summary().items() if k not in ("dry_run", "id")}
    uow.load(Import, str(number)).record(uow.stamp, file=file, restated_digest=digest, **outcome)
    findings = iter(report.findings)
    for page, some in enumerate(iter(lambda: [*islice(findings, FindingsPage.SIZE)], [])):
        stored = FindingsPage.replay(FindingsPage.key_of(number, page))  # not held, so not kept
        stored.record(some, uow.stamp)
        uow.db.save([stored])
    return number


def import_numbers(session: ReadSession) -> list[int]:
    return sorted(map(int, session.db.events.keys(Import)))


def recorded_import(session: ReadSession, number: int) -> RecordedImport:
    if not (found := session.load(Import, str(number))).exists:
        raise NotFound(f"There is no import {number}.", "The list of imports gives their numbers.")
    event = found.recorded
    own = {name: value for name, value in event if name in RecordedImport.model_fields}
    return RecordedImport(id=number, recorded_at=event.timestamp, **own)


def recorded_findings(
    session: ReadSession, number: int, after: int
) -> Iterator[tuple[int, Finding]]:
    """Each with its number, from the one that follows `after`."""
    for page in count(after // FindingsPage.SIZE):
        stored = session.db.events.load(FindingsPage, FindingsPage.key_of(number, page))
        if not stored.exists:
            return
        numbered = enumerate(stored.findings, page * FindingsPage.SIZE + 1)
        yield from (each for each in numbered if each[0] > after)


def _restated_digest(report: ImportReport) -> str | None:
    if not report.findings.by_kind["restated"]:
        return None
    digest = sha256()
    for finding in report.findings:
        if finding.kind == "restated":
            digest.update(repr((finding.rating, finding.held, finding.message)).encode())
    return digest.hexdigest()
