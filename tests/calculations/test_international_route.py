"""Section 9 of acra-issue starts from the book's international ratings. The table is invented."""

import pytest

from tests.given import WHY, entity, issue, refused

TABLE = {"BBB": {"BBB": "AAA(RU)", "BB+": "AA(RU)", "BB": "A(RU)"}}


@pytest.fixture
def mapping(book):
    parameters = {"international_mapping": TABLE}
    book.methodologies.propose(
        "acra-issue", "mapped", reason="Our tables.", material=False, parameters=parameters
    )
    book.methodologies.adopt("acra-issue", "mapped")
    issue(book, issuer=entity(book))


def mapped(**grades):
    international = {"sovereign_rating": "BBB", **grades}
    return {"instrument": {"class": "senior_unsecured"}, "international": international}


def indicate(book, **grades):
    inputs = mapped(**grades)
    return book.calculations.indicate(subject="bond", methodology="acra-issue", inputs=inputs)


def test_the_issuers_international_rating_comes_from_the_book(book, mapping):
    book.actions.assign("bank", "BB+", scale="acra-international", **WHY)

    basis = indicate(book)

    assert basis.calculation.indicated == "AA(RU)"
    assert "international.issuer_rating" in basis.from_book
    assert [source.rating for source in basis.rests_on] == ["bank.acra-international"]
    with refused(book, "inputs-agree-with-book"):
        indicate(book, issuer_rating="BBB")


def test_the_issues_own_international_rating_comes_first(book, mapping):
    book.actions.assign("bank", "BB+", scale="acra-international", **WHY)
    book.actions.assign("bond", "BB", scale="acra-international", **WHY)

    assert indicate(book).calculation.indicated == "A(RU)"


def test_a_rating_that_the_book_lacks_is_typed_and_marked_so(book, mapping):
    basis = indicate(book, issuer_rating="BBB")

    assert basis.calculation.indicated == "AAA(RU)"
    assert basis.by_hand == ("international.sovereign_rating", "international.issuer_rating")
