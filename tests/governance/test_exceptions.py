"""Each exception is accepted, marked in the history, returned as a warning, and reported."""

import gzip

import pytest

from ratingbook.domain.committee.policy import Policy, PolicyTerms
from ratingbook.interfaces import NotFound, Settings, open_book
from tests.clock import day
from tests.given import WHY, adopt, bond, imported, rated, refused, sovereign
from tests.promises.kept import FOLDER

BECAUSE = {"exception": "The committee had its reasons."}


@pytest.fixture
def db(file_db):
    return file_db


def listed(book, kind, **query):
    found = book.reports.exceptions(kind=kind, **query)
    return [(each.rating or each.methodology, each.reason) for each in found]


def kinds(written):
    return [warning.split()[1].rstrip(":") for warning in written.warnings]


def own_methodology(book):
    book.methodologies.register("house", title="House rules")
    return {"methodology": "house"}


def test_a_switch_is_in_the_warnings_the_history_and_the_report(book):
    sovereign(book)

    switched = book.actions.affirm("state", **own_methodology(book), **BECAUSE, **WHY)

    assert switched.warnings == [
        "Exception methodology_switch: The rating left raex-sovereign for house."
    ]
    assert book.ratings.get("state") == switched
    first, last = book.ratings.history("state").items
    assert (first.exceptions, last.exception) == ([], BECAUSE["exception"])
    assert [each.kind for each in last.exceptions] == ["methodology_switch"]
    (item,) = book.reports.exceptions()
    assert (item.rating, item.on, item.actor) == ("state.raex", day(0), "holder")
    assert (item.reason, last.deviation) == (BECAUSE["exception"], None)
    assert book.actions.affirm("state", **WHY).warnings == []


def test_leaving_a_calculator_for_a_grade_outside_its_range_is_a_deviation_from_it(book):
    sovereign(book)

    book.actions.revise("state", "AAA", **own_methodology(book), **WHY)

    (quarter,) = book.impact.deviations().quarters
    (deviation,) = quarter.deviations
    assert (quarter.methodology, deviation.indicated) == ("raex-sovereign", "BBB-")
    assert deviation.reason == "No reason is on record."
    assert listed(book, "methodology_switch") == [("state.raex", None)]


def test_a_withdrawal_and_a_new_assignment_is_no_way_round_a_switch(book):
    sovereign(book)
    book.actions.withdraw("state", "other", **WHY)

    again = book.actions.assign("state", "AAA", scale="raex", **own_methodology(book), **WHY)

    assert kinds(again) == ["methodology_switch"]
    assert book.ratings.history("state").items[-1].deviation


def test_only_a_public_decision_under_no_methodology_is_an_exception(book):
    assert kinds(rated(book)) == ["no_methodology"]
    assert rated(book, "private", estimate=True).warnings == []
    assert book.actions.outlook("bank", "negative", **WHY).warnings == []
    assert book.actions.affirm("bank", **own_methodology(book), **WHY).warnings == []
    assert listed(book, None) == [("bank.acra-national", None)]


@pytest.mark.parametrize(("cured_on", "early"), [("2026-08-10", True), ("2026-08-11", False)])
def test_a_cure_within_two_months_of_a_restructuring_is_early(book, clock, cured_on, early):
    sovereign(book)
    book.actions.default("state", cause="restructuring", since="2026-06-10", **WHY)
    clock.set(cured_on)

    assert kinds(book.actions.revise("state", "BBB-", **WHY)) == ["early_cure"] * early


def test_the_two_currencies_are_judged_after_the_last_action_of_a_batch(book):
    options = {"scale": "raex", **own_methodology(book)}
    rated(book, "state", "sovereign", "BBB", **options)
    level = book.actions.assign("state", "BBB", currency="national", **options, **WHY)
    assert level.warnings == []

    def revise(rating, grade, **more):
        return {"action": "revise", "rating": rating, "grade": grade, **WHY, **more}

    both = book.actions.batch([revise("state.raex", "A"), revise("state.raex.national", "A")])
    assert [each.warnings for each in both] == [[], []]

    apart = [revise("state.raex", "AA"), revise("state.raex.national", "AA-", **BECAUSE)]
    assert [*map(kinds, book.actions.batch(apart))] == [[], ["foreign_above_national"]]
    assert listed(book, None) == [("state.raex.national", BECAUSE["exception"])]


