"""The second pass: one subject at a time, rows become events."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.application.importing.findings import Finding, Findings, examine
from ratingbook.application.importing.grouping import RowGrouping
from ratingbook.application.importing.rows import HistoryRow, RowSubject
from ratingbook.application.ratings.consequences import Consequences
from ratingbook.domain.aggregate import Stamp
from ratingbook.domain.dates import ONE_DAY
from ratingbook.domain.governance.methodology import Methodology
from ratingbook.domain.ratings.events import Basis, Imported, Mark
from ratingbook.domain.ratings.identity import Identity
from ratingbook.domain.ratings.rating import Rating
from ratingbook.domain.ratings.state import State
from ratingbook.domain.scales import Scale, fold, is_withdrawal
from ratingbook.domain.subjects.subject import Entity, Issue, Subject

# The fields of an imported event that are what its row says, in `_statement`'s order.
_SAID = (
    "on",
    "grade",
    "expected",
    "claimed",
    "outlook",
    "watch",
    "decision_by",
    "reason",
    "solicited",
    "issuer_paid",
    "details",
)
Statement = tuple[Any, ...]


class Loader:
    def __init__(
        self,
        session: ReadSession,
        stamp: Stamp,
        file: str,
        grouping: RowGrouping,
        methodology: Methodology | None,
        consequences: Consequences,
        findings: Findings,
    ) -> None:
        self.imported = self.duplicates = self.ratings = 0
        self._session, self._stamp, self._file, self._grouping = session, stamp, file, grouping
        self._methodology, self._consequences, self._findings = methodology, consequences, findings

    def load(self, rows: Sequence[HistoryRow]) -> None:
        """All the rows of one subject."""
        subject = self._session.load(Subject, rows[0].subject.id)
        existing = self._session.db.ratings.of_subject(subject.key) if subject.exists else []
        self._register(subject, max(rows, key=lambda row: row.on).subject)
        for identity, its_rows in self._grouping.ratings(rows, existing):
            self._extend(subject, identity, its_rows)
        self._session.release_if_full()

    def _register(self, subject: Subject, named: RowSubject) -> None:
        details = dict(named.details) or None
        if named.issuer is None or named.issuer == named.id:
            self._entity(subject, named.name, named, details)
        elif not subject.exists:
            issuer = self._session.load(Subject, named.issuer)
            self._entity(issuer, named.issuer_name or named.issuer, named, None)
            issue = Issue(name=named.name, issuer=named.issuer, isin=named.isin)
            subject.register(issue, self._stamp, self._file, details)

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

    def _extend(self, subject: Subject, identity: Identity, rows: list[HistoryRow]) -> None:
        rating, scale = self._session.load(Rating, identity.id), self._session.scale(identity.scale)
        if not rating.exists:
            rating.open(identity, self._session, self._stamp)
        since, breaches = rating.version, rating.breaches(scale)
        in_book = {_said_by(event) for event in rating.events if isinstance(event, Imported)}
        entered = _entered_by_analysts(rating)
        methodology = self._methodology
        if methodology and not methodology.charter.fits(subject.particulars, scale.id):
            methodology = None
        in_file: set[tuple[Statement, RowSubject]] = set()
        added: dict[int, HistoryRow] = {}
        for row in rows:
            said = _statement(row, scale)
            if said in in_book or (said, row.subject) in in_file or _repeats(said, entered):
                self.duplicates += 1
                continue
            in_file.add((said, row.subject))
            fields = dict(zip(_SAID, said, strict=True), line=row.line, file=self._origin(row))
            if methodology:
                version = methodology.version_on(row.on).name
                fields["basis"] = Basis(methodology=methodology.key, version=version)
            rating.record_imported(self._stamp, fields)
            added[rating.version] = row
        self.ratings += 1
        if added:
            self.imported += len(added)
            self._report(rating, scale, added)
            for key, (event, breach) in rating.breaches(scale).items() if entered else ():
                if key not in breaches:
                    message = (
                        f"The {event.action} of {event.on} now breaks a rule: {breach.problem}."
                    )
                    row = added[since + 1]
                    self._findings.add(
                        Finding(
                            "contradicts_later_action", row.line, message, rating.key, row.member
                        )
                    )
            self._consequences.of_new_events(rating, since)

    def _origin(self, row: HistoryRow) -> str:
        return f"{self._file}/{row.member}" if row.member else self._file

    def _report(self, rating: Rating, scale: Scale, added: dict[int, HistoryRow]) -> None:
        add, key, today = self._findings.add, rating.key, self._stamp.today
        for period in rating.timeline.current:
            if row := added.get(period.transition.event.originator_version):
                for kind, message in examine(period.transition, scale, rating.is_issue, today):
                    add(Finding(kind, row.line, message, key, row.member))
                for message in row.unread:
                    add(Finding("unreadable_cell", row.line, message, key, row.member))


def _statement(row: HistoryRow, scale: Scale) -> Statement:
    grade: str | None = row.grade
    expected = reason = None
    if is_withdrawal(row.grade):
        grade, reason = None, row.withdrawal_reason
    elif symbol := scale.find(row.grade):
        grade, expected = symbol.grade, symbol.expected or None
    return (
        row.on,
        grade,
        expected,
        row.action,
        row.outlook,
        row.watch,
        row.decision_by,
        reason,
        row.solicited,
        row.issuer_paid,
        row.details or None,
    )


def _said_by(event: Imported) -> Statement:
    return tuple(getattr(event, name) for name in _SAID)


def _entered_by_analysts(rating: Rating) -> dict[date, list[State]]:
    states: dict[date, list[State]] = {}
    for period in rating.timeline.current:
        if not isinstance(event := period.transition.event, Imported | Mark):
            states.setdefault(event.on, []).append(period.transition.after)
        if last_day := period.transition.after.expires_on:  # an expiry needs no sweep to be a fact
            lapsed_on = last_day + ONE_DAY
            if (state := rating.timeline.state_on(lapsed_on)) and not state.is_live:
                states.setdefault(lapsed_on, []).append(state)
    return states


def _repeats(said: Statement, entered: dict[date, list[State]]) -> bool:
    """Whether the row only reports an action that was entered in this book."""
    on, grade, _, _, outlook, watch, *_ = said
    return on in entered and any(
        not state.is_live
        if grade is None
        else state.is_live
        and fold(state.grade or "") == fold(grade)
        and outlook in (None, state.outlook)
        and watch in (None, state.watch and state.watch.direction)
        for state in entered[on]
    )
