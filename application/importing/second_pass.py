"""The second pass over a file's rows, or over some of them, in one session."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from ratingbook.application.common.lookup import clean
from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.application.importing.findings import Findings
from ratingbook.application.importing.grouping import RowGrouping
from ratingbook.application.importing.loader import Loader
from ratingbook.application.importing.reading import ReadingLog
from ratingbook.application.importing.registrar import Registrar
from ratingbook.application.importing.rows import HistoryRow
from ratingbook.application.importing.scale_choice import ScaleChoice
from ratingbook.application.importing.survey import as_in_book
from ratingbook.application.ratings.consequences import Consequences
from ratingbook.domain.aggregate import Stamp


@dataclass(frozen=True)
class Plan:
    """What the user asked for, and what the first pass learned of the whole file."""

    file: str
    scale: str | None
    methodology: str | None
    dependency_days: int
    agency: str | None
    spellings: list[str | None]  # of that agency's name in the rows
    symbols: Counter[str]
    runs_newest_first: bool
    log: ReadingLog


class SecondPass:
    def __init__(self, plan: Plan, session: ReadSession, stamp: Stamp, findings: Findings) -> None:
        if plan.agency:
            session.agency.admit_history_of(as_in_book(plan.agency, session.agency), stamp)
        under = session.methodology(clean(plan.methodology)) if plan.methodology else None
        scale = plan.scale or (under.charter.scale if under else None)
        self.choice = ScaleChoice(
            session.agency, plan.agency, plan.symbols, session.scale(scale) if scale else None
        )
        grouping = RowGrouping(self.choice, plan.runs_newest_first)
        consequences = Consequences(session, stamp, plan.dependency_days)
        file, encoding = plan.file, plan.log.reading().encoding
        self.registrar = Registrar(session, stamp, file, encoding, consequences, findings)
        self.loader = Loader(
            session, stamp, file, plan.log, grouping, under, consequences, findings
        )
        self._spellings = plan.spellings

    def take(
        self, groups: Iterable[list[HistoryRow]], progress: Callable[[int], None] | None = None
    ) -> None:
        """Each group is one subject's rows."""
        for count, group in enumerate(groups):
            rows = [row for row in group if row.agency in self._spellings]
            if rows and (subject := self.registrar.subject_of(rows)):
                self.loader.load(subject, rows)
            if progress and count % 200 == 0:
                progress(self.loader.imported + self.loader.duplicates)

    def finish(self) -> None:
        for subject, rows in self.registrar.remaining(is_republished=self.loader.duplicates > 0):
            self.loader.load(subject, rows)
