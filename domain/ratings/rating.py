"""The rating aggregate: every change to a rating is decided here."""

from collections.abc import Iterable
from copy import copy
from datetime import date, datetime, timedelta
from typing import Any, Self, cast, get_args

from ratingbook.domain.aggregate import Aggregate, ClockCorrected, Event, Stamp
from ratingbook.domain.dates import ONE_DAY, add_months, effective_date
from ratingbook.domain.errors import Refusal, Rule
from ratingbook.domain.exceptions import RuleException, backdated, with_exceptions
from ratingbook.domain.governance.methodology import Methodology
from ratingbook.domain.ratings import events as e
from ratingbook.domain.ratings import exceptions, rules
from ratingbook.domain.ratings.corrections import (
    CorrectionRequest,
    correctable,
    marked,
    require_no_new_breach,
    with_switch_from,
)
from ratingbook.domain.ratings.evolution import evolve
from ratingbook.domain.ratings.identity import Identity
from ratingbook.domain.ratings.lookups import RatingLookups, entity_behind
from ratingbook.domain.ratings.preparation import event_fields, redated
from ratingbook.domain.ratings.requests import AnyAction
from ratingbook.domain.ratings.state import State
from ratingbook.domain.ratings.timeline import Timeline, Transition
from ratingbook.domain.scales import Scale
from ratingbook.domain.sources import LIFECYCLE
from ratingbook.domain.subjects.subject import Issue
from ratingbook.domain.vocabulary import EntityKind

IN_DATE_ORDER = Rule("in-date-order", LIFECYCLE)
UNSEEN_DECISION = Rule("unseen-decision", LIFECYCLE)

_ENTRIES = frozenset(get_args(e.Entry))
_ACTIONS = frozenset(get_args(e.AnalystAction))


