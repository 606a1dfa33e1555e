import pytest

from ratingbook.domain.errors import InvalidInput
from tests.clock import day
from tests.given import SENIOR, SUBORDINATED, WHY, bond, entity, issue, rated, rated_issue, refused

UNDER = {"methodology": "acra-issue", "inputs": SENIOR, **WHY}


def indicated(book, rating, **times):
    return book.ratings.explain(rating, **times).basis.calculation.indicated


def test_a_decision_keeps_its_inputs_version_result_and_trace(book):
    rated(book, sca="a-")

    rating = bond(book, grade="BBB(RU)", inputs=SUBORDINATED)

    basis = book.ratings.explain("bond").basis
    assert (rating.methodology, rating.scale, basis.version) == (
        "acra-issue",
        "acra-national",
        "published",
    )
    assert basis.inputs["issuer"] == {"sector": "bank", "rating": "A(RU)", "sca": "a-"}
    assert [(source.rating, source.role) for source in basis.rests_on] == [
        ("bank.acra-national", "issuer")
    ]
    assert basis.calculation.indicated == "BBB(RU)"
    assert basis.calculation.steps


def test_grades_come_from_the_book_as_of_the_actions_date(book):
    rated(book, on=day(-20))
    book.actions.revise("bank", "B(RU)", on=day(-5), **WHY)

    bond(book, on=day(-6))
    book.actions.revise("bond", "B(RU)", on=day(-5), **WHY)

    assert (indicated(book, "bond", as_of=day(-6)), indicated(book, "bond")) == ("A(RU)", "B(RU)")
    assert [item.inputs_reused for item in book.ratings.history("bond").items] == [False, True]


@pytest.mark.parametrize("said", [{"rating": "AA(RU)"}, {"sca": "aa"}, {"sector": "leasing"}])
def test_a_new_input_may_repeat_the_book_but_not_contradict_it(book, said):
    rated(book, sca="a")
    bond(book, inputs=SENIOR | {"issuer": {"rating": "a (ru)", "sca": "a", "sector": "bank"}})

    with refused(book, "inputs-agree-with-book"):
        book.actions.affirm("bond", inputs=SENIOR | {"issuer": said}, **WHY)


def test_an_issue_needs_a_rated_issuer_and_an_estimate_will_do(book):
    issue(book, issuer=entity(book))
    with refused(book, "rated-party"):
        book.actions.assign(
            "bond", "A(RU)", **UNDER | {"inputs": SENIOR | {"issuer": {"rating": "A(RU)"}}}
        )

    book.actions.assign("bank", "A(RU)", estimate=True, **WHY)
    book.actions.assign("bond", "A(RU)", **UNDER)
    book.actions.withdraw("bank", "other", **WHY)
    with refused(book, "rated-party"):
        book.actions.affirm("bond", **WHY)


def test_a_parent_stands_for_an_unrated_issuer(book):
    rated(book, "group", grade="AA(RU)")
    issue(book, issuer=entity(book, "vehicle", "other"), parent="group")

    book.actions.assign("bond", "AA(RU)", **UNDER)

    assert [source.role for source in book.ratings.situation("bond").rests_on] == ["parent"]


def test_a_grade_cannot_be_typed_in_for_a_guarantor_that_the_book_has_not_rated(book):
    rated(book)
    issue(book, guarantor=entity(book, "surety"))
    typed = {"guarantor": {"kind": "surety", "covers_pct": 100, "rating": "AAA(RU)"}}

    with refused(book, "rated-party"):
        book.actions.assign("bond", "AAA(RU)", **UNDER | {"inputs": SENIOR | typed})


def test_only_a_full_guarantor_stands_for_an_unrated_issuer(book):
    rated(book, "surety", grade="AA(RU)")
    issue(book, issuer=entity(book), guarantor="surety")

    def covering(percent):
        return UNDER | {"inputs": SENIOR | {"guarantor": {"kind": "surety", "covers_pct": percent}}}

    with refused(book, "rated-party"):
        book.actions.assign("bond", "AA(RU)", **covering(99.9))
    book.actions.assign("bond", "AA(RU)", **covering(100))
    assert indicated(book, "bond") == "AA(RU)"


def test_a_grade_outside_the_range_needs_a_reason_and_is_a_deviation(book):
    rated(book, kind="nonfinancial")
    secured = {"instrument": {"class": "secured"}}  # A(RU), and up to A+(RU)
    bond(book, grade="A+(RU)", inputs=secured, deviation="Not needed.")

    for outside in ("AA-(RU)", "A-(RU)"):
        with refused(book, "deviation-needs-reason") as caught:
            book.actions.revise("bond", outside, **WHY)
        assert "A+(RU) to A(RU)" in caught.value.problem
    book.actions.revise("bond", "AA-(RU)", deviation="Cash collateral.", **WHY)
    with refused(book, "deviation-needs-reason"):
        book.actions.affirm("bond", **WHY)
    assert [item.deviation for item in book.ratings.history("bond").items] == [
        None,
        "Cash collateral.",
    ]


def test_any_grade_is_a_deviation_while_the_issuer_is_in_default(book):
    rated(book)
    bond(book)
    book.actions.default("bank", **WHY)
    with refused(book, "deviation-needs-reason"):
        book.actions.revise("bond", "C(RU)", **WHY)

    book.actions.revise("bond", "C(RU)", deviation="It is still being paid.", **WHY)
    book.actions.default("bond", **WHY)
    book.actions.affirm("bond", **WHY)  # it stays in default, so nothing is calculated

    assert book.ratings.explain("bond").basis.calculation is None
    assert "default" in book.ratings.explain("bond", event=3).basis.objection


