from datetime import date

import pytest

from ratingbook.application.importing.rows import HistoryRow, RejectedRow, RowSubject
from ratingbook.domain.errors import InvalidInput, NotFound
from ratingbook.infrastructure.files import limits
from ratingbook.infrastructure.files.histories import open_history
from tests.files.samples import PLAIN, REGISTER, SEC, delimited, grid, read, said, save

HEADER = "subject,date,rating\n"
SAVED_AS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "windows-1251": lambda text: text.encode("cp1251"),
    "semicolons": lambda text: "sep=;\n" + delimited(grid(text), ";"),
    "tabs": lambda text: delimited(grid(text), "\t"),
    "old mac": lambda text: text.replace("\n", "\r"),
    "no last break": lambda text: text.rstrip("\n"),
    "title": lambda text: "Rating history; by date, rating\n\n" + text,
    "indented title": lambda text: ",Short-term and local currency ratings\n" + text,
    "notes": lambda text: text + "\nSource: our files, 2024\nTotal,3\nUnaudited\n",
    "empty rows": lambda text: text.replace("\n", "\n,,\n\n"),
    "ruled off": lambda text: text + "-------\n",
    "header again": lambda text: text + text.splitlines()[0],
    "capital header": lambda text: delimited([map(str.upper, grid(text)[0]), *grid(text)[1:]]),
    "spaces": lambda text: delimited([f" {cell}\u00a0" for cell in row] for row in grid(text)),
    "empty columns": lambda text: delimited(["", *row, ""] for row in grid(text)),
}


@pytest.mark.parametrize("sample", [PLAIN, SEC, REGISTER], ids=["plain", "sec", "register"])
@pytest.mark.parametrize("way", SAVED_AS)
def test_a_file_says_the_same_however_it_was_saved(tmp_path, sample, way):
    clean = said(read(tmp_path, sample))
    assert len(clean) == len(grid(sample)) - 1
    assert said(read(tmp_path, SAVED_AS[way](sample))) == clean


def test_a_source_gives_its_rows_by_line_each_time_it_is_read(tmp_path):
    source = open_history(save(tmp_path, "Title\n\n" + PLAIN))
    subject = RowSubject("Sample Mills", "Sample Mills")
    first = HistoryRow(4, None, subject, date(2020, 3, 26), "BBB+", outlook="stable")
    assert (source.name, next(iter(source)), next(iter(source))) == ("history.csv", first, first)


@pytest.mark.parametrize(
    ("name", "symbol", "encoding"),
    [
        ("Société Éxemple", "A", "cp1252"),
        ("Müller – Söhne", "A", "cp1252"),
        ("ООО Пример", "A", "cp1251"),
        ("Sample", "BBВ-(RU)", "cp1251"),
        ("Sample", "еA(RU)", "cp1251"),
        ("Sample", "A–(RU)", "cp1251"),
    ],
)
def test_one_foreign_word_is_enough_to_tell_the_code_page(tmp_path, name, symbol, encoding):
    rows = read(tmp_path, f"{HEADER}{name},2020-01-01,{symbol}\n".encode(encoding))
    assert [(row.subject.name, row.grade) for row in rows] == [(name, symbol)]


@pytest.mark.parametrize(
    ("name", "encoding"), [("Банк Пример", "koi8-r"), ("Société", "cp850"), ("示例银行", "gbk")]
)
def test_another_code_page_must_be_named(tmp_path, name, encoding):
    content = f"{HEADER}{name},2020-01-01,A\n".encode(encoding)
    with pytest.raises(InvalidInput, match="--encoding"):
        read(tmp_path, content)
    assert read(tmp_path, content, encoding=encoding)[0].subject.name == name


def test_a_damaged_byte_in_utf8_is_placed_rather_than_taken_for_a_code_page(tmp_path):
    with pytest.raises(InvalidInput, match="line 4, is not valid utf-8"):
        read(tmp_path, REGISTER.encode() + b"\xff,x\n")


@pytest.mark.parametrize(
    "written",
    [
        *("21.06.2021", "21-06-2021", "6/21/2021", "6/21/21", "2021/06/21", "20210621", "44368"),
        *("21-Jun-21", "June 21, 2021", "21 июня 2021 г.", "6/21/2021 12:00:00 AM"),
        *("2021-06-21T23:30:00+03:00", "2021-06-21 00:00:00", "2021-06-21Z", "44368,5"),
    ],
)
def test_dates_are_read_as_people_write_them(tmp_path, written):
    assert read(tmp_path, f'{HEADER}X,"{written}",A\n')[0].on == date(2021, 6, 21)


