from datetime import date

import pytest

from ratingbook.application.impact.tables import deviations_table
from ratingbook.domain.errors import InvalidInput, NotFound
from tests.clock import day
from tests.given import WHY, rated
from tests.impact.given import bond


@pytest.fixture
def book(book):
    rated(book)
    bond(book, "in-range", "BBB(RU)")
    return book


def counts(book, *methodology, **query):
    return {q.quarter: q.count for q in book.impact.deviations(*methodology, **query).quarters}


def test_a_deviation_is_listed_with_its_range_and_reason(book):
    bond(book, "junior", "BBB+(RU)", deviation="Coupons are in escrow.")
    [quarter] = book.impact.deviations().quarters
    [deviation] = quarter.deviations
    assert (quarter.methodology, quarter.quarter, quarter.count) == ("acra-issue", "2026-Q2", 1)
    assert (deviation.symbol, deviation.indicated) == ("BBB+(RU)", "BBB(RU)")
    assert (deviation.action, deviation.reason) == ("assign", "Coupons are in escrow.")


def test_a_quarter_ends_on_its_last_day_and_its_fourth_deviation_forces_a_review(book, clock):
    clock.set("2026-06-30")
    bond(book, "junior", "BBB+(RU)", deviation="Escrow.")
    for on in ("2026-06-30", "2026-07-01"):
        clock.set(on)
        for _ in range(3):
            book.actions.affirm("junior", deviation="Escrow.", **WHY)
    quarters = book.impact.deviations("acra-issue").quarters
    assert [(q.count, q.forces_review) for q in quarters] == [(4, True), (3, False)]
    assert counts(book, quarter="2026q3") == {"2026-Q3": 3}
    assert counts(book, as_of=date(2026, 6, 30)) == {"2026-Q2": 4}
    assert counts(book, "acra-ifi") == {}


def test_an_estimates_deviation_is_counted_and_never_shown(book):
    bond(book, "secret", "BBB+(RU)", estimate=True, deviation="A secret reason.")
    register = book.impact.deviations()
    assert [(q.count, q.unpublished) for q in register.quarters] == [(1, 1)]
    [row] = deviations_table(register).rows
    assert [cell for cell in row if cell] == ["acra-issue", "2026-Q2", 1, 1]
    assert "secret" not in register.model_dump_json()


def test_an_estimate_stays_hidden_after_its_subject_gets_a_public_rating(book):
    bond(book, "junior", "BBB+(RU)", estimate=True, deviation="A secret reason.")
    book.actions.withdraw("junior", "other", **WHY)
    book.actions.assign("junior", "BBB(RU)", **WHY)
    [quarter] = book.impact.deviations().quarters
    assert (quarter.count, quarter.deviations) == (1, [])


def test_a_voided_deviation_counts_only_as_known_before_the_correction(book, clock):
    wrong = bond(book, "junior", "BBB+(RU)", deviation="Escrow.")
    clock.set(day(1))
    book.record.correct("junior", wrong.version, reason="Never decided.")
    assert counts(book) == {}
    assert counts(book, known_at=day(0)) == {"2026-Q2": 1}


def test_a_wrong_quarter_or_methodology_is_an_error_and_not_an_empty_register(book):
    with pytest.raises(InvalidInput, match="such as 2026-Q1"):
        book.impact.deviations(quarter="2026-Q5")
    with pytest.raises(NotFound, match="Did you mean acra-issue"):
        book.impact.deviations("acra-isue")
