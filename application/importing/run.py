"""One import: the file is read once, and its rows can then be decided against a book."""

from collections import Counter
from dataclasses import dataclass
from itertools import islice

from ratingbook.application.common.lookup import clean
from ratingbook.application.common.progress import Progress
from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.application.importing.findings import Findings
from ratingbook.application.importing.grouping import RowGrouping
from ratingbook.application.importing.loader import Loader
from ratingbook.application.importing.ports import Sorter
from ratingbook.application.importing.registrar import Registrar
from ratingbook.application.importing.rows import HistorySource
from ratingbook.application.importing.scale_choice import ScaleChoice
from ratingbook.application.importing.survey import Survey, as_in_book, count_rows
from ratingbook.application.importing.views import ImportReport
from ratingbook.application.ratings.consequences import Consequences
from ratingbook.domain.aggregate import Stamp
from ratingbook.domain.errors import Fault, InvalidInput

_REJECTIONS_SHOWN = 50


@dataclass
class ImportRun:
    source: HistorySource
    sorter: Sorter
    agency: str | None
    scale: str | None
    methodology: str | None
    skip_bad_rows: bool
    dry_run: bool
    dependency_days: int
    progress: Progress

    def read(self) -> int:
        """The first pass, which needs no book. Returns how many rows the chosen agency has."""
        self._survey = survey = Survey()
        self.sorter.add(survey.read(self.source, self.progress))
        self._reading = survey.log.reading()
        wanted = clean(self.agency) if self.agency else None
        self._name, self._spellings = survey.choose(wanted, self.source.name)
        self._parts = [survey.parts[spelling] for spelling in self._spellings]
        self._total = sum(part.rows for part in self._parts)
        self._require_no_rejections(self._first_findings())
        return self._total

    def decide(self, session: ReadSession, stamp: Stamp) -> ImportReport:
        """The second pass. It records events in the session, and can be run again in another."""
        file, survey, findings = self.source.name, self._survey, self._first_findings()
        if self._name:
            session.agency.admit_history_of(as_in_book(self._name, session.agency), stamp)
        under = session.methodology(clean(self.methodology)) if self.methodology else None
        scale = self.scale or (under.charter.scale if under else None)
        symbols = sum((part.symbols for part in self._parts), Counter[str]())
        choice = ScaleChoice(
            session.agency, self._name, symbols, session.scale(scale) if scale else None
        )
        findings.extend(survey.findings_on_symbols(choice))
        consequences = Consequences(session, stamp, self.dependency_days)
        registrar = Registrar(session, stamp, file, self._reading.encoding, consequences, findings)
        grouping = RowGrouping(choice, survey.runs_newest_first)
        loader = Loader(session, stamp, file, survey.log, grouping, under, consequences, findings)
        for count, group in enumerate(self.sorter.groups()):
            rows = [row for row in group if row.agency in self._spellings]
            if rows and (subject := registrar.subject_of(rows)):
                loader.load(subject, rows)
            if count % 200 == 0:
                self.progress("Importing", loader.imported + loader.duplicates, self._total)
        for subject, waiting in registrar.remaining(is_republished=loader.duplicates > 0):
            loader.load(subject, waiting)
        self.progress("Importing", self._total, self._total)
        self._require_no_rejections(findings)
        return ImportReport(
            agency=self._name,
            rows=self._total,
            imported=loader.imported,
            duplicates=loader.duplicates,
            rejected=findings.by_kind["rejected"],
            ratings=loader.ratings,
            dry_run=self.dry_run,
            findings=findings,
            reading=self._reading,
            sample=tuple(row for part in self._parts for row in part.sample),
        )

    def _first_findings(self) -> Findings:
        findings = Findings()
        findings.extend(self._survey.log.findings)
        for part in self._parts:
            findings.extend(part.rejected)
        return findings

    def _require_no_rejections(self, findings: Findings) -> None:
        if self.skip_bad_rows or not (count := findings.by_kind["rejected"]):
            return
        faults = [
            Fault(f"{f'{each.member}, ' if each.member else ''}line {each.line}", each.message)
            for each in islice((f for f in findings if f.kind == "rejected"), _REJECTIONS_SHOWN)
        ]
        more = f" The first {len(faults)} follow." if count > len(faults) else ""
        remedy = "Correct the file, or import the rest with --skip-bad-rows."
        if columns := self._reading.columns:
            read = ", ".join(f"{field}={columns[field]}" for field in ("subject", "on", "grade"))
            remedy += f" It was read as {read}; if a column is wrong, name another with --map."
        unreadable = count_rows(count, "unreadable ")
        problem = f"{self.source.name} has {unreadable}, so nothing was imported.{more}"
        raise InvalidInput(problem, remedy, faults)
