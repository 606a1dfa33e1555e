"""An import says how it read its file, and what it passed over."""

from datetime import date
from zipfile import ZipFile

import pytest
from xlsxwriter import Workbook

from ratingbook.domain.errors import InvalidInput
from ratingbook.infrastructure.files import limits
from ratingbook.interfaces import open_history
from tests.files.samples import zipped
from tests.reports.given import told

TWO_ROWS = """\
Sovereign history,,,,,,
,,Foreign currency rating,,,Local currency rating,
Country,Date,long-term,short-term,outlook/Watch,long-term,outlook/Watch"""
SOVEREIGNS = "Ruritania,2011-05-24,-,-,-,-,-\nRuritania,2010-05-19,B+,B,negative,BB-,stable"
HEADER = ["Issuer", "Date", "Rating"]


@pytest.fixture
def db(file_db):
    return file_db


def messages(report, kind):
    return [each.message for each in report.findings if each.kind == kind]


def workbook(tmp_path, hidden=(), margin=0, **sheets):
    with Workbook(tmp_path / "history.xlsx") as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows, margin):
                sheet.write_row(number, margin, row)
            if name in hidden:
                sheet.hide()
    return tmp_path / "history.xlsx"


def test_it_names_each_fields_column_the_ignored_ones_and_the_skipped_rows(load):
    rows = "Mills,26.03.2025,A,Paper\nIssuer,Date,Rating,Sector\n\nSource: our files"
    report = load(rows, "Our ratings\nIssuer,Date,Rating,Sector", dry_run=True)

    reading = report.reading
    assert {"subject": "Issuer", "on": "Date", "grade": "Rating"}.items() <= reading.columns.items()
    assert (reading.ignored, reading.encoding, reading.date_order) == (["Sector"], "utf-8", "dmy")
    assert told(reading.skipped_rows, "line reason") == ["1 title", "4 repeated_header", "6 note"]
    assert [*report.findings] == []


@pytest.mark.parametrize(
    ("cells", "advice"),
    [
        (("BBB", "BB+"), "--map grade=Extra would use it in place of grade"),
        (("Long-term", "Short-term"), "--map term=Extra"),
        (("Fitch", "Moody's"), "--map agency=Extra"),
        (("", "Withdrawn"), "--map status=Extra"),
        (("Stable", "Negative"), "--map outlook=Extra"),
        (("Local", "Foreign"), "--map currency=Extra"),
        (("FR", "DE"), None),
        (("1", "2"), None),
    ],
)
def test_an_ignored_column_that_seems_to_matter_is_a_finding(load, cells, advice):
    report = load("a,2025-01-10,A,{}\nb,2025-01-10,A,{}".format(*cells), "subject,date,grade,Extra")
    assert [advice in each for each in messages(report, "ignored_column")] == [True] * bool(advice)


def test_a_column_with_a_usual_name_is_not_used_if_it_is_empty_or_holds_something_else(load):
    header = "corp_name,ticker,date,rating,term,status"
    report = load("Mills,,2025-01-10,A,5 years,Listed", header)
    assert (report.imported, report.reading.ignored) == (1, ["ticker", "term", "status"])


def test_the_new_grade_is_taken_and_the_old_one_reported(book, load):
    report = load("a,2025-03-26,A,BBB+", "Issuer,Date,Rating,Revised Rating")
    assert (book.ratings.get("a").grade, len(messages(report, "ignored_column"))) == ("BBB+", 1)


def test_the_symbols_of_several_agencies_are_a_finding_whose_advice_works(book, load):
    rows, header = "5,SPR,20190204,BBB+\n5,MR,20190205,Baa1", "issue_id,rating_type,date,rating"
    [advice] = messages(load(rows, header, dry_run=True), "several_agencies")
    assert "--map agency=rating_type" in advice

    assert not load(rows, header, columns={"agency": "rating_type"}, agency="Moody's").findings
    assert told(book.ratings.list().items, "scale grade debt_class") == ["moodys Baa1 -"]


