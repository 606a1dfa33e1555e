from tests.given import WHY, adopt, bond, entity, rated, rated_issue
from tests.reports.given import told

FIELDS = "subject_name status symbol withdrawn_on withdrawal_reason"


def test_nothing_is_published_from_a_time_when_a_rating_was_an_estimate(book):
    rated(book, grade="CC(RU)", estimate=True, on="2026-01-01")
    book.actions.withdraw("bank", reason="other", on="2026-02-01", **WHY)
    book.actions.assign("bank", "A(RU)", on="2026-03-01", **WHY)
    book.actions.withdraw("bank", reason="contract_ended", on="2026-04-01", **WHY)
    book.actions.assign("bank", "C(RU)", estimate=True, on="2026-05-01", **WHY)
    rated(book, "private", estimate=True)
    report = book.reports.public_ratings
    assert [*report(as_of="2026-01-31"), *report(as_of="2026-02-28")] == []
    assert told(report(as_of="2026-03-01"), FIELDS) == ["Invented bank active A(RU) - -"]
    assert told(report(), FIELDS) == ["Invented bank withdrawn A(RU) 2026-04-01 contract_ended"]
    assert told(book.reports.public_history(), "on grade") == ["2026-03-01 A(RU)", "2026-04-01 WR"]


def test_an_expected_rating_is_listed_as_withdrawn_from_day_181(book):
    rated_issue(book, issuer=entity(book), expected=True, on="2025-01-01")
    report = book.reports.public_ratings
    assert told(report(as_of="2025-06-30", status="expected"), "symbol") == ["eA(RU)"]
    assert [*report(as_of="2025-07-01", status="expected"), *report(scale="raex")] == []
    unswept = [*report(as_of="2025-07-01", status="withdrawn")]
    assert told(unswept, FIELDS) == ["Invented bond withdrawn eA(RU) 2025-07-01 expired"]
    book.deadlines.sweep()
    assert [*report()] == unswept


def test_a_deviation_is_disclosed_until_the_next_decision(book):
    rated(book, on="2026-01-01")
    bond(book, grade="B(RU)", deviation="A weak covenant.", on="2026-01-01")
    book.actions.watch(
        "bond", direction="positive", decision_by="2026-03-15", on="2026-02-01", **WHY
    )
    before = book.now()
    book.actions.revise("bond", "A(RU)", on="2026-03-01", **WHY)
    report = book.reports.public_ratings
    assert told(report(), "watch deviation") == ["- -", "- -"]
    assert told(report(known_at=before), "watch deviation") == ["- -", "positive A weak covenant."]


def test_an_assessment_is_internal_and_is_not_the_last_action(book):
    rated(book, on="2026-01-10")
    bond(book, on="2026-01-10")
    adopt(book)
    book.actions.assess("bond", needs_review=False, **WHY)

    assert {str(each.last_action_on) for each in book.reports.public_ratings()} == {"2026-01-10"}