def test_an_ifi_stores_the_calculated_sca_and_another_category_is_an_exception(book):
    inputs = book.calculations.example("acra-ifi")

    fund = rated(book, "fund", "ifi", "BBB", methodology="acra-ifi", inputs=inputs)

    assert (fund.sca, fund.warnings) == ("bbb-", [])
    assert "sca" not in book.record.as_entered("fund", 1)
    assert book.actions.affirm("fund", sca="bbb+", **WHY).warnings == []
    assert kinds(book.actions.affirm("fund", sca="a-", **WHY)) == ["sca_outside_range"]


@pytest.mark.parametrize(("today", "stale"), [("2027-12-31", False), ("2028-01-01", True)])
def test_inputs_that_run_again_grow_stale(book, clock, today, stale):
    sovereign(book)
    clock.set(today)

    assert kinds(book.actions.affirm("state", **WHY)) == ["stale_inputs"] * stale


def test_a_bond_above_its_issuer_is_an_uplift(book):
    rated(book, "firm", "nonfinancial")
    secured = {"instrument": {"class": "secured"}}

    assert bond(book, "level", "firm", inputs=secured).warnings == []
    assert kinds(bond(book, "above", "firm", "A+(RU)", inputs=secured)) == ["uplift"]


@pytest.mark.parametrize(("back", "marked"), [(5, False), (6, True)])
def test_a_date_beyond_an_analysts_reach_is_backdated(book, back, marked):
    rating = rated(book, estimate=True, on=day(-back))
    review = book.methodologies.review("acra-ifi", reason="Fine.", on=day(-back), **BECAUSE)

    assert kinds(rating) == kinds(review) == ["backdated"] * marked
    expected = [("acra-ifi", BECAUSE["exception"]), ("bank.acra-national", None)]
    assert listed(book, "backdated") == expected * marked


def test_a_later_setting_does_not_unmark_the_past(book, db, clock):
    rated(book, on=day(-6))

    with open_book(db, clock=clock, settings=Settings(backdating_days=30)) as lenient:
        assert len(listed(lenient, "backdated")) == 1


@pytest.mark.parametrize(
    ("sent_on", "short"), [(None, True), ("2026-05-15", True), ("2026-05-14", False)]
)
def test_a_consultation_runs_from_its_public_notice(book, sent_on, short):
    changes = book.methodologies
    changes.propose("raex-sovereign", "2", reason="New.", material=True, on="2026-05-01")
    if sent_on:
        changes.record_notice_sent("raex-sovereign", "1-public", on=sent_on)

    assert kinds(changes.adopt("raex-sovereign", "2")) == ["short_consultation"] * short
    assert adopt(book, "acra-ifi").warnings == []


def test_a_row_dated_after_the_first_action_was_imported_while_live(book, tmp_path):
    rated(book, on=day(-3))
    rows = [
        f"bank,{day(offset)},{grade}(RU)" for offset, grade in ((-9, "B"), (-3, "BB"), (-2, "C"))
    ]

    imported(book, tmp_path, "\n".join(["subject,date,grade", *rows]))

    assert [each.on for each in book.reports.exceptions(kind="imported_while_live")] == [day(-2)]


def test_with_a_committee_required_a_live_grade_changes_only_as_an_exception(book, tmp_path):
    rated(book, on=day(-2))
    rated(book, "private", estimate=True)
    book.record.correct("bank", 1, reason="Before the policy.", changes={"grade": "A-(RU)"})
    with book._context.writing("supervise") as uow:
        uow.load(Policy, "").set(PolicyTerms(committee="required"), "By law.", uow.stamp)

    book.record.correct("bank", 2, reason="No grade moves.", changes={"solicited": True})
    moved = book.record.correct("bank", 3, reason="A slip.", changes={"grade": "BBB(RU)"})
    book.record.correct("private", 1, reason="It was public.", changes={"estimate": False})
    imported(book, tmp_path, f"subject,date,grade\nbank,{day(-1)},BBB(RU)\nbank,{day(0)},B(RU)")

    assert "outside_committee" in kinds(moved)
    assert listed(book, "outside_committee") == [
        ("bank.acra-national", "A slip."),
        ("bank.acra-national", None),
        ("private.acra-national", "It was public."),
    ]