def test_a_review_brings_a_rating_under_a_methodology_with_its_inputs(book):
    rated(book)
    rated_issue(book)
    with refused(book, "inputs-need-calculator"):
        book.actions.affirm("bond", inputs=SENIOR, **WHY)
    with refused(book, "needs-inputs"):
        book.actions.affirm("bond", methodology="acra-issue", **WHY)
    with pytest.raises(InvalidInput, match=r"instrument\.class"):
        book.actions.affirm("bond", **UNDER | {"inputs": {"instrument": {"class": "junior"}}})

    assert book.actions.affirm("bond", **UNDER).methodology == "acra-issue"


@pytest.mark.parametrize(
    ("kind", "options"),
    [
        ("bank", {"methodology": "acra-issue", "grade": "A(RU)"}),
        ("bank", {"methodology": "acra-ifi", "grade": "A"}),
        ("ifi", {"methodology": "raex-sovereign", "grade": "A"}),
        ("sovereign", {"methodology": "raex-corporate", "grade": "A"}),
        ("ifi", {"methodology": "acra-ifi", "grade": "A", "scale": "raex"}),
    ],
)
def test_a_methodology_rates_only_its_own_kind_on_its_own_scale(book, kind, options):
    entity(book, kind=kind)
    with refused(book, "methodology-scope"):
        book.actions.assign("bank", inputs={}, **options, **WHY)


def test_no_grade_is_a_deviation_from_a_methodology_that_gives_none(book):
    inputs = book.calculations.example("raex-corporate")

    rated(book, "maker", "nonfinancial", "AAA", methodology="raex-corporate", inputs=inputs)

    explained = book.ratings.explain("maker")
    assert (explained.decision.deviation, explained.decision.indicated) == (None, None)
    assert explained.basis.calculation.figures["roa_score"]


def test_a_members_seca_is_its_foreign_rating_unless_the_committee_picks_the_national(book):
    rated(book, "state", "sovereign", "A", scale="acra-international")
    book.actions.assign("state", "AA", currency="national", **WHY)
    entity(book, "unrated", "sovereign")
    entity(book, "fund", "ifi")
    member = {
        "name": "State",
        "share_pct": 60,
        "propensity": "I",
        "exclusivity": "I",
        "control": "I",
    }

    def indicate(**more):
        inputs = {"members": [member | more]}
        return book.calculations.indicate(subject="fund", methodology="acra-ifi", inputs=inputs)

    assert indicate(entity="state").calculation.best == "A"
    assert indicate(entity="state", seca_currency="national").calculation.best == "AA"
    assert indicate(seca="BBB").by_hand == ("members.0.seca",)
    with refused(book, "inputs-agree-with-book"):
        indicate(entity="state", seca="AA")
    with refused(book, "rated-member"):
        indicate(entity="unrated")


class TestSovereignDefault:
    @pytest.fixture(autouse=True)
    def sovereign(self, book):
        inputs = book.calculations.example("raex-sovereign")
        entity(book, "state", "sovereign", country="DE")
        under = {"methodology": "raex-sovereign", "inputs": inputs}
        book.actions.assign("state", "BBB-", on="2025-12-01", **under, **WHY)

    def defaulted_on(self, book, **default):
        book.actions.default("state", **default, **WHY)
        return book.ratings.history("state").items[-1].details["defaulted_on"]

    def test_the_calculator_takes_the_ratings_own_currency(self, book):
        inputs = book.ratings.situation("state").inputs
        national = {"subject": "state", "methodology": "raex-sovereign", "currency": "national"}

        assert (
            book.calculations.indicate(**national, inputs=inputs).inputs["rating_currency"]
            == "national"
        )

    def test_it_needs_its_cause(self, book):
        for default in (
            {},
            {"cause": "missed_payment"},
            {"cause": "restructuring", "since": day(1)},
        ):
            with refused(book, "default-definition"):
                book.actions.default("state", **default, **WHY)
        assert self.defaulted_on(book, cause="declared") == "2026-06-15"

    def test_a_payment_is_missed_after_ten_business_days_of_that_country(self, book):
        missed = {"cause": "missed_payment", "since": "2026-03-27"}  # Easter takes two days
        with refused(book, "default-definition"):
            book.actions.default("state", on="2026-04-14", **missed, **WHY)
        assert self.defaulted_on(book, on="2026-04-15", **missed) == "2026-04-14"

    def test_a_bond_may_have_a_shorter_period(self, book):
        missed = {"cause": "missed_payment", "since": "2026-03-02", "grace_days": 3}
        with refused(book, "default-definition"):
            book.actions.default("state", on="2026-03-05", **missed, **WHY)
        assert self.defaulted_on(book, on="2026-03-06", **missed) == "2026-03-05"

    def test_a_restructuring_counts_for_two_months(self, book):
        restructured = {"cause": "restructuring", "since": "2025-12-31"}
        with refused(book, "default-definition"):
            book.actions.default("state", on="2026-03-01", **restructured, **WHY)
        assert self.defaulted_on(book, on="2026-02-28", **restructured) == "2025-12-31"
