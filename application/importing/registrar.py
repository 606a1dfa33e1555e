"""Finds the subject that a file's rows rate, and registers it if it is new."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from operator import attrgetter

from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.application.importing.findings import Findings
from ratingbook.application.importing.restatements import restated_subject
from ratingbook.application.importing.rows import HistoryRow, RowSubject, loose_id
from ratingbook.application.ratings.consequences import Consequences
from ratingbook.domain.aggregate import Stamp
from ratingbook.domain.imports import Finding
from ratingbook.domain.ratings.events import Imported
from ratingbook.domain.ratings.rating import Rating
from ratingbook.domain.scales import fold, is_withdrawal
from ratingbook.domain.subjects.subject import Entity, Issue, Subject

Rows = Sequence[HistoryRow]
_GUESSED_ENCODING = "cp1252"  # what a file in another Latin code page may have been read as


class Registrar:
    """Subjects must come in the sorter's order: each entity, and then its issues."""

    def __init__(
        self,
        session: ReadSession,
        stamp: Stamp,
        file: str,
        encoding: str | None,
        consequences: Consequences,
        findings: Findings,
    ) -> None:
        self._session, self._stamp, self._file, self._encoding = session, stamp, file, encoding
        self._consequences, self._findings = consequences, findings
        self._book_is_new = session.db.events.head().position == 0
        self._last_entity = ""
        self._issuer: str | None = None
        self._earlier_issues: list[str] = []  # that issuer's ratings of issues, before this import
        self._in_file: set[str] = set()  # the book's issues that the file has too
        self._waiting: dict[str, tuple[list[str], list[Rows]]] = {}

    def subject_of(self, rows: Rows) -> Subject | None:
        """None for a bond that may be an old one under a new ISIN: it comes in `remaining`."""
        latest = max(rows, key=attrgetter("on"))
        named, subject = latest.subject, self._find(latest.subject)
        self._compare_with_last(named.issuer or named.id, latest)
        if named.isin and named.issuer and not self._book_is_new:
            if named.issuer != self._issuer:
                self._issuer = named.issuer
                self._earlier_issues = self._session.db.ratings.of_issues(named.issuer)
            if subject.exists:
                self._in_file.add(subject.key)
            elif self._earlier_issues and named.id == named.isin:
                self._waiting.setdefault(named.issuer, (self._earlier_issues, []))[1].append(rows)
                return None
        return self._admit(subject, latest)

    @property
    def has_waiting(self) -> bool:
        return bool(self._waiting)

    def remaining(self, is_republished: bool) -> Iterator[tuple[Subject, Rows]]:
        """The bonds that waited. Where a file repeats the book's rows, but has one bond's under
        an ISIN that is new and none under its own, the ISIN was corrected."""
        for earlier, bonds in self._waiting.values():
            absent = self._absent(earlier) if is_republished else {}
            for rows in bonds:
                latest = max(rows, key=attrgetter("on"))
                said = {
                    (row.on, "" if is_withdrawal(row.grade) else fold(row.grade)) for row in rows
                }
                name = "" if latest.subject.name == latest.subject.id else latest.subject.name
                same = (id for id, (its, held) in absent.items() if its == name and held <= said)
                id = next(same, latest.subject.id)
                absent.pop(id, None)
                yield self._admit(self._session.load(Subject, id), latest), rows

    def _compare_with_last(self, entity: str, row: HistoryRow) -> None:
        last, self._last_entity = self._last_entity, entity
        if last and entity != last and loose_id(entity) == loose_id(last):
            message = (
                f"“{entity}” and “{last}” differ only in case, spacing or punctuation, and are "
                "read as two subjects. If they are one, spell it one way."
            )
            self._findings.add(Finding("similar_subjects", row.line, message, member=row.member))

    def _absent(self, ratings: list[str]) -> dict[str, tuple[str, set[tuple[object, str]]]]:
        """Each imported bond that the file lacks, with its name and its rows' days and grades."""
        rows: dict[str, set[tuple[object, str]]] = defaultdict(set)
        for rating in self._session.load_each(Rating, ratings):
            for event in rating.events if rating.identity.subject not in self._in_file else ():
                if isinstance(event, Imported):
                    symbol = "e" * bool(event.expected) + (event.grade or "")
                    rows[rating.identity.subject].add((event.on, fold(symbol)))
        issues = {id: self._session.subject(id).registration.particulars for id in rows}
        return {
            id: ("" if issue.name == id else issue.name, rows[id])
            for id, issue in issues.items()
            if isinstance(issue, Issue) and issue.isin == id
        }

    def _find(self, named: RowSubject) -> Subject:
        subject = self._known(named.id)
        if not subject.exists and not self._book_is_new and named.id == named.isin:
            ids = self._session.db.subjects.with_code(named.id)
            return self._session.subject(ids[0]) if len(ids) == 1 else subject
        return subject

    def _known(self, id: str) -> Subject:
        """The subject of that id, or of that id as a wrong encoding garbled it."""
        subject = self._session.load(Subject, id)
        if subject.exists or self._book_is_new or id.isascii() or not self._encoding:
            return subject
        garbled = id.encode(self._encoding, "replace").decode(_GUESSED_ENCODING, "replace")
        earlier = self._session.load(Subject, garbled) if garbled.isprintable() else subject
        return earlier if earlier.exists and earlier.registration.file else subject

    def _admit(self, subject: Subject, row: HistoryRow) -> Subject:
        named = row.subject
        if subject.exists and (details := self._restated_details(subject, named)):
            self._findings.add(restated_subject(subject, row, details))
        if named.issuer is None or named.issuer == named.id:
            self._entity(subject, named.name, named, dict(named.details) or None)
        elif not subject.exists:
            issuer = self._known(named.issuer)
            self._entity(issuer, named.issuer_name or named.issuer, named, None)
            issue = Issue(name=named.name, issuer=issuer.key, isin=named.isin)
            subject.register(issue, self._stamp, self._file, dict(named.details) or None)
        return subject

    def _restated_details(self, subject: Subject, named: RowSubject) -> dict[str, str]:
        """What the file says otherwise than any edition. A new name is usually no mistake."""
        field = "isin" if isinstance(subject.particulars, Issue) else "lei"
        given = {field: getattr(named, field) if getattr(subject.particulars, field) else None}
        if named.id not in (subject.key, named.isin):
            given["name"] = named.name
        return {
            field: value
            for field, value in given.items()
            if value and all(getattr(e.particulars, field) != value for e in subject.editions)
        }

    def _entity(
        self, subject: Subject, name: str, named: RowSubject, details: dict[str, str] | None
    ) -> None:
        if not subject.exists:
            entity = Entity(name=name, kind=named.kind, lei=named.lei, country=named.country)
            subject.register(entity, self._stamp, self._file, details)
            return
        known = subject.particulars
        is_placeholder = len(subject.editions) == 1 and subject.registration.file is not None
        if is_placeholder and isinstance(known, Entity) and known.kind == "other" != named.kind:
            self._session.flush()
            reason = f"{self._file} gives its kind."
            subject.correct(known.model_copy(update={"kind": named.kind}), reason, self._stamp)
            self._consequences.of_subject_correction(subject)
