"""Random steps by random users under a moving clock, beside a small model of what must hold.

The model shares no code with the product. It does not predict refusals: it remembers what was
accepted, and judges every publication by that.
"""

import shutil
from collections import Counter
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, time, timedelta
from itertools import count
from random import Random

from hypothesis import HealthCheck, Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, rule, run_state_machine_as_test

from ratingbook.domain.errors import Forbidden, NotFound, Refusal
from ratingbook.interfaces import open_book
from tests.committee.given import (
    BERLIN,
    REGULATED,
    ROLES,
    SOVEREIGN_DISCLOSURE,
    Agency,
    StillClock,
    revise,
)
from tests.given import WHY

# The clock starts before the change to summer time and Easter of 2026.
START = "2026-03-26T10:00"
HOLIDAYS = {date(2026, *day) for day in ((4, 3), (4, 6), (5, 1), (5, 14), (5, 25))}
FRIDAYS = [date(2026, 3, 27), date(2026, 4, 3), date(2026, 4, 10)]
GRADES = ["AA(RU)", "A(RU)", "BBB(RU)", "BB(RU)", "B(RU)"]
PANEL = ["chair", "member-1", "member-2", "helper"]
REFUSED = (Refusal, Forbidden, NotFound)


def notice_has_run(sent, now):
    def works(day):
        return day.weekday() < 5 and day not in HOLIDAYS

    start = sent.astimezone(BERLIN)
    while not (works(start.date()) and time(9) <= start.time() < time(17)):
        start += timedelta(minutes=30)
    end = start + timedelta(days=1)
    while not works(end.date()):
        end += timedelta(days=1)
    return now >= end


@dataclass
class Known:
    subject: str
    grade: str
    insiders: set = field(default_factory=lambda: {"lead", "compliance"})
    round: dict = field(default_factory=dict)  # emptied by every return to draft