@pytest.mark.parametrize(
    ("column", "said"),
    [
        ("Foreign currency rating/long-term", "long foreign B+ negative"),
        ("#3", "long foreign B+ negative"),
        ("short-term", "short foreign B -"),
        ("local currency rating / long term", "long national BB- stable"),
    ],
)
def test_a_column_under_a_header_of_two_rows_brings_its_term_and_currency(book, load, column, said):
    report = load(SOVEREIGNS, TWO_ROWS, columns={"grade": column})

    then = book.ratings.list(as_of="2010-12-31").items
    assert told(then, "term currency grade outlook") == [said]
    assert book.ratings.get("Ruritania").status == "withdrawn"
    assert "dashes" in messages(report, "interpreted")[0]


@pytest.mark.parametrize("columns", [{}, {"grade": "long-term"}])
def test_a_name_that_two_columns_have_is_refused_with_both_in_full(load, columns):
    with pytest.raises(InvalidInput, match=r"Foreign currency rating/long-term.*Local currency"):
        load(SOVEREIGNS, TWO_ROWS, columns=columns)


@pytest.mark.parametrize(
    ("other", "found"),
    [("SAMPLE MILLS", 1), ("Sample Mills.", 1), ("Ｓample Mills", 1), ("Sample Mill", 0)],
)
def test_two_spellings_of_one_name_are_a_finding(load, other, found):
    report = load(f"Sample Mills,2025-01-10,A\nSample Ltd,2025-01-10,A\n{other},2025-02-10,B")
    assert len(messages(report, "similar_subjects")) == found


@pytest.mark.parametrize("in_one_file", [True, False])
@pytest.mark.parametrize(
    ("one", "other", "ratings", "found"),
    [
        ("Senior unsecured", "SENIOR  UNSECURED", 1, 0),
        ("Senior unsecured", "Senior-Unsecured", 2, 1),
        ("Senior unsecured", "senior_unsecured", 2, 1),
        ("Senior unsecured", "SeniorUnsecured.", 2, 1),
        ("Senior unsecured", "Senior (unsecured)", 2, 1),
        ("Senior unsecured", "Senior secured", 2, 0),
        ("1.5 lien", "15 lien", 2, 0),
    ],
)
def test_two_spellings_of_one_debt_class_are_one_rating_or_a_finding(
    book, load, in_one_file, one, other, ratings, found
):
    header = "subject,date,grade,debt class"
    first, second = f"mills,2025-01-10,A,{one}", f"mills,2025-02-10,BBB,{other}"
    if not in_one_file:
        load(first, header)
    report = load(f"{first}\n{second}" if in_one_file else second, header)

    assert book.ratings.count() == ratings
    notes = messages(report, "interpreted")
    assert [f"“{other}” and “{one}”" in note for note in notes] == [True] * found


def test_one_dash_is_no_withdrawal(load):
    with pytest.raises(InvalidInput, match="not a rating symbol"):
        load("a,2025-01-10,A\na,2025-02-10,-")


def test_a_refusal_gives_each_columns_whole_name(load):
    name = "S&P Domestic Long Term Issuer Credit Rating"
    with pytest.raises(InvalidInput, match=name):
        load("a,20040229,A+", f"Company,Data Date,{name}")


@pytest.mark.parametrize(("extra", "fits"), [(0, True), (1, False)])
def test_columns_have_a_limit(load, extra, fits):
    more = ",x" * (limits.COLUMNS - 3 + extra)
    if fits:
        assert load(f"a,2025-01-10,A{more}", f"subject,date,grade{more}").imported == 1
    else:
        with pytest.raises(InvalidInput, match="more than 1,000 columns"):
            load(f"a,2025-01-10,A{more}", f"subject,date,grade{more}")


