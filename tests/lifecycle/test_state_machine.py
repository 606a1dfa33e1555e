"""Random actions through the application API, beside a small model of the rules.

The model shares no code with the product. It is the table of actions, written out again.
"""

from copy import deepcopy
from datetime import date, timedelta

import pytest
from hypothesis import HealthCheck, Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from ratingbook.domain.errors import NotFound, Refusal
from ratingbook.interfaces import open_book
from tests.clock import Clock
from tests.databases import BOTH, new_database
from tests.given import WHY, entity, issue

SUBJECTS = ["bank", "region", "bond"]  # the bond is the region's
NOT_RATED = {"status": "withdrawn"}
SHOWN = ("status", "grade", "outlook", "watch", "review_due", "expires_on", "withdrawal_reason")


def days(count):
    return timedelta(days=count)


def ended(state, reason):
    gone = dict.fromkeys(("outlook", "watch", "review_due", "expires_on", "since"))
    return state | gone | {"status": "withdrawn", "withdrawal_reason": reason}


def aged(state, on):
    return ended(state, "expired") if (state.get("expires_on") or on) < on else state


def after(subject, state, action):
    """The state that the action leaves, or None if a rule forbids it."""
    on, kind = action["on"], action["action"]
    state = aged(state, on)
    status, grade = state["status"], action.get("grade") or state.get("grade")
    in_default, live = state.get("grade") == "D(RU)", status != "withdrawn"
    outlook = action.get("outlook")
    year_on = date(on.year + 1, on.month, 28 if (on.month, on.day) == (2, 29) else on.day)
    review_due = year_on if subject == "bank" else on + days(182)

    def decided(expected, outlook, grade=grade):
        return {
            "status": "expected" if expected else "active",
            "grade": grade,
            "outlook": outlook,
            "review_due": None if expected else review_due,
            "expires_on": on + days(180) if expected else None,
        }

    if action.get("grade") == "D(RU)" or (outlook and (subject == "bond" or grade == "D(RU)")):
        return None
    match kind:
        case "assign" if not live and (subject == "bond" or not action["expected"]):
            return decided(action["expected"], outlook)
        case "finalize" if status == "expected":
            return decided(False, None)
        case "revise" | "affirm" if live and (kind == "affirm" or grade != state["grade"]):
            return decided(status == "expected", outlook or state["outlook"])
        case "outlook" if (
            status == "active" and not state.get("watch") and outlook != state["outlook"]
        ):
            return decided(False, outlook)
        case "default" if status == "active":
            return decided(False, None, "D(RU)")
        case "withdraw" if live:
            return ended(state, action["reason"])
        case "watch" if live and not in_default:
            since, by, old = state.get("since") or on, action["decision_by"], state.get("watch")
            watch = {"direction": action["direction"], "decision_by": by}
            same_date = old and old["decision_by"] == by
            if watch != old and (same_date or max(since + days(30), on) <= by <= since + days(90)):
                return state | {"watch": watch, "since": since}
    return None


def exceptions(action):
    """No rating here is under a methodology."""
    decides = action["action"] in ("assign", "finalize", "revise", "affirm")
    return ["no_methodology"] * decides + ["backdated"] * action["backdated"]


def replay(subject, actions, until=date.max):
    """The state at the end of a day; None if any action breaks a rule."""
    state = NOT_RATED
    for action in actions:
        if state and action["on"] <= until:
            state = after(subject, state, action)
    return state


grades = st.sampled_from(["A(RU)", "BBB(RU)", "B(RU)", "C(RU)", "D(RU)"])
outlooks = st.sampled_from([None, None, "stable", "negative"])


def shaped(action, **fields):
    return st.fixed_dictionaries({"action": st.just(action), **fields})


ACTIONS = st.one_of(
    shaped("revise", grade=grades, outlook=outlooks),
    shaped("affirm", outlook=outlooks),
    shaped("assign", grade=grades, expected=st.booleans(), outlook=outlooks),
    shaped("finalize", documents=st.just("Prospectus")),
    shaped("outlook", outlook=st.sampled_from(["stable", "negative"])),
    shaped(
        "watch",
        direction=st.sampled_from(["positive", "negative"]),
        ahead=st.sampled_from([30, 29, 90, 91]),
    ),
    shaped("default"),
    shaped("withdraw", reason=st.just("other")),
)


def dated(action, on):
    action = action | {"on": on} | WHY
    if "ahead" in action:
        action["decision_by"] = on + days(action.pop("ahead"))
    return action


