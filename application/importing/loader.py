"""The second pass: one subject at a time, rows become events."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, cast

from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.application.importing.findings import Findings, examine, moves_to_another_type
from ratingbook.application.importing.grouping import RowGrouping
from ratingbook.application.importing.held_rows import FileRow, HeldRating, pair
from ratingbook.application.importing.reading import ReadingLog
from ratingbook.application.importing.restatements import restated_row
from ratingbook.application.importing.rows import HistoryRow, RowSubject
from ratingbook.application.importing.statements import Statement, said_by_row
from ratingbook.application.ratings.consequences import Consequences
from ratingbook.domain.aggregate import Stamp
from ratingbook.domain.dates import ONE_DAY
from ratingbook.domain.governance.methodology import Methodology
from ratingbook.domain.imports import Finding, FindingKind
from ratingbook.domain.ratings.events import Basis, Imported
from ratingbook.domain.ratings.identity import Identity
from ratingbook.domain.ratings.rating import Rating
from ratingbook.domain.scales import is_withdrawal
from ratingbook.domain.subjects.subject import Subject

_NO_GRADE_TO_KEEP = "it gives only an outlook or a watch, and the rating has no grade to keep"


@dataclass
class Loader:
    session: ReadSession
    stamp: Stamp
    file: str
    log: ReadingLog
    grouping: RowGrouping
    methodology: Methodology | None
    consequences: Consequences
    findings: Findings
    imported: int = 0
    duplicates: int = 0
    ratings: int = 0

    def __post_init__(self) -> None:
        self._needs_committee = self.session.requires_committee()

    def load(self, subject: Subject, rows: Sequence[HistoryRow]) -> None:
        """All the rows of one subject."""
        held = self._held_ratings(subject)
        in_use = [each.rating.identity for each in held.values() if each.rating.timeline.current]
        unseen: list[FileRow] = []
        for identity, its_rows in self.grouping.ratings(subject.key, rows, in_use):
            unseen += self._unseen(identity, its_rows, held.get(identity.id) if held else None)
        pair(unseen, held.values())
        new: dict[Identity, list[FileRow]] = defaultdict(list)
        for row in unseen:
            if row.held is None:
                new[row.identity].append(row)
            else:
                self.duplicates += 1
                if row.held.in_force:
                    self._restate(row.held.rating.rating, row.held.event, row)
        added = dict(self._extend(subject, its, its_rows, held) for its, its_rows in new.items())
        if added and len(ids := dict.fromkeys([*held, *added])) > 1:
            ratings = self.session.load_each(Rating, ids)
            self.findings.extend(moves_to_another_type(ratings, added, self.session))
        self.session.release_if_full()

    def _held_ratings(self, subject: Subject) -> dict[str, HeldRating]:
        if len(subject.pending_events) == len(subject.editions):  # this import registered it
            return {}
        ids = (each.id for each in self.session.db.ratings.of_subject(subject.key))
        return {
            rating.key: HeldRating(rating, self.session.scale(rating.identity.scale))
            for rating in self.session.load_each(Rating, ids)
        }

    def _unseen(
        self, identity: Identity, rows: list[HistoryRow], held: HeldRating | None
    ) -> list[FileRow]:
        """Those that repeat no row of the file or of their rating."""
        scale, unseen = self.session.scale(identity.scale), []
        if not all(row.grade for row in rows) and not (rows := [*self._with_grades(rows, held)]):
            return []
        self.ratings += 1
        in_file: set[tuple[Statement, RowSubject]] = set()
        for row in rows:
            said = said_by_row(row, scale)
            if (said, row.subject) in in_file or (held and held.is_duplicate(said)):
                self.duplicates += 1
                continue
            in_file.add((said, row.subject))
            file = f"{self.file}/{row.member}" if row.member else self.file
            unseen.append(
                FileRow(row, identity, scale, said, file, self.log.grade_column(row.member))
            )
        return unseen

    def _with_grades(self, rows: list[HistoryRow], held: HeldRating | None) -> Iterator[HistoryRow]:
        """A row with no grade keeps the last: the file's, or the book's if that is later."""
        previous = None
        for row in sorted(rows, key=lambda row: (row.on, not row.grade)):
            if not row.grade:
                grade = previous.grade if previous else "WR"
                state = held and held.rating.timeline.state_on(row.on - ONE_DAY * bool(previous))
                if state and (previous is None or (state.last_action_on or row.on) > previous.on):
                    grade = (state.is_live and state.symbol) or "WR"
                if is_withdrawal(grade):
                    self.findings.add(
                        Finding("rejected", row.line, _NO_GRADE_TO_KEEP, member=row.member)
                    )
                    continue
                row = row._replace(grade=grade)
            yield (previous := row)

    def _extend(
        self, subject: Subject, identity: Identity, rows: list[FileRow], held: dict[str, HeldRating]
    ) -> tuple[str, dict[int, HistoryRow]]:
        """Until compliance moves a rating to its better scale, its new rows join the old ones."""
        host = held.get(identity.id) if held else None
        if held and not (host and host.rating.timeline.current):
            host = next((each for each in held.values() if each.takes_rows_of(identity)), host)
        rating = host.rating if host else self.session.load(Rating, identity.id)
        if not rating.exists:
            rating.open(identity, self.session, self.stamp)
        scale, since = self.session.scale(rating.identity.scale), rating.version
        breaches = rating.breaches(scale) if host and host.entered else None
        methodology = self.methodology
        if methodology and not methodology.charter.fits(subject.particulars, scale.id):
            methodology = None
        added: dict[int, HistoryRow] = {}
        for row in rows:
            fields: dict[str, Any] = dict(zip(Statement._fields, row.said, strict=True))
            fields["file"], fields["line"], fields["column"] = row.file, row.row.line, row.column
            if methodology:
                version = methodology.version_on(row.said.on).name
                fields["basis"] = Basis(methodology=methodology.key, version=version)
            rating.record_imported(self.stamp, fields, committee_required=self._needs_committee)
            added[rating.version] = row.row
            if host and rating.key != identity.id and any(each.found_in for each in host.rows):
                self._restate(rating, cast(Imported, rating.events[-1]), row)
        self.imported += len(added)
        for period in rating.timeline.current:
            if source := added.get(period.transition.event.originator_version):
                for kind, message in examine(
                    period.transition, source, scale, rating.is_issue, self.stamp.today
                ):
                    self._note(kind, message, rating, source)
        for key, (action, breach) in rating.breaches(scale).items() if breaches is not None else ():
            if key not in (breaches or ()):
                message = f"The {action.action} of {action.on} now breaks a rule: {breach.problem}."
                self._note("contradicts_later_action", message, rating, rows[0].row)
        self.consequences.of_new_events(rating, since)
        return rating.key, added

    def _restate(self, rating: Rating, event: Imported, row: FileRow) -> None:
        if finding := restated_row(rating, event, row):
            self.findings.add(finding)

    def _note(self, kind: FindingKind, message: str, rating: Rating, row: HistoryRow) -> None:
        self.findings.add(Finding(kind, row.line, message, rating.key, row.member))
