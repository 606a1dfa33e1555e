"""What a change means for other ratings. It is recorded in the same transaction as its cause."""

from collections.abc import Sequence
from datetime import timedelta

from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.application.publication.release_corrections import add_correction_notices
from ratingbook.application.ratings.dependents import dependents, rests_on
from ratingbook.domain.aggregate import Event, Stamp
from ratingbook.domain.ratings.events import Corrected, Decision, Imported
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
        """Follow up whatever the rating has recorded after event number `since`.

        Imported rows are history, so they open no dependency items.
        """
        new = [event for event in rating.events[since + 1 :] if type(event) is not Imported]
        add_correction_notices(self._session, rating, new, self._stamp)
        if new and not rating.is_issue and since > 0:
            self._open_dependents_items(rating, new)
        last = rating.timeline.last
        if last is None or not last.is_live:
            return
        if last.methodology:
            rating.observe(self._session.methodology(last.methodology), self._stamp)
        if any(isinstance(event, Corrected) or event.on < self._stamp.today for event in new):
            self._open_missed_dependencies(rating)

    def of_debt_structure_change(self, issuer: str, change: DebtStructureChanged) -> None:
        for id in self._session.db.ratings.of_issues(issuer):
            rating = self._session.load(Rating, id)
            if issuer in self._debtors(rating):
                self._note_debt_structure(rating, issuer, change)

    def of_subject_correction(self, subject: Subject) -> None:
        """A kind sets review periods and sectors; an issue's parties set whose grades are read."""
        *_, earlier, correction = subject.editions
        names = {"name", "lei", "isin", "country", "timezone"}
        old, new = (each.particulars.model_dump(exclude=names) for each in (earlier, correction))
        if old == new:
            return
        session, reason = self._session, f"The details of {subject.key} were corrected."
        own = [identity.id for identity in session.db.ratings.of_subject(subject.key)]
        for id in own + session.db.ratings.of_issues(subject.key):
            rating = session.load(Rating, id)
            kind = entity_behind(rating.identity.subject, session).kind
            rating.reclassify(kind, reason, self._stamp)
            last = rating.timeline.last
            if rating.is_issue and last and (last.last_calculation or id in own):
                self._note(rating, correction, reason)

    def _note(self, rating: Rating, cause: Event, what: str) -> None:
        rating.open_dependency(cause, what, self._period, self._stamp)

    def _open_dependents_items(self, source: Rating, new: Sequence[Event]) -> None:
        causes: list[tuple[Event, str]] = [
            (event, f"{source.key} was corrected.") for event in new if isinstance(event, Corrected)
        ]
        if not causes:
            made = (source.timeline.transition_of(event.originator_version) for event in new)
            causes = [(t.event, _describe(source, t)) for t in made if moves_dependents(t)]
        if not causes:
            return
        self._session.flush()
        for dependent in dependents(self._session, source):
            for cause, what in causes:
                if isinstance(cause, Corrected) or not _was_read(source, cause, dependent):
                    self._note(dependent, cause, what)

    def _open_missed_dependencies(self, rating: Rating) -> None:
        """A backdated decision read the book as of its own day, and so missed what came after."""
        last, decision = rating.timeline.last, _last_decision(rating)
        if last is None or decision is None:
            return
        decided_on = max(decision.on, last.live_since or decision.on)  # an import may revive it
        for id in rests_on(self._session, rating, last):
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
        ids = rests_on(self._session, rating, rating.timeline.last)
        read = (self._session.load(Rating, id).identity.subject for id in ids)
        return list(dict.fromkeys([issue.issuer, *read]))

    def _note_debt_structure(self, rating: Rating, debtor: str, change: Event) -> None:
        self._note(rating, change, f"The debt structure of {debtor} changed.")


def _last_decision(rating: Rating) -> Decision | None:
    """The last that read the book: with a calculator, the last that ran it. None if imported."""
    last = rating.timeline.last
    calculated = last.last_calculation if last else None
    for event in (period.transition.event for period in reversed(rating.timeline.current)):
        if isinstance(event, Decision) and (calculated is None or event.basis is calculated):
            return event
        if calculated is None and type(event) is Imported:
            break
    return None


def _was_read(source: Rating, move: Event, dependent: Rating) -> bool:
    """Whether the move lies before the dependent's calculation, and leaves what it read true."""
    if (decision := _last_decision(dependent)) is None:
        return False
    then = source.timeline.state_on(decision.on)
    if move.on >= decision.on or not (decision.basis and then and then.status == "active"):
        return False
    read = [each for each in decision.basis.rests_on if each.rating == source.key]
    return bool(read) and all((each.grade, each.sca) == (then.grade, then.sca) for each in read)


def _moves(rating: Rating) -> list[Transition]:
    return [p.transition for p in rating.timeline.current if moves_dependents(p.transition)]


def _describe(source: Rating, move: Transition) -> str:
    assert move.before is not None
    if not move.after.is_live:
        return f"{source.key} was withdrawn."
    if move.before.grade != move.after.grade:
        return f"{source.key} went from {move.before.grade} to {move.after.grade}."
    return f"The SCA of {source.key} became {move.after.sca}."
