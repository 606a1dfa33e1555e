"""The rating aggregate: every change to a rating is decided here."""

from collections.abc import Iterable
from datetime import date, timedelta
from typing import Any, Self, cast, get_args

from ratingbook.domain.aggregate import Aggregate, Event, Stamp
from ratingbook.domain.dates import ONE_DAY, RERATING_MONTHS, add_months, effective_date
from ratingbook.domain.errors import NotFound, Refusal, Rule
from ratingbook.domain.governance.methodology import Methodology
from ratingbook.domain.ratings import events as e
from ratingbook.domain.ratings import rules
from ratingbook.domain.ratings.identity import Identity
from ratingbook.domain.ratings.lookups import RatingLookups, entity_behind
from ratingbook.domain.ratings.preparation import EVENT_FOR, event_fields
from ratingbook.domain.ratings.requests import AnyAction
from ratingbook.domain.ratings.state import State
from ratingbook.domain.ratings.timeline import Timeline
from ratingbook.domain.scales import Scale
from ratingbook.domain.sources import LIFECYCLE, RECORD
from ratingbook.domain.subjects.subject import Issue
from ratingbook.domain.vocabulary import EntityKind

IN_DATE_ORDER = Rule("in-date-order", LIFECYCLE)
UNSEEN_DECISION = Rule("unseen-decision", LIFECYCLE)
CORRECTABLE = Rule("correctable", RECORD)

_ENTRIES = frozenset(get_args(e.Entry))


