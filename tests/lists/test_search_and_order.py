import pytest

from ratingbook.domain.errors import InvalidInput
from tests.clock import day
from tests.given import WHY, rated

NAMES = {
    "becton": "Beckon, Dickens and Company",
    "alfa": "АО «ОМЕГА-БАНК»",
    "phone": "QT&Z Inc.",
    "quartz": "Quartz Société Générale",
}


@pytest.fixture
def named(book):
    for id, name in NAMES.items():
        book.subjects.register_entity(id, name=name, kind="bank")
        book.actions.assign(id, "A(RU)", on=day(-400), **WHY)
    return book


def test_search_forgives_punctuation_case_accents_and_word_order(named):
    for search, found in {
        "Beckon Dickens": ["becton"],
        "dickens,BECKON": ["becton"],
        "Омега банк": ["alfa"],
        "банк-омега": ["alfa"],
        "qt&z": ["phone"],
        "QTZ inc": ["phone"],
        "societe generale": ["quartz"],
        "Beckon Quartz": [],
        "%": [],
    }.items():
        assert [each.id for each in named.subjects.list(search=search).items] == found, search
        assert [each.subject for each in named.ratings.list(search=search).items] == found, search
        assert [each.subject for each in named.deadlines.due(search=search).items] == found, search
        assert named.subjects.count(search=search) == len(found)
        assert named.deadlines.count(search=search)["review"] == len(found)


def test_a_bond_is_found_by_words_of_its_own_name_and_its_issuers(named):
    named.subjects.register_issue("notes", name="SR NOTES", issuer="becton")
    named.actions.assign("notes", "A(RU)", on=day(-400), **WHY)
    assert [each.subject for each in named.ratings.list(search="notes beckon").items] == ["notes"]
    assert [each.subject for each in named.deadlines.due(search="notes beckon").items] == ["notes"]


def test_ratings_sort_by_rank_and_by_name_with_bonds_after_their_issuer(named):
    named.subjects.register_issue("notes", name="A NOTE", issuer="phone")
    named.actions.assign("notes", "AAA(RU)", **WHY)
    named.actions.revise("phone", "A+(RU)", **WHY)
    named.actions.revise("alfa", "BBB(RU)", **WHY)

    def order(sort, **more):
        return [each.subject for each in named.ratings.sorted_by(sort, **more)]

    assert order("name") == ["becton", "phone", "notes", "quartz", "alfa"]
    assert order("grade") == ["notes", "phone", "becton", "quartz", "alfa"]
    assert order("-grade", offset=1, limit=2) == ["becton", "quartz"]
    assert [each.id for each in named.subjects.sorted_by("-issuer", limit=1)] == ["notes"]
    with pytest.raises(InvalidInput, match="Sort by one of name, grade"):
        order("colour")


def test_each_cell_of_a_matrix_has_as_many_ratings_as_it_counts(book):
    for id in ("stays", "too", "falls", "defaults", "repaid"):
        rated(book, id, on=day(-500))
    rated(book, "hidden", on=day(-500), estimate=True)
    book.actions.revise("falls", "BB(RU)", on=day(-100), **WHY)
    book.actions.default("defaults", on=day(-100), **WHY)
    book.actions.withdraw("repaid", "repaid", on=day(-100), **WHY)
    (matrix,) = book.reports.transitions(years=[1]).matrices
    (row,) = matrix.rows
    window = {"scale": "acra-national", "start": matrix.start, "end": matrix.end}

    assert len(book.reports.cohort(**window, grade=row.grade)) == row.cohort == 5
    for outcome, count in {**row.to, "default": row.default, "paid_off": row.paid_off}.items():
        assert len(book.reports.cohort(**window, grade=row.grade, outcome=outcome)) == count
    (fallen,) = book.reports.cohort(**window, outcome="BB(RU)")
    assert (fallen.subject_name, fallen.grade) == ("Invented falls", "A(RU)")