def dated(*days):
    return HEADER + "".join(f"X,{day},A\n" for day in days)


def test_the_last_date_of_a_column_can_settle_the_first(tmp_path):
    assert read(tmp_path, dated("01/02/2020", "13/02/2020"))[0].on == date(2020, 2, 1)
    assert read(tmp_path, dated("01/02/2020", "02/13/2020"))[0].on == date(2020, 1, 2)


@pytest.mark.parametrize("other", [["12/11/2020"], ["13/02/2020", "02/13/2020"]])
def test_a_column_that_shows_no_order_or_both_needs_it_given(tmp_path, other):
    content = dated("01/02/2020", *other)
    with pytest.raises(InvalidInput, match="--date-order"):
        read(tmp_path, content)
    assert read(tmp_path, content, date_order="mdy")[0].on == date(2020, 1, 2)


def test_dates_that_read_alike_in_both_orders_need_none(tmp_path):
    assert read(tmp_path, dated("05/05/2020"))[0].on == date(2020, 5, 5)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        (",2020-01-01,A", "subject is empty"),
        ("X,,A", "date is empty"),
        ("X,2021-02-29,A", "“2021-02-29” is not a date"),
        ("X,2020,A", "not a date"),
        ("X,2020-01-01,", "grade is empty"),
        ("X,2020-01-01,#N/A", "not a rating symbol"),
        ("X,2020-01-01,see the memo", "not a rating symbol"),
        ("X,2020-01-01,A,B", "4 cells"),
        ("Bank of the Example,,", "date is empty"),
        ("Total,,BBB", "date is empty"),
        ("1.23E+11,2020-01-01,A", "rounded"),
        ("X,2020-0", "cut off"),
        ("X", "cut off"),
    ],
)
@pytest.mark.parametrize("after", ["", "\nY,2020-01-01,A\n"], ids=["last", "inner"])
def test_a_bad_row_is_rejected_by_line_and_cause(tmp_path, row, cause, after):
    rejected = read(tmp_path, f"{HEADER}W,2020-01-01,A\n{row}{after}")[1]
    assert isinstance(rejected, RejectedRow)
    assert rejected.line == 3
    assert cause in rejected.cause


def test_a_remark_between_rows_is_rejected_not_dropped(tmp_path):
    rows = read(tmp_path, f"{HEADER}\nNote: see below\nX,2020-01-01,A\n")
    assert [type(row) for row in rows] == [RejectedRow, HistoryRow]


def test_a_short_row_is_whole_only_if_its_line_is_finished(tmp_path):
    assert read(tmp_path, PLAIN + "X,2020-01-01,BB\n")[-1].grade == "BB"
    assert "cut off" in read(tmp_path, PLAIN + "X,2020-01-01,BB")[-1].cause


def test_an_unclosed_quote_cannot_swallow_rows(tmp_path):
    content = 'subject,date,rating,remark\nX,2020-01-01,A,"one\nY,2020-01-02,B,two\n'
    with pytest.raises(InvalidInput, match="line 2, has a cell that never ends"):
        read(tmp_path, content)


def test_lines_are_counted_through_a_cell_of_several(tmp_path):
    rows = read(tmp_path, f'{HEADER}"Sample\nMills",2020-01-01,A\nY,2020-01-02,B\n')
    assert [(row.line, row.subject.id) for row in rows] == [(2, "Sample Mills"), (4, "Y")]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("who,when,mark\nX,2020-01-01,A\n", "who, when, mark.*--map subject=COLUMN"),
        ("subject,date,rating,rating\n", "more than one column named rating"),
        (b"%PDF-1.7", "is a PDF"),
        (bytes(range(128)) * 9, "not text"),
        (HEADER + "x" * 3 * limits.LINE_BYTES, "line 2 is longer than 1 MiB"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "bytes",
)
def test_what_is_no_history_is_refused_by_cause(tmp_path, content, message):
    with pytest.raises(InvalidInput, match=message):
        read(tmp_path, content)


def test_too_many_lines_are_refused_before_any_row(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "LINES", 4)
    assert len(read(tmp_path, PLAIN)) == 3
    with pytest.raises(InvalidInput, match="more than 4 lines"):
        next(iter(open_history(save(tmp_path, PLAIN + "X,2020-01-01,A,\n"))))


def test_a_missing_file_suggests_its_neighbour(tmp_path):
    save(tmp_path, PLAIN)
    with pytest.raises(NotFound, match=r"Did you mean history\.csv"):
        open_history(tmp_path / "histroy.csv")