class Lifecycle(RuleBasedStateMachine):
    def __init__(self, db):
        super().__init__()
        self.place, self.clock = db, Clock()
        self.book = open_book(self.place.__enter__(), clock=self.clock)
        self.histories = {subject: {} for subject in SUBJECTS}  # event number: action, in order
        self.memories = []

    @initialize(expected=st.booleans())
    def register(self, expected):
        entity(self.book)
        issue(self.book, issuer=entity(self.book, "region", "regional"))
        for subject in SUBJECTS:
            assign = {
                "action": "assign",
                "grade": "A(RU)",
                "expected": expected and subject == "bond",
            }
            self.act(subject, assign, 0)

    def attempt(self, allowed, write):
        before = self.book.record.checkpoint()
        if allowed:
            return write()
        with pytest.raises(Refusal):
            write()
        assert self.book.record.checkpoint() == before
        return None

    @rule(
        subject=st.sampled_from(SUBJECTS), action=ACTIONS, back=st.sampled_from([0, 0, 1, 5, 6, -1])
    )
    def act(self, subject, action, back):
        history, action = self.histories[subject], dated(action, self.book.today() - days(back))
        in_order = back >= 0 and all(each["on"] <= action["on"] for each in history.values())
        named = {"subject" if action["action"] == "assign" else "rating": subject}
        allowed = in_order and replay(subject, [*history.values(), action])
        if done := self.attempt(allowed, lambda: self.book.actions.batch([action | named])):
            history[done[0].version] = action | {"backdated": back > 5}
            warned = [warning.split()[1].rstrip(":") for warning in done[0].warnings]
            assert warned == exceptions(history[done[0].version])

    @rule(
        subject=st.sampled_from(SUBJECTS), pick=st.integers(0, 9), replacement=st.none() | ACTIONS
    )
    def correct(self, subject, pick, replacement):
        history = self.histories[subject]
        originals = [number for number, action in history.items() if "replaces" not in action]
        if not originals:
            return
        number = originals[-1 - pick % len(originals)]
        new = replacement and dated(replacement, history[number]["on"])
        mended = {n: new if n == number else a for n, a in history.items() if new or n != number}
        allowed = replay(subject, mended.values())
        self.attempt(
            allowed, lambda: self.book.record.correct(subject, number, reason="x", replacement=new)
        )
        if allowed:
            self.histories[subject] = mended
            if new:
                kept = {"replaces": number, "backdated": history[number]["backdated"]}
                mended[number] = new | kept

    @rule(count=st.sampled_from([1, 30, 179, 180, 181, 183, 366]))
    def wait(self, count):
        self.memories.append((self.clock(), deepcopy(self.histories)))
        self.clock.advance(days=count)

    @rule()
    def sweep(self):
        before = [(item.target, item.kind, item.due_on) for item in self.book.deadlines.due().items]
        self.book.deadlines.sweep()
        items = self.book.deadlines.due().items
        assert [(item.target, item.kind, item.due_on) for item in items] == before
        assert all(item.flagged_on for item in items if item.overdue)
        again = self.book.deadlines.sweep()
        assert (again.expired, again.flagged) == (0, 0)

    @precondition(lambda self: self.memories)
    @rule(pick=st.integers(0, 9), back=st.sampled_from([0, 1, 200, -181]))
    def look_back(self, pick, back):
        known_at, histories = self.memories[pick % len(self.memories)]
        as_of = known_at.date() - days(back)
        self.compare(histories, as_of, known_at)
        self.compare(self.histories, as_of, None)

    @invariant()
    def the_book_agrees_with_the_model(self):
        self.compare(self.histories, self.book.today(), None)

    @invariant()
    def every_exception_is_reported_and_no_other(self):
        made = [
            (subject, action["on"], kind)
            for subject, history in self.histories.items()
            for action in history.values()
            for kind in exceptions(action)
        ]
        listed = self.book.reports.exceptions() if self.book.exists() else ()
        assert sorted((e.rating.partition(".")[0], e.on, e.kind) for e in listed) == sorted(made)

    def compare(self, histories, as_of, known_at):
        owed = set()
        for subject, history in histories.items():
            state = replay(subject, history.values(), as_of)
            if state is NOT_RATED:
                with pytest.raises(NotFound):
                    self.book.ratings.get(subject, as_of=as_of, known_at=known_at)
                continue
            state = aged(state, as_of)
            rating = self.book.ratings.get(subject, as_of=as_of, known_at=known_at)
            assert rating.model_dump(include=set(SHOWN)) == {key: state.get(key) for key in SHOWN}
            watch = state.get("watch") or {}
            dates = {
                "review": state["review_due"],
                "expiry": state["expires_on"],
                "watch": watch.get("decision_by"),
            }
            owed |= {(subject, kind, on) for kind, on in dates.items() if on}
        listed = self.book.deadlines.due(as_of=as_of, known_at=known_at, within=999).items
        listed = [item for item in listed if item.kind != "dependency"]
        assert sorted((item.subject, item.kind, item.due_on) for item in listed) == sorted(owed)

    def teardown(self):
        try:
            if self.book.exists():
                assert self.book.record.verify().ok  # the read models equal what a rebuild makes
                kept = self.book.ratings.list()
                self.book.record.rebuild()
                assert self.book.ratings.list() == kept
        finally:
            self.book.close()
            self.place.__exit__(None, None, None)


@pytest.mark.parametrize("kind", BOTH)
def test_no_sequence_of_actions_breaks_a_rule_or_the_read_models(kind, tmp_path):
    run_state_machine_as_test(
        lambda: Lifecycle(new_database(kind, tmp_path)),
        settings=settings(
            max_examples=10 if kind == "sqlite" else 3,
            stateful_step_count=40,
            derandomize=True,
            database=None,
            deadline=None,
            phases=[Phase.generate],  # shrinking a failure takes many minutes
            suppress_health_check=list(HealthCheck),
        ),
    )
