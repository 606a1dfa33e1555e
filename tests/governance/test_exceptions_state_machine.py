"""Random decisions on a sovereign's two ratings, beside a model of which are exceptions."""

from collections import Counter
from datetime import timedelta
from itertools import count

from hypothesis import HealthCheck, Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, rule, run_state_machine_as_test

from ratingbook.domain.dates import add_months
from ratingbook.interfaces import open_book
from tests.clock import Clock
from tests.given import WHY, entity, imported, refused

GRADES = ["A", "BBB-", "B", "D"]
IDS = {"foreign": "state.raex", "national": "state.raex.national"}
CALCULATOR = "raex-sovereign"
DECISIONS = st.tuples(
    st.sampled_from([*IDS]), st.sampled_from(GRADES), st.sampled_from([None, "house", CALCULATOR])
)


class Exceptions(RuleBasedStateMachine):
    def __init__(self, folder, seen):
        super().__init__()
        self.folder, self.seen, self.clock = folder, seen, Clock()
        self.book = open_book(folder / "book.db", clock=self.clock)
        self.book.methodologies.register("house", title="House rules")
        entity(self.book, "state", "sovereign")
        self.inputs = self.book.calculations.example(CALCULATOR)
        del self.inputs["rating_currency"]
        self.ratings = {}  # by currency: its grade, methodology, and the dates that matter
        self.made = []

    def model(self, ratings, currency, grade, methodology, on):
        """The item that asks for it and its exceptions. It updates `ratings`."""
        old = ratings.get(currency, {})
        item, kinds = {"on": on, **WHY}, ["backdated"] * ((self.book.today() - on).days > 5)
        new = ratings[currency] = {"first": on, **old, "last": on}
        if grade == "D" and old:
            new["grade"] = "D"
            if old["methodology"] == CALCULATOR:
                new["restructured"] = on
            cause = {"cause": "restructuring", "since": on}
            return item | {"action": "default", "rating": IDS[currency], **cause}, kinds
        new["grade"] = grade = "B" if grade == "D" else grade
        new["methodology"] = under = methodology or old.get("methodology")
        item |= {"methodology": under, "deviation": "If it is one."}
        if under == CALCULATOR:
            item["inputs"] = self.inputs
            kinds += ["stale_inputs"] * (on.year > 2027)
        if not old:
            item |= {"action": "assign", "subject": "state", "scale": "raex", "grade": grade}
            item["currency"] = currency
        elif grade == old["grade"]:
            item |= {"action": "affirm", "rating": IDS[currency]}
        else:
            item |= {"action": "revise", "rating": IDS[currency], "grade": grade}
        kinds += ["no_methodology"] * (under is None)
        kinds += ["methodology_switch"] * (old.get("methodology") not in (None, under))
        if old.get("grade") == "D" and "restructured" in old:
            kinds += ["early_cure"] * (on <= add_months(old["restructured"], 2))
        return item, kinds

    @rule(batch=st.lists(DECISIONS, min_size=1, max_size=2), back=st.sampled_from([0, 5, 6]))
    def decide(self, batch, back):
        on = max([self.book.today() - timedelta(back), *(r["last"] for r in self.ratings.values())])
        ratings = dict(self.ratings)
        items, kinds = zip(*(self.model(ratings, *each, on) for each in batch), strict=True)
        kinds = [kind for own in kinds for kind in own]
        ranks = {currency: GRADES.index(rating["grade"]) for currency, rating in ratings.items()}
        if len(ranks) == 2 and ranks["foreign"] < ranks["national"]:
            kinds.append("foreign_above_national")
        strict = self.book.requiring_reasons()
        if {*kinds} - {"no_methodology"}:
            with refused(self.book, "exception-needs-reason"):
                strict.actions.batch(items)
            strict = self.book

        done = strict.actions.batch(items)

        warned = [warning.split()[1].rstrip(":") for each in done for warning in each.warnings]
        assert sorted(warned) == sorted(kinds)
        self.ratings = ratings
        self.made += [(on, kind) for kind in kinds]

    @rule()
    def import_a_row(self):
        rating, today = self.ratings.get("foreign"), self.book.today()
        if rating and rating["last"] < today:
            rating |= {"grade": "A" if rating["grade"] == "B" else "B", "last": today}
            rows = f"subject,date,grade\nstate,{today},{rating['grade']}"
            imported(self.book, self.folder, rows, scale="raex")
            self.made.append((today, "imported_while_live"))

    @rule(days=st.sampled_from([7, 7, 62, 600]))
    def wait(self, days):
        self.clock.advance(days=days)

    @invariant()
    def the_report_has_every_exception_and_no_other(self):
        listed = [(each.on, each.kind) for each in self.book.reports.exceptions()]
        assert sorted(listed) == sorted(self.made)

    def teardown(self):
        self.seen.update(kind for _, kind in self.made)
        self.book.close()


def test_no_sequence_of_decisions_makes_an_exception_quietly(tmp_path):
    seen, numbers = Counter(), count()

    def machine():
        (folder := tmp_path / str(next(numbers))).mkdir()
        return Exceptions(folder, seen)

    run_state_machine_as_test(
        machine,
        settings=settings(
            max_examples=12,
            stateful_step_count=25,
            derandomize=True,
            database=None,
            deadline=None,
            phases=[Phase.generate],
            suppress_health_check=list(HealthCheck),
        ),
    )
    assert len(seen) == 7, seen