class Committee(RuleBasedStateMachine):
    def __init__(self, template, path, seen):
        super().__init__()
        self.clock, self.seen = StillClock(START), seen
        self.clock.set(self.clock.now.astimezone(UTC))
        self.book = open_book(shutil.copy(template, path), actor="holder", clock=self.clock)
        self.agency, self.cases, self.quorum = Agency(self.book), {}, 3
        self.grades, self.changes = {"bank": "A(RU)", "land": "A(RU)"}, Counter()

    def teardown(self):
        assert self.book.record.verify().ok
        self.book.close()

    def attempt(self, user, id, step, **fields):
        """The case as the step left it, or None if it was refused."""
        try:
            return self.agency[user].cases.step(id, {"step": step, **fields})
        except REFUSED as error:
            self.seen[error.rule.name if isinstance(error, Refusal) else type(error).__name__] += 1
            return None

    @rule(random=st.integers(0, 2**32).map(Random))
    def work(self, random):
        """Mostly a case's natural next step, or few would ever get as far as publication."""
        for _ in range(8):
            if not self.cases or (len(self.cases) < 3 and random.random() < 0.15):
                self.open(random)
            id = random.choice([*self.cases])
            case = self.cases[id]
            step = self.next_step(case, random)
            if random.random() < 0.12:
                step = random.choice(["submit", "vote", "close", "notify", "publish", "send_back"])
            intruder = random.choice([*ROLES]) if random.random() < 0.08 else None
            getattr(self, step)(id, case, intruder, random)

    def next_step(self, case, random):
        round = case.round
        if round and round["changes"] != self.changes[case.subject] and random.random() < 0.5:
            return "send_back"
        if "approved" in round and len(round["votes"]) < self.quorum and random.random() < 0.3:
            return "send_back"
        if not round:
            return "submit"
        if "approved" not in round:
            return "vote" if len(round["votes"]) < len(round["panel"]) else "close"
        if "schedule" in round and random.random() < 0.7:
            return "wait"
        if "notice" not in round and random.random() < 0.7:
            return "notify"
        return random.choice(["publish", "publish", "schedule", "schedule", "reply", "wait"])

    def open(self, random):
        case = Known(random.choice([*self.grades]), random.choice(GRADES))
        item = revise(case.subject, case.grade, **REGULATED)
        self.cases[self.agency.draft(item, disclosure=SOVEREIGN_DISCLOSURE)] = case

    def submit(self, id, case, user, random):
        panel = PANEL[: random.choice([2, 3, 3, 4, 4])]
        if self.attempt(user or "lead", id, "submit", chair="chair", members=panel):
            assert user in (None, "lead")
            assert not case.round
            case.insiders |= {*panel}
            changes = self.changes[case.subject]
            case.round = {"panel": panel, "votes": {}, "grade": case.grade, "changes": changes}
        elif not case.round and case.grade == self.grades[case.subject]:
            self.edit(id, case, random)

    def vote(self, id, case, user, random):
        waiting = [name for name in case.round.get("panel", ()) if name not in case.round["votes"]]
        user = user or random.choice(waiting or PANEL)
        vote = "for" if random.random() < 0.8 else "against"
        if self.attempt(user, id, "vote", vote=vote, reason="My view."):
            assert user in waiting
            assert "approved" not in case.round
            case.round["votes"][user] = vote

    def close(self, id, case, user, random):
        closed = self.attempt(user or "chair", id, "close", minutes="Said.", minutes_summary="So.")
        if closed and closed.status == "approved":
            case.round["approved"] = (user or "chair", self.quorum)
        elif closed:
            case.round = {}
        elif case.round and len(case.round["panel"]) < self.quorum:
            self.edit(id, case, random)

    def notify(self, id, case, user, random):
        told = {"entity": case.subject, "grounds": "Why.", "recipients": ["The treasurer"]}
        if self.attempt(user or "lead", id, "notify", **told):
            assert "approved" in case.round
            case.round.setdefault("notice", self.clock.now)

    def reply(self, id, case, user, random):
        outcome = random.choice(["no_errors", "errors", "errors"])
        replied = self.attempt(user or "lead", id, "reply", entity=case.subject, outcome=outcome)
        if replied and outcome == "no_errors":
            case.round["cleared"] = "notice" in case.round

    def send_back(self, id, case, user, random):
        if self.attempt(user or "member-1", id, "appeal", reason="News."):
            case.round = {}
        else:
            self.edit(id, case, random)

    def edit(self, id, case, random):
        case.grade, case.round = random.choice(GRADES), {}
        self.agency["lead"].cases.edit(id, items=[revise(case.subject, case.grade, **REGULATED)])

    def schedule(self, id, case, user, random):
        at = self.first_allowed(id) + timedelta(minutes=random.choice([-30, 0, 30, 30, 600]))
        why = random.choice([None, "It cannot wait."])
        if self.attempt(user or "lead", id, "schedule", at=at, calendar_deviation=why):
            case.round["schedule"] = (at, why)

    def publish(self, id, case, user, random):
        why = random.choice([None, "It cannot wait."])
        if self.attempt(user or "chair", id, "publish", calendar_deviation=why):
            assert user in (None, "lead", "chair")
            self.judge(id, why)

    def wait(self, id, case, user, random):
        at = case.round["schedule"][0] if "schedule" in case.round else self.first_allowed(id)
        self.move_to(at + timedelta(minutes=random.choice([-30, 0, 0, 60, 90])))

    def first_allowed(self, id):
        """The product's own answer, which only steers the run towards the boundaries."""
        return self.agency["lead"].cases.readiness(id).publishable_from or self.clock.now

    @rule(half_hours=st.integers(1, 40))
    def time_passes(self, half_hours):
        self.move_to(self.clock.now + timedelta(minutes=30 * half_hours))

    def move_to(self, instant):
        self.clock.set(max(instant, self.clock.now))
        for id in self.book.cases.publish_due():
            at, why = self.cases[id].round["schedule"]
            assert timedelta(0) <= self.clock.now - at <= timedelta(hours=1)
            self.seen["on schedule"] += 1
            self.judge(id, why)
        for case in self.cases.values():
            if case.round.get("schedule", [datetime.max.replace(tzinfo=UTC)])[0] <= self.clock.now:
                del case.round["schedule"]  # it was held

    @rule(quorum=st.sampled_from([2, 3, 3, 4]), subject=st.sampled_from(["bank", "land", "", ""]))
    def the_book_moves_on(self, quorum, subject):
        self.quorum = self.agency.policy(quorum=quorum).quorum
        if subject:
            self.book.actions.affirm(subject, **WHY)
            self.changes[subject] += 1

    def judge(self, id, deviation):
        case, now = self.cases.pop(id), self.clock.now
        round, local = case.round, now.astimezone(BERLIN)
        closer, quorum = round["approved"]
        votes = Counter(round["votes"].values())
        assert closer == "chair"
        assert "chair" in round["votes"]
        assert votes.total() >= max(quorum, self.quorum)
        assert votes["for"] > votes["against"]
        assert round.get("cleared") or notice_has_run(round["notice"], now)
        assert round["changes"] == self.changes[case.subject]
        if case.subject == "land":
            assert local.weekday() >= 5 or not 7 <= local.hour < 22
            assert local.date() in FRIDAYS or deviation
        self.grades[case.subject] = round["grade"]
        self.changes[case.subject] += 1
        self.seen[f"published {case.subject}"] += 1

    @invariant()
    def ratings_are_what_was_voted_on_and_published(self):
        assert {subject: self.agency.grade(subject) for subject in self.grades} == self.grades

    @invariant()
    def open_cases_are_known_to_their_insiders_alone(self):
        for user in ("helper", "admin"):
            known = {each.id for each in self.agency[user].cases.list(status="open").items}
            assert known == {id for id, case in self.cases.items() if user in case.insiders}


def test_nothing_is_published_without_its_quorum_its_notice_and_its_window(agency, tmp_path):
    book, seen = agency.book, Counter()
    place = {"country": "DE", "timezone": "Europe/Berlin"}
    book.subjects.register_entity("land", name="Invented land", kind="sovereign", **place)
    book.actions.assign("land", "A(RU)", **WHY)
    book.sovereign_calendars.set(2026, [{"entity": "land", "solicited": True, "dates": FRIDAYS}])
    agency.policy(regimes=["eu"])
    book.keeping.backup(template := tmp_path / "template.db")
    paths = (tmp_path / f"{number}.db" for number in count())

    run_state_machine_as_test(
        lambda: Committee(template, next(paths), seen),
        settings=settings(
            max_examples=4,
            stateful_step_count=70,
            derandomize=True,
            database=None,
            deadline=None,
            phases=[Phase.generate],  # shrinking a failure takes many minutes
            suppress_health_check=list(HealthCheck),
        ),
    )

    # The run proves something only if it published, and met the rules that matter.
    met = {"published bank", "published land", "quorum", "issuer-notice", "market-hours"}
    assert met | {"case-stale", "case-status", "on schedule"} <= seen.keys(), seen
