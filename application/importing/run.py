"""One import: the file is read once, and its rows can then be decided against a book."""

from collections import Counter
from dataclasses import dataclass
from itertools import islice

from ratingbook.application.common.context import Context
from ratingbook.application.common.lookup import clean
from ratingbook.application.common.progress import Progress
from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.application.importing.findings import Findings
from ratingbook.application.importing.halves import take_in_halves
from ratingbook.application.importing.ports import Sorter
from ratingbook.application.importing.rows import HistorySource
from ratingbook.application.importing.second_pass import Plan, SecondPass
from ratingbook.application.importing.staging import StagingSession
from ratingbook.application.importing.survey import Survey, count_rows
from ratingbook.application.importing.views import ImportReport
from ratingbook.domain.aggregate import Stamp
from ratingbook.domain.errors import Fault, InvalidInput

_REJECTIONS_SHOWN = 50
_ROWS_FOR_TWO = 50_000  # fewer do not repay the start of a second process


@dataclass
class ImportRun:
    context: Context
    source: HistorySource
    sorter: Sorter
    agency: str | None
    scale: str | None
    methodology: str | None
    skip_bad_rows: bool
    dry_run: bool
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
        plan, findings = self._plan(), self._first_findings()
        second = SecondPass(plan, session, stamp, findings)
        findings.extend(self._survey.findings_on_symbols(second.choice))
        if isinstance(session, StagingSession) and self._total >= _ROWS_FOR_TWO:
            take_in_halves(self.context, session, second, plan, self.sorter, self._advance)
        else:
            second.take(self.sorter.groups(), self._advance)
        second.finish()
        self.progress("Importing", self._total, self._total)
        self._require_no_rejections(findings)
        return ImportReport(
            agency=self._name,
            rows=self._total,
            imported=second.loader.imported,
            duplicates=second.loader.duplicates,
            rejected=findings.by_kind["rejected"],
            ratings=second.loader.ratings,
            dry_run=self.dry_run,
            findings=findings,
            reading=self._reading,
            sample=tuple(row for part in self._parts for row in part.sample),
        )

    def _plan(self) -> Plan:
        return Plan(
            file=self.source.name,
            scale=self.scale,
            methodology=self.methodology,
            dependency_days=self.context.config.dependency_days,
            agency=self._name,
            spellings=self._spellings,
            symbols=sum((part.symbols for part in self._parts), Counter[str]()),
            runs_newest_first=self._survey.runs_newest_first,
            log=self._survey.log,
        )

    def _advance(self, done: int) -> None:
        self.progress("Importing", min(done, self._total), self._total)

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