def test_where_reasons_are_required_only_no_methodology_goes_without(book):
    strict, house = book.requiring_reasons(), own_methodology(book)
    rated(strict)
    sovereign(strict)

    with refused(book, "exception-needs-reason") as caught:
        strict.actions.affirm("state", **house, **WHY)
    with refused(book, "exception-needs-reason"):
        strict.methodologies.review("acra-ifi", reason="Fine.", on=day(-6))
    with refused(book, "exception-needs-reason"):
        strict.record.correct("bank", 1, reason="Wrong date.", changes={"on": day(-6)})

    assert [each.kind for each in caught.value.exceptions] == ["methodology_switch"]
    assert strict.actions.affirm("state", **house, **BECAUSE, **WHY).methodology == "house"


def test_the_report_lists_actions_as_corrected_and_pages_and_filters(book, clock):
    for id in "abc":
        rated(book, id, on=day(-9))
    before = clock()
    book.record.correct("a", 1, reason="Never decided.")
    book.record.correct("b", 1, reason="It asked.", changes={"solicited": True})

    report = book.reports.exceptions()
    first = report.page(limit=3)
    assert [(each.rating[0], each.event, each.kind) for each in report] == [
        ("b", 2, "backdated"),
        ("b", 2, "no_methodology"),
        ("c", 1, "backdated"),
        ("c", 1, "no_methodology"),
    ]
    assert first.items + report.page(cursor=first.next).items == [*report]
    assert len(listed(book, None, known_at=before)) == 6
    assert len(listed(book, None, subject="c")) == 2
    assert listed(book, None, since=day(-8)) == []
    with pytest.raises(NotFound, match="Did you mean holder"):
        book.reports.exceptions(actor="holdr")


def test_the_first_releases_events_are_checked_as_they_are_read(tmp_path, clock):
    (path := tmp_path / "old.db").write_bytes(gzip.decompress((FOLDER / "0003.db.gz").read_bytes()))
    clock.advance(days=2)

    with open_book(path, clock=clock) as old:
        found = [*old.reports.exceptions(subject="marzipan-cov")]
        history = old.ratings.history("marzipan-cov").items
        (late,) = old.reports.exceptions(subject="erewhon")
        old.record.correct(late.rating, late.event, reason="A slip.", changes={"approver": "Chair"})
        assert [each.kind for each in old.reports.exceptions(subject="erewhon")] == ["backdated"]

    assert {each.kind for each in found} == {"uplift"}
    assert (late.kind, late.reason) == ("backdated", None)
    assert [each.event for each in found] == [item.event for item in history if item.exceptions]


def test_a_guessed_scale_is_named_with_those_that_fit_as_well(book):
    guessed = rated(book, grade="BBB", estimate=True)

    (warning,) = guessed.warnings
    assert "put on acra-international" in warning
    assert "sp, fitch" in warning
    assert rated(book, "named", grade="BBB", scale="sp", estimate=True).warnings == []
    assert rated(book, "plain", grade="Baa1", estimate=True).warnings == []


def test_a_correction_is_no_way_round_a_switch(book):
    sovereign(book)
    changes = {"grade": "AAA", **own_methodology(book)}
    with refused(book, "exception-needs-reason"):
        book.requiring_reasons().record.correct("state", 1, reason="A typo.", changes=changes)

    assert kinds(book.record.correct("state", 1, reason="A typo.", changes=changes)) == [
        "methodology_switch"
    ]
    book.record.correct("state", 2, reason="It asked.", changes={"solicited": True})

    assert len(listed(book, "methodology_switch")) == 1
    assert [each.count for each in book.impact.deviations("raex-sovereign").quarters] == [1]


def test_voiding_a_switch_that_a_later_decision_carries_on_is_one_itself(book):
    sovereign(book)
    book.actions.affirm("state", **own_methodology(book), **WHY)
    book.actions.revise("state", "AAA", **WHY)

    book.record.correct("state", 2, reason="Never decided.")

    assert listed(book, None) == [("state.raex", "Never decided.")]


def test_backdating_or_voiding_is_no_way_to_put_foreign_above_national(book):
    options = {"scale": "raex", "on": day(-3), **own_methodology(book)}
    rated(book, "state", "sovereign", "BB", **options)
    book.actions.assign("state", "BBB", currency="national", **options, **WHY)
    book.actions.revise("state.raex.national", "A", on=day(-2), **WHY)
    book.actions.revise("state.raex", "A", **WHY)

    voided = book.record.correct("state.raex.national", 2, reason="Never decided.")
    backdated = book.actions.revise("state.raex.national", "BB", on=day(-1), **WHY)

    assert kinds(voided) == kinds(backdated) == ["foreign_above_national"]
