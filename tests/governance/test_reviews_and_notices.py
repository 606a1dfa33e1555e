import pytest

from ratingbook.interfaces import open_history
from tests.clock import TODAY, day
from tests.given import WHY, adopt, bond, due, rated, refused

REASON = {"reason": "As found."}


def review(book, **times):
    return due(book, "methodology_review", **times)


def recipients(book, **times):
    return sorted(
        item.notice.partition("-")[2] for item in book.deadlines.due(kind="notice", **times).items
    )


def test_a_built_in_methodology_is_reviewed_a_year_after_its_first_action_review_or_adoption(book):
    rated(book, on="2024-01-01")
    assert review(book) == []

    bond(book, on="2024-02-29")
    book.methodologies.review("acra-issue", on="2025-03-05", **REASON)
    adopt(book, on="2025-08-31")
    adopt(book, version="3", on="2025-10-01", material=False)

    assert review(book, as_of="2024-02-28") == []
    assert review(book, as_of="2025-02-28") == [("acra-issue", "2025-02-28", False)]
    assert review(book, as_of="2025-03-01") == [("acra-issue", "2025-02-28", True)]
    assert review(book, as_of="2025-03-05") == [("acra-issue", "2026-03-05", False)]
    assert review(book) == [("acra-issue", "2026-08-31", False)]


def test_the_fourth_deviation_of_a_quarter_makes_the_review_due_at_once(book, clock):
    rated(book, on="2026-01-01")
    deviating = {"grade": "B(RU)", "deviation": "Weak covenants."}
    bond(book, "march", on="2026-03-31", **deviating)
    for number in range(3):
        bond(book, f"april{number}", on="2026-04-01", estimate=number == 0, **deviating)
    assert review(book) == [("acra-issue", "2027-03-31", False)]

    book.actions.affirm("march", deviation="Still weak.", **WHY)

    assert review(book) == [("acra-issue", str(TODAY), False)]
    assert review(book, as_of=day(1)) == [("acra-issue", str(TODAY), True)]
    book.record.correct("april1", 1, reason="Never decided.")
    assert review(book) == [("acra-issue", str(TODAY), False)]


def test_voiding_a_deviation_opens_no_review(book, clock):
    rated(book)
    deviating = {"grade": "B(RU)", "deviation": "Weak covenants."}
    for number in range(4):
        bond(book, f"early{number}", **deviating)
    book.methodologies.review("acra-issue", **REASON)
    clock.advance(days=1)
    bond(book, "fifth", **deviating)

    book.record.correct("early0", 1, reason="Never decided.")
    book.record.correct("early3", 1, reason="A slip.", changes={"solicited": True})

    assert review(book) == [("acra-issue", str(day(365)), False)]


@pytest.mark.parametrize("material", [False, True])
def test_no_adoption_ends_a_review_that_is_due_at_once(book, material):
    book.methodologies.request_review("acra-ifi", ground="breach_of_law", on=day(-3), **REASON)

    adopt(book, "acra-ifi", material=material)

    assert review(book) == [("acra-ifi", str(day(-3)), True)]


@pytest.mark.parametrize("ground", ["monitoring_finding", "breach_of_law", "compliance_request"])
def test_each_ground_makes_the_review_due_at_once_until_it_is_done(book, ground):
    compliance = book.acting_as("compliance-1", "compliance")
    compliance.methodologies.request_review("acra-ifi", ground=ground, on=day(-3), **REASON)
    compliance.methodologies.request_review("acra-ifi", ground=ground, on=day(-1), **REASON)
    assert review(book) == [("acra-ifi", str(day(-3)), True)]
    assert book.deadlines.sweep().flagged == 1

    assert book.methodologies.review("acra-ifi", **REASON).review_due == day(365)


