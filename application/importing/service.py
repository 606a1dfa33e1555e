"""`book.imports`."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import islice

from pydantic import Field, StrictInt

from ratingbook.application.common.bulk import in_bulk
from ratingbook.application.common.context import Service
from ratingbook.application.common.lookup import clean
from ratingbook.application.common.paging import (
    Page,
    bad_cursor,
    one_more,
    page_in,
    page_of,
    read_cursor,
)
from ratingbook.application.common.progress import Progress, no_progress
from ratingbook.application.common.unit_of_work import ReadSession, UnitOfWork
from ratingbook.application.importing import record, restatements
from ratingbook.application.importing.findings import Findings
from ratingbook.application.importing.grouping import RowGrouping
from ratingbook.application.importing.loader import Loader
from ratingbook.application.importing.registrar import Registrar
from ratingbook.application.importing.rows import HistorySource
from ratingbook.application.importing.scale_choice import ScaleChoice
from ratingbook.application.importing.survey import Survey, as_in_book, count_rows
from ratingbook.application.importing.views import (
    Accepted,
    ImportReport,
    RecordedFinding,
    RecordedImport,
)
from ratingbook.application.ratings.consequences import Consequences
from ratingbook.domain.aggregate import Stamp
from ratingbook.domain.errors import Fault, InvalidInput, NotFound
from ratingbook.domain.imports import FindingKind, Reading
from ratingbook.domain.values import Text, Value, parse

_REJECTIONS_SHOWN = 50


class Acceptance(Value):
    reason: Text
    findings: list[StrictInt] | None = Field(
        None, min_length=1, description="Their numbers; by default, all that are open."
    )


class _OfKind(Value):
    kind: FindingKind | None


class Imports(Service):
    @in_bulk()
    def load(
        self,
        source: HistorySource,
        *,
        agency: str | None = None,
        scale: str | None = None,
        methodology: str | None = None,
        skip_bad_rows: bool = False,
        dry_run: bool = False,
        progress: Progress = no_progress,
    ) -> ImportReport:
        """Add a history's new rows to the book, all or none. Only an admin may.

        `scale` settles symbols that several scales share. `methodology` names the one that the
        ratings in its scope were decided under, so that a change to it reaches them.
        """
        self._context.actor.require("administer")
        survey, findings = Survey(), Findings()
        with self._context.sorter() as sorter:
            sorter.add(survey.read(source, progress))
            reading = survey.log.reading()
            name, spellings = survey.choose(clean(agency) if agency else None, source.name)
            parts = [survey.parts[spelling] for spelling in spellings]
            symbols = sum((part.symbols for part in parts), Counter[str]())
            findings.extend(survey.log.findings)
            for part in parts:
                findings.extend(part.rejected)
            total = symbols.total() + findings.by_kind["rejected"]
            if not skip_bad_rows:
                _require_no_rejections(source.name, findings, reading)
            with self._session(dry_run) as (session, stamp):
                if name:
                    session.agency.admit_history_of(as_in_book(name, session.agency), stamp)
                under = session.methodology(clean(methodology)) if methodology else None
                scale = scale or (under.charter.scale if under else None)
                preferred = session.scale(scale) if scale else None
                choice = ScaleChoice(session.agency, name, symbols, preferred)
                findings.extend(survey.findings_on_symbols(choice))
                consequences = Consequences(session, stamp, self._context.config.dependency_days)
                registrar = Registrar(
                    session, stamp, source.name, reading.encoding, consequences, findings
                )
                grouping = RowGrouping(choice, survey.runs_newest_first)
                loader = Loader(
                    session, stamp, source.name, survey.log, grouping, under, consequences, findings
                )
                for count, group in enumerate(sorter.groups()):
                    rows = [row for row in group if row.agency in spellings]
                    if rows and (subject := registrar.subject_of(rows)):
                        loader.load(subject, rows)
                    if count % 200 == 0:
                        progress("Importing", loader.imported + loader.duplicates, total)
                for subject, waiting in registrar.remaining(is_republished=loader.duplicates > 0):
                    loader.load(subject, waiting)
                progress("Importing", total, total)
                if not skip_bad_rows:
                    _require_no_rejections(source.name, findings, reading)
                report = ImportReport(
                    agency=name,
                    rows=total,
                    imported=loader.imported,
                    duplicates=loader.duplicates,
                    rejected=findings.by_kind["rejected"],
                    ratings=loader.ratings,
                    dry_run=dry_run,
                    findings=findings,
                    reading=reading,
                    sample=tuple(row for part in parts for row in part.sample),
                )
                if isinstance(session, UnitOfWork):
                    session.flush()
                    report = replace(report, id=record.record(session, source.name, report))
        return report

    def list(self, *, limit: int | None = None, cursor: str | None = None) -> Page[RecordedImport]:
        """The imports that added or restated rows, newest first."""
        with self._context.reading() as session:
            numbers = page_in(record.import_numbers(session)[::-1], limit, cursor, str)
            items = [record.recorded_import(session, number) for number in numbers.items]
        return Page(items=items, next=numbers.next)

    def get(self, id: int) -> RecordedImport:
        with self._context.reading() as session:
            return record.recorded_import(session, id)

    def findings(
        self,
        id: int,
        *,
        kind: FindingKind | None = None,
        limit: int | None = None,
        cursor: str | None = None,
    ) -> Page[RecordedFinding]:
        """What an import found, in the order that it found them."""
        parse(_OfKind, {"kind": kind}, "The query")
        [after] = read_cursor(cursor, 1) or ["0"]
        if not after.isdecimal() or len(after) > 12:
            raise bad_cursor()
        with self._context.reading() as session:
            record.recorded_import(session, id)
            stored = record.recorded_findings(session, id, int(after))
            wanted = (each for each in stored if kind in (None, each[1].kind))
            items = []
            for number, finding in islice(wanted, one_more(limit)):
                is_open = restatements.is_open(session, finding)
                items.append(RecordedFinding(number=number, open=is_open, **finding._asdict()))
                session.release_if_full()
        return page_of(items, limit, lambda item: [str(item.number)])

    @in_bulk()
    def accept(self, id: int, *, reason: str, findings: Sequence[int] | None = None) -> Accepted:
        """Correct the book to an import's reading of its restated rows, all or none.

        `findings` picks some by number. The earlier readings stay in each rating's history.
        """
        asked = parse(Acceptance, {"reason": reason, "findings": findings}, "The acceptance")
        chosen, accepted = {*(asked.findings or ())}, set[int]()
        with self._context.writing("correct") as uow:
            record.recorded_import(uow, id)
            consequences = Consequences(uow, uow.stamp, self._context.config.dependency_days)
            for number, finding in record.recorded_findings(uow, id, 0):
                if (not chosen or number in chosen) and restatements.is_open(uow, finding):
                    restatements.accept(uow, finding, asked.reason, consequences)
                    accepted.add(number)
                    uow.release_if_full()
            if missing := chosen - accepted:
                raise NotFound(
                    f"Finding {min(missing)} of import {id} is no restated row that is still open.",
                    "The import's findings say which are. Nothing was accepted.",
                )
        return Accepted(accepted=len(accepted))

    @contextmanager
    def _session(self, dry_run: bool) -> Iterator[tuple[ReadSession, Stamp]]:
        """A dry run decides everything on a snapshot, which can save nothing."""
        if dry_run:
            with self._context.reading(or_empty=True) as session:
                yield session, self._context.stamp()
        else:
            with self._context.writing("administer", create=True) as change:
                yield change, change.stamp


def _require_no_rejections(file: str, findings: Findings, reading: Reading) -> None:
    if not (count := findings.by_kind["rejected"]):
        return
    faults = [
        Fault(f"{f'{each.member}, ' if each.member else ''}line {each.line}", each.message)
        for each in islice((f for f in findings if f.kind == "rejected"), _REJECTIONS_SHOWN)
    ]
    more = f" The first {len(faults)} follow." if count > len(faults) else ""
    remedy = "Correct the file, or import the rest with --skip-bad-rows."
    if reading.columns:
        read = ", ".join(f"{f}={reading.columns[f]}" for f in ("subject", "on", "grade"))
        remedy += f" It was read as {read}; if a column is wrong, name the right one with --map."
    raise InvalidInput(
        f"{file} has {count_rows(count, 'unreadable ')}, so nothing was imported.{more}",
        remedy,
        faults,
    )
