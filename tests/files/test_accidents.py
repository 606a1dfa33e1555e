"""What spreadsheets, databases and editors do to a history on its way to us."""

from datetime import date
from io import BytesIO

import pytest
from xlsxwriter import Workbook

from ratingbook.application.importing.reading import ReadingLog
from ratingbook.application.importing.rows import RejectedRow
from ratingbook.domain.errors import InvalidInput
from ratingbook.infrastructure.files.histories import open_history
from tests.files.samples import PLAIN, SEC, delimited, grid, read, row_with, said, save

HEADER = "Issuer,Date,Rating,Comment\n"


def workbook(rows, *merged):
    with Workbook(out := BytesIO(), {"default_date_format": "m/d/yy", "in_memory": True}) as book:
        sheet = book.add_worksheet()
        for cells in merged:
            sheet.merge_range(cells, "")
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
    return out.getvalue()


@pytest.mark.parametrize(
    "rest",
    [
        "Tarn,26 March 2025,BB,x\n",
        "Tarn,20250326,BB\n",
        'Tarn,2025-03-26 00:00:00,BB,x\nOrme,2025-03-26 00:00:00,B,12"\n',
        "Tarn,2025,7,x",
    ],
)
def test_an_open_quotation_mark_swallows_no_rows(tmp_path, rest):
    with pytest.raises(InvalidInput, match="line 2, has a cell that never ends"):
        read(tmp_path, f'{HEADER}Acme,2025-03-26,BBB,"big\n{rest}')


@pytest.mark.parametrize("comment", ['"One,\ntwo, three, four, five"', '"open\n', '"a\nb"\n'])
def test_a_comment_that_hides_no_row_is_harmless(tmp_path, comment):
    [row] = read(tmp_path, f"{HEADER}Acme,2025-03-26,BBB,{comment}")
    assert row.grade == "BBB"


def test_a_file_that_is_cut_off_inside_its_last_quoted_cell_gives_no_half_grade(tmp_path):
    rows = read(tmp_path, 'Issuer,Date,Rating\nAcme,2025-03-26,"BBB+"\nTarn,2025-03-26,"BB')
    assert rows[1] == RejectedRow(3, None, "it is cut off, with 2 of 3 cells")


@pytest.mark.parametrize("sample", [PLAIN, SEC], ids=["plain", "sec"])
def test_cells_that_are_wrapped_for_excel_are_their_text(tmp_path, sample):
    wrapped = delimited([f'="{cell}"' for cell in row] for row in grid(sample))
    assert said(read(tmp_path, wrapped)) == said(read(tmp_path, sample))


def test_a_wrapped_id_keeps_its_zeros_and_an_escaped_one_its_wrapping(tmp_path):
    rows = read(tmp_path, 'subject,on,grade\n="0012",2025-03-26,A\n\'="1",2025-03-26,A\n')
    assert [row.subject.id for row in rows] == ["0012", '="1"']


def test_a_merged_cell_counts_on_each_of_its_rows(tmp_path):
    rows = [
        ["Issuer", "Bond", "Date", "Rating"],
        ["Acme", "Notes", "2025-03-26", "BBB"],
        [None, None, "2025-04-26", "BB"],
        [None, None, "2025-04-26", "A"],
        [],
        ["Tarn", None, "2025-04-26", "B"],
    ]
    found = read(tmp_path, workbook(rows, "A2:A5", "B2:B3"))
    assert [row.subject.id for row in found] == ["Acme:Notes", "Acme:Notes", "Acme", "Tarn"]


def test_merged_names_in_a_header_of_two_rows_stay_names(tmp_path):
    rows = [
        ["Issuer", "Date", "Foreign currency", None],
        [None, None, "Rating", "Outlook"],
        ["Acme", "2025-03-26", "BBB", "Stable"],
    ]
    [row] = read(tmp_path, workbook(rows, "A1:A2", "B1:B2", "C1:D1"))
    assert (row.subject.id, row.grade, row.outlook) == ("Acme", "BBB", "stable")


@pytest.mark.parametrize(
    "nothing",
    ["\\N", "#N/A N/A", "#N/A Field Not Applicable", "#Н/Д", "<NA>", "(null)", "0", "TBD"],
)
def test_issuers_with_no_isin_do_not_become_one_bond(tmp_path, nothing):
    rows = [[issuer, nothing, "2025-03-26", "A"] for issuer in ("Acme", "Tarn")]
    found = read(tmp_path, delimited([["Issuer", "ISIN", "Date", "Rating"], *rows]))
    assert [(row.subject.id, row.subject.isin) for row in found] == [("Acme", None), ("Tarn", None)]


@pytest.mark.parametrize("column", ["subject", "issuer"])
@pytest.mark.parametrize(
    "text", ["#N/A", "#REF!", "NULL", '"', "-//-", "??? ???", "1.219", "1E+11"]
)
def test_a_subject_that_is_no_name_is_kept_and_reported(tmp_path, column, text):
    [row] = read(tmp_path, delimited([[column, "on", "grade"], [text, "2025-03-26", "A"]]))
    assert row.subject.id == text
    assert text in row.unread[0]


@pytest.mark.parametrize("subject", ["NA", "1219", "1.2", "Nullabor", "#1 Foods"])
def test_a_subject_that_only_resembles_one_is_not_reported(tmp_path, subject):
    assert row_with(tmp_path, subject=subject).unread == ()


@pytest.mark.parametrize(
    ("days", "is_doubted"),
    [
        (["26/03/2025", date(2025, 5, 4)], True),
        (["3/26/2025", date(2025, 5, 4)], True),
        (["26/03/2025", date(2025, 5, 4), date(2025, 5, 13)], False),
        (["26/03/2025", date(2025, 5, 4), "05/04/2025"], False),
        (["26/03/2025", date(2025, 5, 5)], False),
        ([date(2025, 1, 2), date(2025, 5, 4)], False),
    ],
)
def test_dates_that_a_spreadsheet_may_have_swapped_are_reported(tmp_path, days, is_doubted):
    content = workbook([["Issuer", "Date", "Rating"], *(["Acme", day, "A"] for day in days)])
    list(open_history(save(tmp_path, content)).read(log := ReadingLog()))
    found = [(each.line, each.message.partition(". ")[0]) for each in log.findings]
    assert found == [(3, "It is read as 2025-05-04, but may be 2025-04-05")] * is_doubted


@pytest.mark.parametrize("saved", [delimited, workbook])
def test_rows_that_were_never_split_into_cells_are_refused_with_the_cause(tmp_path, saved):
    with pytest.raises(InvalidInput, match="each row is in one cell"):
        read(tmp_path, saved([[line] for line in PLAIN.splitlines()]))


def test_a_second_header_with_other_columns_is_not_passed_off_as_a_bad_date(tmp_path):
    rows = read(tmp_path, PLAIN + "Customer,Date,Rating,Watch\nTarn,2025-03-26,A,Negative\n")
    assert "header of a table with other columns" in rows[3].cause


def test_nul_bytes_are_placed(tmp_path):
    with pytest.raises(InvalidInput, match="NUL bytes, from line 3 on"):
        read(tmp_path, PLAIN.replace("Ports", "Po\0rts"))


def test_a_cell_that_is_too_long_is_not_blamed_on_a_quotation_mark(tmp_path):
    assert read(tmp_path, f"{HEADER}Acme,2025-03-26,BBB,{'x' * 131_072}\n")
    with pytest.raises(InvalidInput, match="line 2 has a cell of over 131,072 characters"):
        read(tmp_path, f"{HEADER}Acme,2025-03-26,BBB,{'x' * 131_073}\n")
