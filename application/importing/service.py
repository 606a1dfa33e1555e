"""`book.imports`."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from typing import Any

from ratingbook.application.common.bulk import in_bulk
from ratingbook.application.common.context import Service
from ratingbook.application.common.lookup import clean
from ratingbook.application.common.progress import Progress, no_progress
from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.application.importing.findings import Findings
from ratingbook.application.importing.grouping import RowGrouping
from ratingbook.application.importing.loader import Loader
from ratingbook.application.importing.rows import HistorySource
from ratingbook.application.importing.survey import Survey, count_rows
from ratingbook.application.ratings.consequences import Consequences
from ratingbook.domain.aggregate import Stamp
from ratingbook.domain.errors import Fault, InvalidInput

_REJECTIONS_SHOWN = 50


@dataclass(frozen=True)
class ImportReport:
    """`imported`, `duplicates` and `rejected` add up to `rows`, the chosen agency's."""

    agency: str | None
    rows: int
    imported: int
    duplicates: int
    rejected: int
    ratings: int
    dry_run: bool
    findings: Findings

    def summary(self) -> dict[str, Any]:
        """Everything but the findings themselves, as plain data."""
        counts = {name: value for name, value in vars(self).items() if name != "findings"}
        return counts | {"findings_by_kind": dict(self.findings.by_kind.most_common())}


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
            name, spellings = survey.choose(clean(agency) if agency else None, source.name)
            symbols: Counter[str] = Counter()
            for part in (survey.parts[spelling] for spelling in spellings):
                symbols += part.symbols
                for rejection in part.rejected:
                    findings.add(rejection)
            rejected = len(findings)
            if rejected and not skip_bad_rows:
                raise _rejections(source.name, findings)
            with self._session(dry_run) as (session, stamp):
                if name:
                    session.agency.admit_history_of(name, stamp)
                under = session.methodology(clean(methodology)) if methodology else None
                scale = scale or (under.charter.scale if under else None)
                preferred = session.scale(scale) if scale else None
                grouping = RowGrouping(
                    session.agency, name, symbols, preferred, survey.runs_newest_first
                )
                consequences = Consequences(session, stamp, self._context.config.dependency_days)
                loader = Loader(
                    session, stamp, source.name, grouping, under, consequences, findings
                )
                total = symbols.total()
                for count, group in enumerate(sorter.groups()):
                    if rows := [row for row in group if row.agency in spellings]:
                        loader.load(rows)
                    if count % 200 == 0:
                        progress("Importing", loader.imported + loader.duplicates, total)
                progress("Importing", total, total)
        return ImportReport(
            agency=name,
            rows=total + rejected,
            imported=loader.imported,
            duplicates=loader.duplicates,
            rejected=rejected,
            ratings=loader.ratings,
            dry_run=dry_run,
            findings=findings,
        )

    @contextmanager
    def _session(self, dry_run: bool) -> Iterator[tuple[ReadSession, Stamp]]:
        """A dry run decides everything on a snapshot, which can save nothing."""
        if dry_run:
            with self._context.reading(or_empty=True) as session:
                yield session, self._context.stamp()
        else:
            with self._context.writing("administer", create=True) as change:
                yield change, change.stamp


def _rejections(file: str, rejected: Findings) -> InvalidInput:
    count = len(rejected)
    faults = [
        Fault(f"{f'{each.member}, ' if each.member else ''}line {each.line}", each.message)
        for each in islice(rejected, _REJECTIONS_SHOWN)
    ]
    more = f" The first {len(faults)} follow." if count > len(faults) else ""
    return InvalidInput(
        f"{file} has {count_rows(count, 'unreadable ')}, so nothing was imported.{more}",
        "Correct the file, or import the rest with --skip-bad-rows.",
        faults,
    )
