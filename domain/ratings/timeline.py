"""A rating in both times: what was in effect on a date, as the book knew it at an instant."""

from bisect import insort
from collections.abc import Iterator
from copy import copy
from dataclasses import dataclass
from datetime import date, datetime
from operator import attrgetter
from typing import NamedTuple

from ratingbook.domain.aggregate import Event
from ratingbook.domain.ratings import events as e
from ratingbook.domain.ratings.evolution import evolve
from ratingbook.domain.ratings.state import State
from ratingbook.domain.vocabulary import EntityKind


class Transition(NamedTuple):
    """One entry applied. `place` is the number of the event that first stood there, which a
    replacement inherits. `before` is the state on that day; None if there was no rating."""

    place: int
    event: e.Entry
    before: State | None
    after: State


@dataclass(slots=True)
class Period:
    """A state, the days it was in effect, and when it was the recorded state."""

    index: int
    transition: Transition
    version: int
    known_from: datetime
    known_to: datetime | None = None
    until: date | None = None  # the next period's first day
    until_known: datetime | None = None  # when the book learned of that end


_PERIOD_FIELDS = attrgetter(*Period.__slots__)


class Timeline:
    """Entries in order of date, then of entry. A correction or a backdated entry retires the
    periods that it contradicts and adds new ones, so what was known before stays readable."""

    def __init__(self, kind: EntityKind) -> None:
        self.kind = kind
        self.version = 0  # the number of the last event that a person is answerable for
        self.current: list[Period] = []
        self.periods: list[Period] = []  # the retired ones too, in the order they were made
        self._changed_from = 0
        self._as_entered: dict[int, Transition] = {}
        self.corrections: list[e.Corrected] = []
        self._entries: list[tuple[date, int, e.Entry]] = []
        self._places: dict[int, list[e.Entry | e.Corrected]] = {}  # each with its corrections

    def copy(self) -> "Timeline":
        """Several times quicker than a replay. Events and states never change, and are shared."""
        twin = copy(self)
        twin.periods = [Period(*_PERIOD_FIELDS(period)) for period in self.periods]
        twin.current = [twin.periods[period.index] for period in self.current]
        twin.corrections, twin._entries = [*self.corrections], [*self._entries]
        twin._as_entered = dict(self._as_entered)
        twin._places = {place: [*stack] for place, stack in self._places.items()}
        return twin

    @property
    def last(self) -> State | None:
        return self.current[-1].transition.after if self.current else None

    def transitions(self) -> dict[int, Transition]:
        """By event number: as it now stands or, if it no longer has effect, as it was entered."""
        now = {
            period.transition.event.originator_version: period.transition for period in self.current
        }
        return self._as_entered | now

    def transition_of(self, number: int) -> Transition:
        """As that event was entered. It must have had an effect."""
        return self._as_entered[number]

    def state_on(self, day: date) -> State | None:
        """What was in effect at the end of that day."""
        for period in reversed(self.current):
            if period.transition.event.on <= day:
                return period.transition.after.at(day)
        return None

    def first_live_day(self, day: date) -> date | None:
        """When something of that day first concerns the rating: that day, or the later one on
        which it last became live under its present methodology. None if it had ended by then."""
        began, last = None, self.last
        for period in reversed(self.current):
            _, event, before, state = period.transition
            if last and state.is_live and state.methodology == last.methodology:
                began = event.on
                if before is None or not before.is_live:  # a lapse may have no period of its own
                    break
            elif began:
                break
        on = max(day, began or day)
        then = self.state_on(on)
        return on if then and then.is_live else None

    def state_before(self, day: date, place: int) -> State | None:
        """What an entry would meet on that day and at that place, if its original were gone."""
        state = None
        for on, other, event in self._entries:
            if (on, other) < (day, place) and other != place:
                state = evolve(state, event, self.kind) or state
        return state.at(day) if state else None

    def place_of(self, number: int) -> list[e.Entry | e.Corrected] | None:
        """The original at the place where event `number` stands, then its corrections."""
        for stack in self._places.values():
            if any(event.originator_version == number for event in stack):
                return stack
        return None

    def walk(self) -> Iterator[tuple[int, e.Entry, State | None, State | None]]:
        """Every entry in force, with or without effect, and the states on each side of it."""
        state = None
        for on, place, event in self._entries:
            after = self._evolve(state, place, event)
            yield place, event, state.at(on) if state else None, after
            state = after or state

    def collect_changes(self) -> tuple[int, list[Period]]:
        """The index of the first period that changed since the last call, and those from it on."""
        first, self._changed_from = self._changed_from, len(self.periods)
        return first, self.periods[first:]

    def add(self, event: e.Entry) -> None:
        number = event.originator_version
        if type(event) is e.Imported or isinstance(event, e.Action):
            self.version = number
        self._places[number] = [event]
        if self._entries and event.on < self._entries[-1][0]:
            insort(self._entries, (event.on, number, event))
            self._rework(event.timestamp)
            return
        self._entries.append((event.on, number, event))
        last = self.last
        if after := evolve(last, event, self.kind):
            before = last.at(event.on) if last else None
            self._append(Transition(number, event, before, after), event.timestamp)

    def correct(self, correction: e.Corrected) -> None:
        self.version = correction.originator_version
        self.corrections.append(correction)
        stack = self.place_of(correction.corrects)
        assert stack is not None
        if correction.replacement is None and len(stack) > 1:
            stack.pop()  # voiding a correction restores what it had corrected
        else:
            stack.append(correction)
        self._entries = sorted(
            (event.on, place, event)
            for place, (*_, top) in self._places.items()
            if (event := top.replacement if isinstance(top, e.Corrected) else top)
        )
        self._rework(correction.timestamp)

    def drop_expiries_after(self, correction: Event) -> None:
        """Take back what a sweep recorded for days that had not come."""
        early = [
            n for on, n, each in self._entries if on > correction.on and type(each) is e.Expired
        ]
        if early:
            self._entries = [entry for entry in self._entries if entry[1] not in early]
            self._places = {n: stack for n, stack in self._places.items() if n not in early}
            self._rework(correction.timestamp)

    def reclassify(self, event: e.RatingReclassified) -> None:
        self.kind = event.kind
        self._rework(event.timestamp)

    def _evolve(self, state: State | None, place: int, event: e.Entry) -> State | None:
        after = evolve(state, event, self.kind)
        is_replacement = place != event.originator_version
        if after and is_replacement and not after.analyst_assigned:  # not the corrector
            original = self._places[place][0]
            return after._replace(
                analyst=original.actor if isinstance(original, e.Action) else None
            )
        return after

    def _append(self, transition: Transition, now: datetime) -> None:
        if self.current:
            previous = self.current[-1]
            previous.until, previous.until_known = transition.event.on, now
            self._changed_from = min(self._changed_from, previous.index)
        self._open(transition, now)

    def _rework(self, now: datetime) -> None:
        fresh = [Transition(p, event, old, new) for p, event, old, new in self.walk() if new]
        same = 0
        for period, transition in zip(self.current, fresh, strict=False):
            if period.transition != transition:
                break
            same += 1
        keep = max(same - 1, 0)  # the last unchanged period ends differently, so it goes too
        for period in self.current[keep:]:
            period.known_to = now
            self._changed_from = min(self._changed_from, period.index)
        del self.current[keep:]
        while self.periods and self.periods[-1].known_from == self.periods[-1].known_to:
            self.periods.pop()  # made and retired at one instant, so never visible
        if fresh:
            self._open(fresh[keep], now)  # the period before it ends as it always did
        for transition in fresh[keep + 1 :]:
            self._append(transition, now)

    def _open(self, transition: Transition, now: datetime) -> None:
        period = Period(len(self.periods), transition, self.version, now)
        self.current.append(period)
        self.periods.append(period)
        self._as_entered.setdefault(transition.event.originator_version, transition)
