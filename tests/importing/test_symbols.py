"""Which rating and scale each row belongs to, and what it does there."""

import pytest

from ratingbook.domain.errors import InvalidInput
from tests.given import WHY, actions
from tests.reports.given import told

FILING = "rating_agency_name,obligor_identifier,rating_action_date,rating,rating_action_classification,rating_type"  # noqa: E501
YEAR = {"start": "2019-12-31", "years": [1]}


@pytest.fixture
def db(file_db):
    return file_db


def standing(book, fields="subject scale status grade"):
    return told(book.ratings.list().items, fields)


def test_short_term_ratings_share_no_history_and_no_matrix_with_long_term_ones(book, load):
    rows = """
        Fitch,1,2018-02-05,B,NW,Long Term Issuer Default Rating
        Fitch,1,2018-02-05,B,NW,Short Term Issuer Default Rating
        Fitch,2,2018-02-05,B,NW,Short Term Issuer Default Rating
        Fitch,1,2020-05-11,C,DG,Short Term Issuer Default Rating
    """
    load(rows, FILING)

    assert standing(book, "subject term grade") == ["1 short C", "1 long B", "2 short B"]
    [long] = book.reports.transitions(**YEAR).matrices
    assert (told(long.rows, "grade cohort"), long.not_in_cohort["other_scale"]) == (["B 1"], 2)
    [short] = book.reports.transitions(scale="fitch-short", **YEAR).matrices
    assert short.rows[0].to == {"B": 1, "C": 1}


@pytest.mark.parametrize(
    ("column", "long", "short"),
    [("term", "long", "short"), ("Tenor", "LT", "ST"), ("rating type", "LT IDR", "ST IDR")],
)
def test_a_withdrawal_ends_the_rating_of_its_own_term(book, load, column, long, short):
    rows = f"a,2021-06-01,B,{short}\na,2021-06-01,B,{long}\na,2022-01-05,WD,{short}"
    load(rows, f"subject,date,grade,{column}")
    assert standing(book, "term status") == ["short withdrawn", "long active"]


def test_without_a_term_the_symbols_tell_and_an_unclear_withdrawal_is_a_finding(book, load):
    rows = "a,2021-06-01,BBB-\na,2021-06-01,F3\na,2022-01-05,BB+\na,2022-01-05,B\na,2022-02-05,WD"
    report = load(rows, agency="Fitch")
    assert standing(book) == ["a fitch active BB+", "a fitch-short withdrawn B"]
    assert [*report.findings.by_kind] == ["interpreted"]


@pytest.mark.parametrize(
    ("agency", "first", "second", "scale"),
    [
        ("S&P", "A-1+", "A-2", "sp-short"),
        ("Moody's", "P-1", "NP", "moodys-short"),
        ("DBRS", "R-1 (high)", "R-1 (middle)", "dbrs-short"),
        ("CRISIL", "CRISIL A1+", "A2", "india-short"),
    ],
)
def test_a_short_term_rating_is_acted_on_like_any_other(book, load, agency, first, second, scale):
    load(f"a,2026-01-10,{first}", agency=agency)
    rating = book.actions.revise("a", second, **WHY)
    assert (rating.scale, rating.term) == (scale, "short")
    assert book.ratings.history("a").items[-1].change == "downgrade"


def test_a_books_own_scale_keeps_its_words_and_its_symbols(book, load):
    book.agency.add_scale("house", name="House", grades=["Pass", "Watch", "P-1"])
    load("a,2026-01-10,Pass\na,2026-02-10,Watch\nb,2026-01-10,P-1")
    assert standing(book, "scale grade watch") == ["house Watch -", "house P-1 -"]


def test_structured_expected_and_former_symbols_are_ranked(book, load):
    pairs = ["AAAsf BBsf", "CCCsf Dsf", "BBB(EXP) BBB", "CC DDD", "A PIF", "AA AAsf"]
    rows = (
        f"{n},{y}-06-01,{g}" for n, p in enumerate(pairs) for y, g in enumerate(p.split(), 2019)
    )
    load("\n".join(rows), agency="Fitch")

    moves = ["revise", "default", "finalize", "default", "withdraw", "affirm"]
    assert [actions(book, str(n))[-1] for n in range(6)] == moves
    [matrix] = book.reports.transitions(**YEAR).matrices
    assert [sum(getattr(r, n) for r in matrix.rows) for n in ("cohort", "default", "paid_off")] == [
        6,
        2,
        1,
    ]


def test_letters_under_moodys_name_go_on_the_scale_that_fits_them(book, load):
    report = load("a,2026-01-10,AAA\na,2026-02-10,AA\nb,2026-01-10,BBB", agency="Moody's")
    assert standing(book, "scale grade") == ["long-term AA", "long-term BBB"]
    assert [*report.findings.by_kind] == ["other_scale"]


def test_a_row_without_a_grade_keeps_the_last_from_the_file_or_the_book(book, load):
    rows = "a,2026-01-10,Baa1 (Stable)\na,2026-02-10,(Negative)"
    load(rows)
    assert load(rows).imported == 0
    load("a,2026-03-10,(Under Review)")

    assert actions(book, "a") == ["assign", "outlook", "watch"]
    assert standing(book, "grade outlook") == ["Baa1 negative"]
    with pytest.raises(InvalidInput, match=r"line 2: .* no grade to keep"):
        load("b,2026-03-10,(Positive)\nc,2026-03-10,A")
    report = load("b,2026-03-10,(Positive)\nc,2026-03-10,A", skip_bad_rows=True)
    assert (report.rows, report.imported, report.rejected) == (2, 1, 1)


@pytest.mark.parametrize("column", ["action", "status"])
@pytest.mark.parametrize("last", ["BB,Withdrawn", "BB,Reaffirmed and Withdrawn", ",Отозван"])
def test_in_a_plain_table_a_withdrawal_wins_over_the_grade_beside_it(book, load, column, last):
    report = load(f"a,2026-01-10,BB,\na,2026-02-10,{last}", f"subject,date,grade,{column}")
    assert (standing(book, "status grade"), len(report.findings)) == (["withdrawn BB"], 0)


def test_a_grade_that_is_lost_beside_a_withdrawal_is_a_finding(load):
    report = load("a,2026-01-10,BB,\na,2026-02-10,B,Withdrawn", "subject,date,grade,action")
    assert [*report.findings.by_kind] == ["code_contradicts_grade"]


def test_in_a_filing_a_live_grade_wins_over_its_class(book, load):
    load("X,1,2019-01-10,A,WO,LT\nX,2,2019-01-10,A,NW,LT\nX,2,2020-01-10,WR,WD,LT", FILING)
    assert standing(book, "status withdrawal_reason") == ["active -", "withdrawn defaulted"]
