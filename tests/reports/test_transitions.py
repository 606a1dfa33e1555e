from decimal import Decimal

import pytest

from ratingbook.domain.errors import InvalidInput, NotFound
from tests.given import WHY, entity, rated, rated_issue
from tests.reports.given import imported, told

YEAR = {"start": "2020-12-31", "years": 1}


def outcomes(book, **query):
    """The cells of one matrix that are not nought."""
    table = book.reports.transitions(**(YEAR | query)).table()
    rows = (dict(zip(table.columns, row, strict=True)) for row in table.rows)
    return {
        (row["grade"], column): row[column]
        for row in rows
        for column in table.columns[table.columns.index("cohort") + 1 :]
        if row["measure"] == "count" and row[column]
    }


def test_the_window_runs_from_the_end_of_its_first_day_to_the_end_of_its_last(book, tmp_path):
    imported(
        book,
        tmp_path,
        *("a,2020-01-01,AAA", "a,2020-12-31,AA", "a,2021-12-31,A", "a,2022-01-01,D"),
        *("b,2020-12-31,BB", "b,2021-01-01,D"),
        "c,2021-01-01,B",
    )
    assert outcomes(book) == {("AA", "to_A"): 1, ("BB", "default"): 1}


def test_a_default_outranks_a_repayment_which_outranks_a_withdrawal(book):
    stories = {
        "AAA(RU)": ["default", "revise"],
        "AA(RU)": ["default", "repaid"],
        "A(RU)": ["defaulted"],
        "BBB(RU)": ["other", "assign", "default"],
        "BB(RU)": ["other", "assign", "repaid"],
        "B(RU)": ["other", "assign"],
        "CCC(RU)": ["revise"],
    }
    for grade, story in stories.items():
        id, dated = rated(book, grade[:-4], grade=grade, on="2020-06-01").subject, WHY.copy()
        dated["on"] = "2021-06-01"
        for step in story:
            if step in ("revise", "assign"):
                getattr(book.actions, step)(id, "CC(RU)", **dated)
            elif step == "default":
                book.actions.default(id, **dated)
            else:
                book.actions.withdraw(id, reason=step, **dated)
    ends = ["default"] * 4 + ["paid_off", "withdrawn", "to_CC(RU)"]
    assert outcomes(book) == dict.fromkeys(zip(stories, ends, strict=True), 1)


def test_the_cohort_is_one_scales_published_active_ratings_that_are_not_in_default(book):
    early = {"on": "2020-12-01"}
    for id in ("in", "defaulted", "withdrawn"):
        rated(book, id, **early)
    book.actions.default("defaulted", **early, **WHY)
    book.actions.withdraw("withdrawn", reason="other", **early, **WHY)
    rated(book, "estimate", estimate=True, **early)
    rated(book, "abroad", grade="BB", scale="raex", **early)
    rated_issue(book, issuer=entity(book), expected=True, **early)
    assert outcomes(book) == {("A(RU)", "to_A(RU)"): 1}
    assert outcomes(book, scale="raex") == {("BB", "to_BB"): 1}
    assert "The book also has ratings on raex." in book.reports.transitions().notes


def test_provisional_grades_rank_as_final_and_unranked_symbols_stand_apart(book, tmp_path):
    imported(
        book,
        tmp_path,
        *("a,2020-01-01,(P)A2", "a,2021-02-01,(P)A3", "b,2020-01-01,A2", "b,2021-02-01,A3"),
        *("c,2020-01-01,A2", "c,2021-02-01,Q-7", "d,2020-01-01,A2", "d,2020-02-01,Q-7"),
    )
    assert outcomes(book) == {("A2", "to_A3"): 2, ("A2", "unranked"): 1}
    found = book.reports.transitions(**YEAR)
    assert found.matrices[0].left_out == 1
    assert [*found.table().rows][1][4:] == [
        *("percent", "A2", 3),
        *map(Decimal, ["0", "66.67", "0", "0", "0", "33.33"]),
    ]


