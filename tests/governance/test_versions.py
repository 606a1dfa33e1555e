import pytest

from ratingbook.domain.errors import InvalidInput, NotFound
from tests.clock import day
from tests.given import SUBORDINATED, WHY, adopt, bond, due, entity, rated, refused

REASON = {"reason": "New evidence."}
HARSHER = {"banks": {"subordinated": {"indicated": -4}}}  # the published table says -3


def test_a_version_is_in_force_from_its_adoption_and_each_decision_keeps_its_own(book):
    rated(book, on=day(-30))
    adopt(book, on=day(-10), parameters=HARSHER)

    bond(book, grade="BBB(RU)", inputs=SUBORDINATED, on=day(-11))
    book.actions.revise("bond", "BBB-(RU)", on=day(-10), **WHY)

    assert [i.methodology_version for i in book.ratings.history("bond").items] == ["published", "2"]
    assert book.ratings.explain("bond", as_of=day(-11)).basis.calculation.indicated == "BBB(RU)"
    assert book.methodologies.get("acra-issue", as_of=day(-11)).version == "published"


def test_a_proposal_changes_nothing_until_it_is_adopted_but_can_be_tried_and_compared(book):
    book.methodologies.propose("acra-issue", "2", material=True, parameters=HARSHER, **REASON)
    inputs = SUBORDINATED | {"issuer": {"sector": "bank", "rating": "A(RU)"}}

    assert book.calculations.calculate("acra-issue", inputs).indicated == "BBB(RU)"
    assert book.calculations.calculate("acra-issue", inputs, version="2").indicated == "BBB-(RU)"
    differences = book.methodologies.compare("acra-issue", "published", "2")
    assert differences
    assert all("subordinated" in each.path for each in differences)


def test_a_later_version_builds_on_the_adopted_one_and_leaves_it_unchanged(book):
    book.methodologies.propose("acra-issue", "3", material=False, **REASON)
    adopt(book, parameters=HARSHER)
    second = book.methodologies.parameters("acra-issue", "2")

    book.methodologies.adopt("acra-issue", "3")

    assert book.methodologies.parameters("acra-issue") == second
    assert book.methodologies.parameters("acra-issue", "published") != second


def test_parameters_are_validated_when_they_are_proposed(book):
    with pytest.raises(InvalidInput, match="not a known key"):
        book.methodologies.propose(
            "acra-ifi", "2", material=True, parameters={"wieghts": {}}, **REASON
        )

    assert len(book.methodologies.get("acra-ifi").versions) == 1


def test_a_version_is_decided_once_and_in_date_order(book):
    adopt(book, on=day(-5))
    book.methodologies.propose("acra-issue", "3", material=False, on=day(-9), **REASON)
    with refused(book, "id-taken"):
        book.methodologies.propose("acra-issue", "2", material=False, **REASON)
    for too_early in (day(-10), day(-6)):
        with refused(book, "in-date-order"):
            book.methodologies.adopt("acra-issue", "3", on=too_early)
    with refused(book, "not-in-future"):
        book.methodologies.adopt("acra-issue", "3", on=day(1))

    assert book.methodologies.abandon("acra-issue", "3", **REASON).status == "abandoned"

    for version in ("published", "2", "3"):
        with refused(book, "still-proposed"):
            book.methodologies.adopt("acra-issue", version)
    with pytest.raises(NotFound, match="no version 4"):
        book.methodologies.adopt("acra-issue", "4")


@pytest.mark.parametrize(
    ("proposed", "last_day", "next_day"),
    [
        ("2026-01-11", "2026-02-11", "2026-02-12"),
        ("2026-01-31", "2026-02-28", "2026-03-01"),
        ("2024-01-31", "2024-02-29", "2024-03-01"),
    ],
)
def test_a_material_raex_change_waits_out_its_month_of_consultation(
    book, proposed, last_day, next_day
):
    book.methodologies.propose("raex-corporate", "2", material=True, on=proposed, **REASON)
    book.methodologies.comment(
        "raex-corporate", "2", author="An investor", text="Good.", on=last_day
    )

    with refused(book, "consultation"):
        book.methodologies.adopt("raex-corporate", "2", on=last_day)

    assert book.methodologies.adopt("raex-corporate", "2", on=next_day).in_force
    assert book.methodologies.get("raex-corporate").notices[-1].comments[0].text == "Good."


def test_an_immaterial_change_needs_no_consultation_and_opens_nothing(book):
    assert adopt(book, "raex-sovereign", material=False).status == "adopted"
    assert due(book, "notice") == []


def test_an_agencys_own_methodology_has_no_calculator_and_is_governed_alike(book):
    book.methodologies.register("banks", title="Banks", on=day(-50))
    book.actions.assign(entity(book), "A(RU)", methodology="banks", on=day(-40), **WHY)
    with refused(book, "id-taken"):
        book.methodologies.register("acra-ifi", title="Mine")
    with pytest.raises(InvalidInput, match="no calculator"):
        book.methodologies.propose("banks", "2", material=True, parameters={"a": 1}, **REASON)

    assert adopt(book, "banks").under_observation == 1

    with refused(book, "one-assessment-per-change"):
        book.actions.assess("bank", needs_review=False, **WHY)
    assert book.actions.affirm("bank", **WHY).methodology_version == "2"
    assert due(book, "methodology_change") == []


@pytest.mark.parametrize("adopted_since", [False, True])
@pytest.mark.parametrize(("proposed", "baseline"), [(-30, "published"), (-5, "2")])
def test_as_of_a_past_date_a_proposal_is_not_charged_with_another_versions_changes(
    book, proposed, baseline, adopted_since
):
    rated(book, on=day(-90))
    bond(book, grade="BBB(RU)", inputs=SUBORDINATED, on=day(-90))
    book.methodologies.propose("acra-issue", "wording", material=False, on=day(proposed), **REASON)
    adopt(book, on=day(-10), parameters=HARSHER)
    if adopted_since:
        book.methodologies.adopt("acra-issue", "wording")

    for retrospective in (False, True):
        analysis = book.impact.analysis(
            "acra-issue", "wording", retrospective=retrospective, as_of=day(-20)
        )
        assert (analysis.baseline, analysis.outcomes) == (baseline, {"unchanged": 1})
    assert book.methodologies.compare("acra-issue", baseline, "wording", as_of=day(-20)) == []