@pytest.mark.parametrize(
    ("period", "day"),
    [
        ("2021", "2021-12-31"),
        ("2020Q1", "2020-03-31"),
        ("2020-02", "2020-02-29"),
        ("Jun 2021", "2021-06-30"),
    ],
)
def test_a_period_is_its_last_day_only_when_asked(book, load, period, day):
    with pytest.raises(InvalidInput, match="--period-end"):
        load(f"{period},BBB,Ruritania", "year,rating,country")
    load(f"{period},BBB,Ruritania", "year,rating,country", period_end=True)
    assert str(book.ratings.get("Ruritania").last_action_on) == day


def test_two_digit_years_may_come_first(book, load):
    rows = "a,15-03-16,A\na,16-01-14,BBB"
    with pytest.raises(InvalidInput, match=r"(?s)day-first or year-first.*--date-order ymd"):
        load(rows)
    assert load(rows, date_order="ymd").reading.date_order == "ymd"
    assert book.ratings.get("a").last_action_on == date(2016, 1, 14)
    assert load("b,15-03-16,A\nb,16-01-99,B").reading.date_order == "dmy"


@pytest.mark.parametrize(
    ("name", "encoding", "doubted"),
    [
        ("Česká spořitelna", "cp1250", 1),
        ("Bank Śląski", "cp1250", 1),
        ("Müller", "cp1252", 0),
        ("Caixa São João", "cp1252", 1),
    ],
)
def test_a_guessed_encoding_is_stated_with_a_sample(book, load, name, encoding, doubted):
    report = load(f"{name},2025-01-10,A", saved_as=encoding)
    assert (book.ratings.list().items[0].subject, report.reading.encoding) == (name, encoding)
    assert name.split()[-1] in report.reading.encoding_sample
    assert len(messages(report, "guessed_encoding")) == doubted


def test_every_skipped_sheet_is_named_and_one_with_ratings_is_a_finding(book, tmp_path):
    row = ["a", "2025-01-10", "A"]
    sheets = {"New": [HEADER, row], "Odd": [["Who", "When", "Mark"], row], "Old": [HEADER, row]}
    path = workbook(tmp_path, hidden=["Old"], **sheets, Legend=[["A", "Strong"]])

    report = book.imports.load(open_history(path))

    assert report.reading.skipped_sheets == ["Odd", "Old", "Legend"]
    assert told(report.findings, "kind member") == ["skipped_data Odd", "skipped_data Old"]


def test_lines_and_column_numbers_are_the_sheets_own(tmp_path):
    path = workbook(
        tmp_path, margin=2, Sheet=[["Issuer", "Date", "Mark"], ["a", "2025-01-10", "A"]]
    )
    assert told(open_history(path, columns={"grade": "#5"}), "line grade") == ["4 A"]


def test_a_formula_with_no_stored_value_rejects_its_row(tmp_path):
    path = workbook(tmp_path, Sheet=[HEADER, ["a", "2025-01-10", "A"], ["=A2", "=B2", "=C2"]])
    with ZipFile(path) as archive:
        parts = {
            n: archive.read(n).replace(b"</f><v>0</v>", b"</f><v/>") for n in archive.namelist()
        }
    path.write_bytes(zipped(parts))

    _, rejected = open_history(path)
    assert (rejected.line, "save it again" in rejected.cause) == (3, True)


def test_a_stray_cell_far_from_the_table_is_named(tmp_path):
    with Workbook(tmp_path / "history.xlsx") as book:
        (sheet := book.add_worksheet()).write_row(0, 0, HEADER)
        sheet.write("AL1000000", "x")
    with pytest.raises(InvalidInput, match="its last is AL1000000"):
        [*open_history(tmp_path / "history.xlsx")]


def test_the_other_files_of_a_zip_are_named(book, tmp_path):
    members = {"README.md": "", "h.csv": "subject,date,grade\na,2025-01-10,A\n"}
    (tmp_path / "all.zip").write_bytes(zipped(members))
    assert book.imports.load(open_history(tmp_path / "all.zip")).reading.skipped_files == [
        "README.md"
    ]