def test_a_window_that_is_not_over_is_marked_and_counted_so_far(book, tmp_path):
    imported(book, tmp_path, "a,2020-01-01,A", "a,2022-06-01,D", "b,2020-01-01,A")
    found = book.reports.transitions(start="2020-12-31")
    assert [[*map(str, row)] for row in found.default_table().rows] == [
        ["1", "2020-12-31", "2021-12-31", "True", "A", "2", "0", "0.00"],
        ["3", "2020-12-31", "2023-12-31", "True", "A", "2", "1", "50.00"],
        ["10", "2020-12-31", "2030-12-31", "False", "A", "2", "1", "50.00"],
    ]
    assert outcomes(book, years=3, as_of="2022-05-31") == {("A", "to_A"): 2}
    assert outcomes(book, years=None, end="2022-06-01") == {("A", "to_A"): 1, ("A", "default"): 1}
    assert told(book.reports.transitions(as_of="2024-02-29").matrices, "start complete") == [
        "2023-02-28 True",
        "2021-02-28 True",
        "2014-02-28 True",
    ]


def test_a_matrix_can_be_had_as_it_was_known_before_later_entries(book):
    rated(book, on="2020-06-01")
    first = book.now()
    book.actions.default("bank", on="2021-06-01", **WHY)
    second = book.now()
    book.record.correct("bank", 2, reason="It had paid.")
    assert outcomes(book, known_at=second) == {("A(RU)", "default"): 1}
    assert outcomes(book, known_at=first) == outcomes(book) == {("A(RU)", "to_A(RU)"): 1}


def test_a_window_or_a_scale_that_can_give_no_matrix_is_refused(book):
    assert [matrix.rows for matrix in book.reports.transitions().matrices] == [[], [], []]
    for query, words in [
        ({"start": "2026-06-16"}, "earlier start"),
        ({"years": 0}, "1 problem"),
        ({"years": []}, "at least one"),
        ({"years": "one"}, "years"),
        ({"end": "2020-01-01"}, "needs a start"),
        ({"end": "2021-01-01", **YEAR}, "not both"),
        ({"scale": "unranked"}, "no order"),
    ]:
        with pytest.raises(InvalidInput, match=words):
            book.reports.transitions(**query)
    with pytest.raises(NotFound, match="Did you mean moodys"):
        book.reports.transitions(scale="moody")


def test_a_matrix_counts_each_live_rating_that_it_leaves_out(book, tmp_path):
    grades = ["A", "BB", "Q-7", "D", "eA", "F1", "WR"]
    imported(book, tmp_path, *(f"{n},2020-12-01,{grade}" for n, grade in enumerate(grades)))
    found = book.reports.transitions(**YEAR)
    [matrix] = found.matrices
    assert (sum(row.cohort for row in matrix.rows), matrix.left_out) == (2, 1)
    assert matrix.not_in_cohort == {"unranked": 1, "in_default": 1, "expected": 1, "other_scale": 1}
    assert any("1 in default, 1 still expected" in note for note in found.notes)


@pytest.mark.parametrize(
    ("day", "grade", "noted"), [(26, "Ba1", 1), (27, "Ba1", 0), (26, "Baa3", 0)]
)
def test_a_downgrade_behind_a_change_of_type_is_noted(book, tmp_path, day, grade, noted):
    rows = "a,2020-07-15,Baa3,Issuer", "a,2021-05-26,WR,Issuer", f"a,2021-05-{day},{grade},Family"
    report = imported(book, tmp_path, *rows, header="subject,date,grade,rating type")
    assert report.findings.by_kind["moved_to_another_type"] == noted
    for table in (book.reports.transitions(**YEAR).table(), book.reports.action_counts().table()):
        assert sum("1 at a lower grade" in note for note in table.notes) == noted