@pytest.mark.parametrize(
    ("methodology", "on_proposal", "on_adoption", "on_error"),
    [
        ("acra-issue", ["public", "regulator"], [], ["regulator"]),
        ("acra-ifi", ["public"], [], []),
        (
            "raex-sovereign",
            ["public", "regulator"],
            ["public", "regulator"],
            ["rated_entities", "regulator"],
        ),
        (
            "raex-corporate",
            ["public", "regulator"],
            ["public", "regulator"],
            ["rated_entities", "regulator"],
        ),
    ],
)
def test_each_methodology_owes_its_own_notices(
    book, methodology, on_proposal, on_adoption, on_error
):
    adopt(book, methodology, proposed_on=day(-60), on=day(-20))
    book.methodologies.report_error(methodology, on=day(-10), **REASON)

    assert recipients(book, as_of=day(-21)) == on_proposal
    assert recipients(book, as_of=day(-20)) == sorted(on_proposal + on_adoption)
    assert recipients(book) == sorted(on_proposal + on_adoption + on_error)
    assert review(book) == [(methodology, str(day(-10)), True)]


def test_an_error_that_affected_ratings_lists_them_and_is_owed_to_the_public(book):
    rated(book)

    [notice] = book.methodologies.report_error("acra-ifi", ratings=["bank"], **REASON).notices

    assert (notice.recipient, notice.ratings) == ("public", ["bank.acra-national"])


def test_a_notice_is_due_on_the_day_that_opens_it_until_it_is_sent(book):
    book.methodologies.propose("acra-ifi", "2", material=True, on=day(-2), **REASON)
    with refused(book, "in-date-order"):
        book.methodologies.record_notice_sent("acra-ifi", "1-public", on=day(-3))

    book.methodologies.record_notice_sent("acra-ifi", "1-public")

    assert due(book, "notice", as_of=day(-2)) == [("acra-ifi/1-public", str(day(-2)), False)]
    assert due(book, "notice", as_of=day(-1)) == [("acra-ifi/1-public", str(day(-2)), True)]
    assert due(book, "notice") == []
    with refused(book, "notice-sent-once"):
        book.methodologies.record_notice_sent("acra-ifi", "1-public")


def test_a_notice_to_the_public_names_no_credit_estimate(book):
    inputs = book.calculations.example("raex-corporate")
    under = {"methodology": "raex-corporate", "inputs": inputs, "deviation": "Weak governance."}
    rated(book, "open", "nonfinancial", "BBB", on=day(-90), **under)
    rated(book, "private", "nonfinancial", "BBB", on=day(-90), estimate=True, **under)
    rated(book, "recent", "nonfinancial", "BBB", on=day(-1), estimate=True, **under)
    adopt(book, "raex-corporate", proposed_on=day(-60), on=day(-2))
    book.methodologies.report_error("raex-corporate", ratings=["open", "private"], **REASON)

    listed = {n.id: n.ratings for n in book.methodologies.get("raex-corporate").notices}

    assert listed["2-public"] == listed["3-public"] == ["open.raex"]
    assert listed["2-regulator"] == ["open.raex", "private.raex", "recent.raex"]
    sent = book.methodologies.record_notice_sent("raex-corporate", "2-public")
    assert sent.ratings == ["open.raex"]


def test_an_agencys_own_methodology_is_governed_from_its_registration(book, tmp_path):
    methodologies = book.methodologies
    methodologies.register("banks", title="Banks", on=day(-5))
    history = tmp_path / "history.csv"
    history.write_text("subject,date,grade\nbank,2019-01-10,BBB(RU)\n", encoding="utf-8")

    book.imports.load(open_history(history), methodology="banks")

    assert review(book) == [("banks", str(day(360)), False)]
    too_early = {"on": day(-6), **REASON}
    with refused(book, "in-date-order"):
        methodologies.propose("banks", "2", material=True, **too_early)
    with refused(book, "in-date-order"):
        methodologies.review("banks", **too_early)
    with refused(book, "in-date-order"):
        methodologies.request_review("banks", ground="breach_of_law", **too_early)
    with refused(book, "in-date-order"):
        methodologies.report_error("banks", **too_early)


def test_a_review_does_not_answer_what_was_entered_after_it(book):
    book.methodologies.review("acra-ifi", on=day(-1), **REASON)

    book.methodologies.report_error("acra-ifi", on=day(-2), **REASON)

    assert review(book) == [("acra-ifi", str(day(-1)), True)]
