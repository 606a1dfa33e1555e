import re

import pytest

from ratingbook.domain.errors import InvalidInput, NotFound
from tests.clock import day
from tests.given import WHY, entity, issue, rated, refused

LEI, ISIN = "00000000INVENTED0068", "XS0000000009"


def test_a_rating_is_named_by_its_subjects_id_lei_or_isin(book):
    entity(book, lei=LEI.lower())
    issue(book, issuer=LEI, isin=ISIN)
    book.actions.assign(LEI, "A(RU)", **WHY)
    book.actions.assign("xs 0000 0000 09", "B(RU)", **WHY)

    assert book.ratings.get(LEI).id == "bank.acra-national"
    assert book.ratings.get(ISIN).id == "bond.acra-national"
    assert [rating.subject for rating in book.ratings.list(issuer=LEI).items] == ["bond"]


def test_check_digits_are_verified(book):
    with pytest.raises(InvalidInput, match="lei: is not a valid LEI"):
        entity(book, lei=LEI[:-1] + "9")
    with pytest.raises(InvalidInput, match="isin: is not a valid ISIN"):
        issue(book, issuer=entity(book), isin=ISIN[:-1] + "8")


def test_entities_and_issues_share_ids_and_an_issuer_is_a_registered_entity(book):
    issue(book, issuer=entity(book))
    with refused(book, "id-taken"):
        entity(book, "bond")
    with pytest.raises(NotFound, match="Did you mean bank"):
        issue(book, "other", guarantor="bamk")
    with pytest.raises(InvalidInput, match="bond is an issue"):
        issue(book, "other", issuer="bond")


def test_any_subject_id_gives_a_distinct_rating_id_that_is_safe_in_a_url(book):
    subjects = ["a/b", "a b", "a.b", "..", "Банк «Север»", "100%_'; --", "a"]

    ids = [rated(book, subject).id for subject in subjects]

    assert len(set(ids)) == len(subjects)
    assert all(re.fullmatch(r"\w[\w.~-]*", id, re.ASCII) for id in ids)
    assert [book.ratings.get(id).subject for id in ids] == subjects
    assert [each.subject for each in book.ratings.list(search="%_").items] == ["100%_'; --"]
    assert book.ratings.count(search="СЕВЕР") == 1


@pytest.mark.parametrize(
    ("typed", "scale", "symbol"),
    [
        ("BBВ-(RU)", "acra-national", "BBB-(RU)"),
        ("еA(RU)", "acra-national", "eA(RU)"),
        ("A–(RU)", "acra-national", "A-(RU)"),
        ("BB (RU)", "acra-national", "BB(RU)"),
        ("aaa(RU.SF)", "acra-national-sf", "AAA(ru.sf)"),
        ("Aaa", "moodys", "Aaa"),
        ("bbb(HIGH)", "dbrs", "BBB (high)"),
        ("BBB", "acra-international", "BBB"),
    ],
)
def test_a_grade_is_read_as_people_type_it(book, typed, scale, symbol):
    rating = book.actions.assign(issue(book, issuer=entity(book)), typed, **WHY)

    assert (rating.scale, rating.symbol) == (scale, symbol)


@pytest.mark.parametrize(
    ("typed", "nearest"), [("AAA-(RU)", "AAA(RU), AA+(RU)"), ("CC+(RU)", "CCC(RU), CC(RU)")]
)
def test_a_grade_that_does_not_exist_is_refused_with_the_nearest_real_ones(book, typed, nearest):
    entity(book)
    with refused(book, "grade-on-scale") as caught:
        book.actions.assign("bank", typed, **WHY)

    assert nearest in caught.value.remedy


def test_an_agency_adds_a_scale_of_its_own(book):
    book.agency.add_scale("stars", name="Stars", grades=["S3", "S2", "S1"], default_grades=["S0"])
    with refused(book, "id-taken"):
        book.agency.add_scale("stars", name="Again", grades=["X", "Y"])
    with pytest.raises(InvalidInput, match="NR"):
        book.agency.add_scale("bad", name="Bad", grades=["X", "NR"])

    assert rated(book, grade="s2", on=day(-1)).scale == "stars"
    assert book.actions.default("bank", **WHY).grade == "S0"
    assert book.ratings.history("bank").items[-1].change == "downgrade"
    assert book.record.verify().ok