class Rating(Aggregate):
    """One subject, on one scale, in one currency.

    A rating is *assigned*, and is then active. An issue's may be assigned as *expected* instead,
    and is *finalized* when the issue is placed, or else expires. While it is live it is reviewed
    before each deadline: *affirmed* at its grade, or *revised* to another. Between reviews its
    *outlook* can change, and it can go on *watch* until the next decision. A *default* puts it at
    a default grade, which a revision leaves. A *withdrawal* ends it, and a new assignment takes
    it up again. A change to its methodology, or to a rating that it rests on, never moves the
    grade: it marks the rating, and the next decision clears the mark. Imported rows join the
    history as facts. A mistake is voided or replaced by a *correction*, and nothing is erased.

    An action is first prepared, which applies the rules and runs the calculator, and then
    recorded. A committee sits between the two.
    """

    PREFIX = "rating:"
    INITIAL_VERSION = 0

    @classmethod
    def replay(
        cls, key: str, events: Iterable[Event] = (), known_at: datetime | None = None
    ) -> Self:
        rating = super().replay(key, events, known_at)
        if rating.exists:
            rating.timeline.collect_changes()  # what is replayed is stored already
        return rating

    def copy(self) -> Self:
        """One on which actions can be tried, leaving this one as it is."""
        twin = copy(self)
        twin.events, twin._pending_events = [*self.events], []
        if self.exists:
            twin.timeline = self.timeline.copy()
        return twin

    def begin(self) -> None:
        self.events: list[Event] = []  # an event's number is its index
        self.first_action_on: date | None = None  # of those entered in this book

    def apply(self, event: Event) -> None:
        self.events.append(event)
        if type(event) in _ENTRIES:
            self.timeline.add(cast(e.Entry, event))
            if self.first_action_on is None and type(event) in _ACTIONS:
                self.first_action_on = event.on
        elif isinstance(event, e.RatingOpened):
            self.identity = Identity(event.subject, event.scale, event.currency, event.debt_class)
            self.is_issue = event.is_issue
            self.timeline: Timeline = Timeline(event.kind)
        elif isinstance(event, e.Corrected):
            self.timeline.correct(event)
        elif isinstance(event, e.RatingReclassified):
            self.timeline.reclassify(event)
        elif isinstance(event, ClockCorrected):
            self.timeline.drop_expiries_after(event)

    def open(self, identity: Identity, book: RatingLookups, stamp: Stamp) -> None:
        self._record(
            e.RatingOpened,
            stamp,
            **identity._asdict(),
            is_issue=isinstance(book.subject(identity.subject).particulars, Issue),
            kind=entity_behind(identity.subject, book).kind,
        )

    def prepare(self, request: AnyAction, book: RatingLookups, stamp: Stamp) -> e.AnalystAction:
        """The event that an action would be, with its calculation and its exceptions; or a
        refusal. Nothing is recorded."""
        self.require_seen(request.expected_version)
        on = effective_date(request.on, stamp.today)
        self._require_in_date_order(on)
        before = self.timeline.state_on(on)
        action = self._draft_action(request, before, on, book, stamp)
        self._require_allowed(action, before, book)
        late = backdated(on, stamp.today, stamp.earliest)
        return self._marked(action, before, action.originator_version, book, late)

    def record(
        self,
        prepared: e.AnalystAction,
        book: RatingLookups,
        stamp: Stamp,
        *,
        analyst: str,
        on: date,
        **provenance: object,
    ) -> e.AnalystAction:
        """Record a prepared action as that analyst's. The rules are checked again, but nothing is
        calculated again. `provenance` sets its `approver`, `case` or `receipt`."""
        self._require_in_date_order(on)
        before = self.timeline.state_on(on)
        fields = {"actor": analyst, "timestamp": stamp.at, **provenance}
        if on != prepared.on:
            fields |= redated(prepared, on, self.identity, before, book)
        action = prepared.model_copy(update=fields)
        self._require_allowed(action, before, book)
        self.record_expiry(on, stamp)
        action = action.model_copy(update={"originator_version": self.version + 1})
        self._commit(action)
        return action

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
        rationale = f"The expected rating was neither finalized nor reviewed by {last.expires_on}."
        self._record(e.Expired, stamp, on=last.expires_on + ONE_DAY, rationale=rationale)
        return True

    def record_imported(
        self, stamp: Stamp, fields: dict[str, Any], *, committee_required: bool = False
    ) -> None:
        """Record a row of imported history, which no rule refuses."""
        row = self._next(e.Imported, stamp, fields)
        if self.first_action_on or committee_required:
            found = [*exceptions.imported_while_live(row.on, self.first_action_on)]
            last = self.timeline.last
            if committee_required and row.on >= ((last and last.last_action_on) or row.on):
                before, after = last and last.at(row.on), evolve(last, row, self.timeline.kind)
                found += exceptions.outside_committee(before, after, "An imported row")
            row = row.model_copy(update={"exceptions": tuple(found)})
        self._commit(row)

    def correct(
        self,
        correction: CorrectionRequest,
        book: RatingLookups,
        stamp: Stamp,
        receipt: e.IdempotencyTag | None = None,
    ) -> e.Corrected:
        """Void or replace an event, unless the history would newly break a rule."""
        event = self._draft(
            e.Corrected,
            stamp,
            corrects=correction.event,
            replacement=self._draft_replacement(correction, book, stamp),
            rationale=correction.reason,
            receipt=receipt,
        )
        return self._commit_correction(event, book)

    def restate(
        self,
        number: int,
        reason: str,
        row: dict[str, Any] | None,
        book: RatingLookups,
        stamp: Stamp,
    ) -> None:
        """Replace an imported row with a better reading, or void it because it is another's."""
        correctable(self, number)
        substitute = self._next(e.Imported, stamp, row) if row else None
        event = self._draft(
            e.Corrected, stamp, corrects=number, replacement=substitute, rationale=reason
        )
        self._commit_correction(event, book)

    def _commit_correction(self, event: e.Corrected, book: RatingLookups) -> e.Corrected:
        trial = Rating.replay(self.key, [*self.events, event])
        require_no_new_breach(self, trial, event, book.scale(self.identity.scale))
        self._commit(event := marked(self, trial, event, book))
        return event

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

    def reassign(self, analyst: str, reason: str, stamp: Stamp) -> bool:
        """Make that analyst answer for it, whoever acts on it. Returns whether that is a change."""
        state = self.timeline.state_on(stamp.today)
        if state is None or (state.analyst_assigned and state.analyst == analyst):
            return False
        self._record(e.Reassigned, stamp, analyst=analyst, rationale=reason)
        return True

    def observe(self, methodology: Methodology, stamp: Stamp) -> None:
        """Go under observation for each material change that its last decision predates."""
        last = self.timeline.last
        if last is None or last.basis is None or last.methodology != methodology.key:
            return
        for change in methodology.material_changes_since(last.basis.version):
            marks = (event for event in self.events if isinstance(event, e.PutUnderObservation))
            marked = {(mark.methodology, mark.version) for mark in marks}
            if (methodology.key, change.version) in marked:
                continue
            if on := self.timeline.first_live_day(change.on):
                self._record(
                    e.PutUnderObservation,
                    stamp,
                    on=on,
                    methodology=methodology.key,
                    version=change.version,
                    due_on=add_months(change.on, change.limits.rerating_months),
                    rationale=f"Version {change.version} of {methodology.key} was adopted.",
                )

    def open_dependency(
        self,
        cause: Event,
        what: str,
        period: timedelta,
        stamp: Stamp,
        kind: type[e.ItemOpened] = e.DependencyOpened,
    ) -> None:
        """Open an item, once, for a change to something that it rests on."""
        on = self.timeline.first_live_day(cause.on)
        origin = (cause.originator_id, cause.originator_version)
        marks = (event for event in self.events if isinstance(event, e.ItemOpened))
        if on and all((m.source, m.source_event) != origin for m in marks):
            self._record(
                kind,
                stamp,
                on=on,
                source=cause.originator_id,
                source_event=cause.originator_version,
                due_on=cause.on + period,
                rationale=what,
            )

    def _draft_action(
        self,
        request: AnyAction,
        before: State | None,
        on: date,
        book: RatingLookups,
        stamp: Stamp,
        original_action: e.AnalystAction | None = None,
    ) -> e.AnalystAction:
        scale = book.scale(self.identity.scale)
        for breach in rules.standing_breaches(request.action, before, scale, self.is_issue):
            raise rules.refusal(self.key, request.action, breach)
        fields = event_fields(request, self.identity, before, on, book, original_action)
        return self._draft(e.EVENT_FOR[request.action], stamp, on=on, **fields)

    def _draft_replacement(
        self, correction: CorrectionRequest, book: RatingLookups, stamp: Stamp
    ) -> e.AnalystAction | None:
        original, *corrections = correctable(self, correction.event)
        if (request := correction.replacement) is None:
            return None
        self.require_seen(request.expected_version)
        replacements = (c.replacement for c in corrections if isinstance(c, e.Corrected))
        *_, replaced = original, *filter(None, replacements)
        on = effective_date(request.on, stamp.today) if request.on else replaced.on
        place = original.originator_version
        before = self.timeline.state_before(on, place)
        original_action = (
            replaced if correction.keeps_results and isinstance(replaced, e.Action) else None
        )
        action = self._draft_action(request, before, on, book, stamp, original_action)
        late: Iterable[RuleException] = backdated(on, stamp.today, stamp.earliest)
        kept: dict[str, object] = {"case": getattr(replaced, "case", None)}
        if on == replaced.on:
            late = correction.backdating
            kept["time_limits"] = replaced.time_limits
        if original_action:
            kept["decided_as"] = original_action.decided_as or replaced.originator_version
        action = self._marked(action.model_copy(update=kept), before, place, book, late)
        return with_switch_from(replaced, action)

    def _marked(
        self,
        action: e.AnalystAction,
        before: State | None,
        place: int,
        book: RatingLookups,
        also: Iterable[RuleException],
    ) -> e.AnalystAction:
        after = evolve(before, action, self.timeline.kind)
        assert after is not None
        transition = Transition(place, action, before, after)
        own = exceptions.of_decision(transition, self.timeline, book, self.identity.scale)
        return with_exceptions(action, (*own, *also))

    def _require_in_date_order(self, on: date) -> None:
        last = self.timeline.last
        if last and last.last_action_on and on < last.last_action_on:
            raise Refusal(
                IN_DATE_ORDER,
                f"Cannot date this {on}: {self.key} has an action of {last.last_action_on}.",
                f"Date it {last.last_action_on} or later. Compliance can correct earlier actions.",
            )

    def _require_allowed(
        self, action: e.AnalystAction, before: State | None, book: RatingLookups
    ) -> None:
        scale = book.scale(self.identity.scale)
        for breach in rules.breaches(action, before, scale, self.is_issue):
            raise rules.refusal(self.key, action.action, breach)
