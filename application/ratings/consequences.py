"""What a change means for other ratings. It is recorded in the same transaction as its cause."""

from datetime import timedelta

from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.domain.aggregate import Event, Stamp
from ratingbook.domain.ratings.events import Corrected, Decision
from ratingbook.domain.ratings.lookups import entity_behind
from ratingbook.domain.ratings.moves import moves_dependents
from ratingbook.domain.ratings.rating import Rating
from ratingbook.domain.ratings.timeline import Transition
from ratingbook.domain.subjects.subject import DebtStructureChanged, Issue, Subject


class Consequences:
    def __init__(self, session: ReadSession, stamp: Stamp, dependency_days: int) -> None:
        self._session, self._stamp = session, stamp
        self._period = timedelta(days=dependency_days)

    def of_new_events(self, rating: Rating, since: int) -> None:
        """Follow up whatever the rating has recorded after event number `since`."""
        if not rating.is_issue and since > 0:
            self._tell_dependents(rating, since)
        last = rating.timeline.last
        if last and last.is_live and last.methodology:
            rating.observe(self._session.methodology(last.methodology), self._stamp)
            self._catch_up(rating)

    def of_debt_structure_change(self, issuer: str, change: DebtStructureChanged) -> None:
        for id in self._session.db.ratings.of_issues(issuer):
            rating = self._session.load(Rating, id)
            if issuer in self._debtors(rating):
                self._note_debt_structure(rating, issuer, change)

    def of_subject_correction(self, subject: Subject) -> None:
        """A kind sets review periods and sectors; an issue's parties set whose grades are read."""
        *_, earlier, correction = subject.editions
        names = {"name", "lei", "isin", "country"}
        old, new = (each.particulars.model_dump(exclude=names) for each in (earlier, correction))
        if old == new:
            return
        session, reason = self._session, f"The details of {subject.key} were corrected."
        own = [identity.id for identity in session.db.ratings.of_subject(subject.key)]
        for id in own + session.db.ratings.of_issues(subject.key):
            rating = session.load(Rating, id)
            kind = entity_behind(rating.identity.subject, session).kind
            rating.reclassify(kind, reason, self._stamp)
            if rating.is_issue:
                self._note(rating, correction, reason)

    def _note(self, rating: Rating, cause: Event, what: str) -> None:
        rating.open_dependency(cause, what, self._period, self._stamp)

    def _tell_dependents(self, source: Rating, since: int) -> None:
        causes: list[tuple[Event, str]] = [
            (event, f"{source.key} was corrected.")
            for event in source.events[since + 1 :]
            if isinstance(event, Corrected)
        ] or [
            (each.event, _describe(source, each))
            for each in _moves(source)
            if each.event.originator_version > since
        ]
        for id in self._session.db.ratings.ever_resting_on(source.key) if causes else ():
            dependent = self._session.load(Rating, id)
            if source.key in rests_on(dependent):
                for cause, what in causes:
                    if isinstance(cause, Corrected) or not _was_read(source, cause, dependent):
                        self._note(dependent, cause, what)

    def _catch_up(self, rating: Rating) -> None:
        """A backdated decision read the book as of its own day, and so missed what came after."""
        last = rating.timeline.last
        if last is None or last.last_calculation is None:
            return
        decision = _last_calculated(rating)
        decided_on = max(decision.on, last.live_since or decision.on)  # an import may revive it
        for id in rests_on(rating):
            if (source := self._session.load(Rating, id)) is rating:
                continue
            for each in _moves(source):
                if each.event.on > decided_on:
                    self._note(rating, each.event, _describe(source, each))
            for correction in source.timeline.corrections:
                if correction.timestamp > decision.timestamp and correction.on >= decided_on:
                    self._note(rating, correction, f"{source.key} was corrected.")
        for debtor in self._debtors(rating):
            for change in self._session.subject(debtor).debt_structure_changes:
                if change.on > decided_on:
                    self._note_debt_structure(rating, debtor, change)

    def _debtors(self, rating: Rating) -> list[str]:
        """The entities whose debt structure bears on an issue's rating."""
        issue = self._session.subject(rating.identity.subject).particulars
        if not isinstance(issue, Issue):
            return []
        read = (self._session.load(Rating, id).identity.subject for id in rests_on(rating))
        return list(dict.fromkeys([issue.issuer, *read]))

    def _note_debt_structure(self, rating: Rating, debtor: str, change: Event) -> None:
        self._note(rating, change, f"The debt structure of {debtor} changed.")


def rests_on(rating: Rating) -> list[str]:
    last = rating.timeline.last
    return (
        [source.rating for source in last.last_calculation.rests_on]
        if last and last.last_calculation
        else []
    )


def _last_calculated(rating: Rating) -> Decision:
    last = rating.timeline.last
    assert last is not None
    events = (period.transition.event for period in rating.timeline.current)
    return next(e for e in events if isinstance(e, Decision) and e.basis is last.last_calculation)


def _was_read(source: Rating, move: Event, dependent: Rating) -> bool:
    """Whether the move lies before the dependent's decision, and leaves what it read true."""
    decision = _last_calculated(dependent)
    then = source.timeline.state_on(decision.on)
    if move.on >= decision.on or not (decision.basis and then and then.status == "active"):
        return False
    read = (each for each in decision.basis.rests_on if each.rating == source.key)
    return all((each.grade, each.sca) == (then.grade, then.sca) for each in read)


def _moves(rating: Rating) -> list[Transition]:
    return [p.transition for p in rating.timeline.current if moves_dependents(p.transition)]


def _describe(source: Rating, move: Transition) -> str:
    assert move.before is not None
    if not move.after.is_live:
        return f"{source.key} was withdrawn."
    if move.before.grade != move.after.grade:
        return f"{source.key} went from {move.before.grade} to {move.after.grade}."
    return f"The SCA of {source.key} became {move.after.sca}."