class Rating(Aggregate):
    PREFIX = "rating:"
    INITIAL_VERSION = 0

    @classmethod
    def replay(cls, key: str, events: Iterable[Event] = ()) -> Self:
        rating = super().replay(key, events)
        if rating.exists:
            rating.timeline.collect_changes()  # what is replayed is stored already
        return rating

    def begin(self) -> None:
        self.events: list[Event] = []  # an event's number is its index

    def apply(self, event: Event) -> None:
        self.events.append(event)
        if type(event) in _ENTRIES:
            self.timeline.add(cast(e.Entry, event))
        elif isinstance(event, e.RatingOpened):
            self.identity = Identity(event.subject, event.scale, event.currency, event.debt_class)
            self.is_issue = event.is_issue
            self.timeline: Timeline = Timeline(event.kind)
        elif isinstance(event, e.Corrected):
            self.timeline.correct(event)
        elif isinstance(event, e.RatingReclassified):
            self.timeline.reclassify(event)

    def open(self, identity: Identity, book: RatingLookups, stamp: Stamp) -> None:
        self._record(
            e.RatingOpened,
            stamp,
            **identity._asdict(),
            is_issue=isinstance(book.subject(identity.subject).particulars, Issue),
            kind=entity_behind(identity.subject, book).kind,
        )

    def act(
        self,
        request: AnyAction,
        book: RatingLookups,
        stamp: Stamp,
        receipt: e.IdempotencyTag | None = None,
    ) -> e.AnalystAction:
        """Record an action, or refuse it."""
        self.require_seen(request.expected_version)
        on = effective_date(request.on, stamp.today)
        last = self.timeline.last
        if last and last.last_action_on and on < last.last_action_on:
            raise Refusal(
                IN_DATE_ORDER,
                f"Cannot date this {on}: {self.key} has an action of {last.last_action_on}.",
                f"Date it {last.last_action_on} or later. Compliance can correct earlier actions.",
            )
        before, scale = self.timeline.state_on(on), book.scale(self.identity.scale)
        event = self._draft_action(request, before, on, book, stamp, receipt)
        if breach := next(rules.breaches(event, before, scale, self.is_issue), None):
            raise self._refusal(request.action, breach)
        if self.record_expiry(on, stamp):
            event = event.model_copy(update={"originator_version": self.version + 1})
        self._commit(event)
        return event

    def possible_actions(self, on: date, scale: Scale) -> list[str]:
        """The kinds of action that its state allows on that day."""
        state = self.timeline.state_on(on)
        return [
            action
            for action in rules.ALLOWED_WHEN
            if not any(rules.standing_breaches(action, state, scale, self.is_issue))
        ]

    def require_seen(self, expected_version: int | None) -> None:
        version = self.timeline.version
        if expected_version is not None and expected_version != version:
            latest = self.events[version]
            raise Refusal(
                UNSEEN_DECISION,
                f"{self.key} is at version {version}, not {expected_version}: "
                f"{latest.actor} last changed it at {latest.timestamp:%Y-%m-%d %H:%M} UTC.",
                "Read its history, then decide again.",
            )

    def record_expiry(self, today: date, stamp: Stamp) -> bool:
        """Put on record an expiry that has taken place. Returns whether there was one."""
        last = self.timeline.last
        if last is None or last.expires_on is None or today <= last.expires_on:
            return False
        rationale = "The expected rating was neither finalized nor reviewed within 180 days."
        self._record(e.Expired, stamp, on=last.expires_on + ONE_DAY, rationale=rationale)
        return True

    def record_imported(self, stamp: Stamp, fields: dict[str, Any]) -> None:
        """Record a row of imported history, which no rule refuses."""
        self._commit(self._next(e.Imported, stamp, fields))

    def correct(
        self,
        number: int,
        reason: str,
        replacement: AnyAction | None,
        book: RatingLookups,
        stamp: Stamp,
        receipt: e.IdempotencyTag | None = None,
    ) -> None:
        """Void or replace an event, unless the history would newly break a rule."""
        original, *corrections = self.correctable(number)
        substitute = None
        if replacement is not None:
            self.require_seen(replacement.expected_version)
            replacements = (c.replacement for c in corrections if isinstance(c, e.Corrected))
            *_, replaced = original, *filter(None, replacements)
            on = effective_date(replacement.on, stamp.today) if replacement.on else replaced.on
            before = self.timeline.state_before(on, original.originator_version)
            substitute = self._draft_action(replacement, before, on, book, stamp)
        correction = self._draft(
            e.Corrected,
            stamp,
            corrects=number,
            replacement=substitute,
            rationale=reason,
            receipt=receipt,
        )
        self._commit_correction(correction, book.scale(self.identity.scale))

    def restate(
        self,
        number: int,
        reason: str,
        row: dict[str, Any] | None,
        book: RatingLookups,
        stamp: Stamp,
    ) -> None:
        """Replace an imported row with a better reading, or void it because it is another's."""
        self.correctable(number)
        substitute = self._next(e.Imported, stamp, row) if row else None
        correction = self._draft(
            e.Corrected, stamp, corrects=number, replacement=substitute, rationale=reason
        )
        self._commit_correction(correction, book.scale(self.identity.scale))

    def _commit_correction(self, correction: e.Corrected, scale: Scale) -> None:
        number, substitute = correction.corrects, correction.replacement
        standing = self.breaches(scale)
        trial = Rating.replay(self.key, [*self.events, correction])
        for key, (event, breach) in trial.breaches(scale).items():
            if key not in standing:
                later = event is not substitute
                raise Refusal(
                    breach.rule,
                    f"Cannot correct event {number} of {self.key}: the {event.action} of "
                    f"{event.on} would break a rule, as {breach.problem}.",
                    f"Correct event {event.originator_version} first." if later else breach.remedy,
                )
        self._commit(correction)

    def correctable(self, number: int) -> list[e.Entry | e.Corrected]:
        """The original at that event's place and its corrections, if the event can be corrected."""
        event = self.events[number] if 0 < number < len(self.events) else None
        if not isinstance(event, e.Action | e.Imported | e.Corrected | e.Expired):
            raise NotFound(
                f"{self.key} has no event {number}.", "Its history gives each event's number."
            )
        stack = self.timeline.place_of(number)
        if isinstance(event, e.Expired):
            problem = "an expiry follows from the dates"
            remedy = "Enter the action that was taken inside the period, with its date."
        elif stack is None:
            problem = "it was undone, or it only undid another correction"
            remedy = "Correct the action that is in force."
        elif stack[-1] is not event:
            problem = "it is corrected already"
            remedy = f"Correct that correction, event {stack[-1].originator_version}."
        else:
            return stack
        raise Refusal(
            CORRECTABLE, f"Cannot correct event {number} of {self.key}: {problem}.", remedy
        )

    def breaches(
        self, scale: Scale
    ) -> dict[tuple[int, Rule], tuple[e.AnalystAction, rules.Breach]]:
        """Where its history, as it now stands, breaks a rule: by place and rule."""
        return {
            (place, breach.rule): (event, breach)
            for place, event, before, _ in self.timeline.walk()
            if isinstance(event, e.Action)
            for breach in rules.breaches(event, before, scale, self.is_issue)
        }

    def reclassify(self, kind: EntityKind, reason: str, stamp: Stamp) -> None:
        if kind != self.timeline.kind:
            self._record(e.RatingReclassified, stamp, kind=kind, rationale=reason)

    def observe(self, methodology: Methodology, stamp: Stamp) -> None:
        """Go under observation for each material change that its last decision predates."""
        last = self.timeline.last
        if last is None or last.basis is None or last.methodology != methodology.key:
            return
        marks = [event for event in self.events if isinstance(event, e.PutUnderObservation)]
        marked = {mark.version for mark in marks if mark.methodology == methodology.key}
        for change in methodology.material_changes_since(last.basis.version):
            if change.version not in marked and (on := self._reached_on(change.on)):
                self._record(
                    e.PutUnderObservation,
                    stamp,
                    on=on,
                    methodology=methodology.key,
                    version=change.version,
                    due_on=add_months(change.on, RERATING_MONTHS),
                    rationale=f"Version {change.version} of {methodology.key} was adopted.",
                )

    def open_dependency(self, cause: Event, what: str, period: timedelta, stamp: Stamp) -> None:
        """Open a dependency item, once, for a change to something that it rests on."""
        last = self.timeline.last
        if last is None or last.last_calculation is None:
            return
        on = self._reached_on(cause.on)
        origin = (cause.originator_id, cause.originator_version)
        marks = (event for event in self.events if isinstance(event, e.DependencyOpened))
        if on and all((m.source, m.source_event) != origin for m in marks):
            self._record(
                e.DependencyOpened,
                stamp,
                on=on,
                source=cause.originator_id,
                source_event=cause.originator_version,
                due_on=cause.on + period,
                rationale=what,
            )

    def _reached_on(self, day: date) -> date | None:
        """The first day, from that one on, of its latest run as a live rating under its present
        methodology. None if that run was over by then."""
        began, last = None, self.timeline.last
        for period in reversed(self.timeline.current):
            _, event, before, state = period.transition
            if last and state.is_live and state.methodology == last.methodology:
                began = event.on
                if before is None or not before.is_live:  # a lapse may have no period of its own
                    break
            elif began:
                break
        on = max(day, began or day)
        then = self.timeline.state_on(on)
        return on if then and then.is_live else None

    def _draft_action(
        self,
        request: AnyAction,
        before: State | None,
        on: date,
        book: RatingLookups,
        stamp: Stamp,
        receipt: e.IdempotencyTag | None = None,
    ) -> e.AnalystAction:
        scale = book.scale(self.identity.scale)
        for breach in rules.standing_breaches(request.action, before, scale, self.is_issue):
            raise self._refusal(request.action, breach)
        fields = event_fields(request, self.identity, before, on, book)
        return self._draft(EVENT_FOR[request.action], stamp, on=on, receipt=receipt, **fields)

    def _refusal(self, action: str, breach: rules.Breach) -> Refusal:
        attempt = {
            "outlook": "change the outlook of {}",
            "watch": "place {} on watch",
            "default": "record a default of {}",
        }.get(action, action + " {}")
        problem = f"Cannot {attempt.format(self.key)}: {breach.problem}."
        return Refusal(breach.rule, problem, breach.remedy)
