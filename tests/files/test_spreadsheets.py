import io
from datetime import date, datetime, timedelta, timezone
from decimal import Decimal
from zipfile import ZipFile

import pytest
from python_calamine import CalamineWorkbook

from ratingbook.domain.errors import InvalidInput
from ratingbook.infrastructure.files import spreadsheets
from ratingbook.infrastructure.files.output import atomic_output
from ratingbook.infrastructure.files.spreadsheets import write_csv, write_xlsx
from tests.files.samples import grid, read

COLUMNS = ["subject", "on", "grade"]
DAY = date(2026, 3, 2)
INSTANT = datetime(2026, 3, 2, 12, 30, tzinfo=timezone(timedelta(hours=3)))
NAMES = ["=1+1", "+Plus", "-Minus", "@At", "'=Both", "'s Example", "{=A1}", "<r>x</r>", "Банк"]


def as_csv(columns, rows):
    write_csv(columns, iter(rows), out := io.BytesIO())
    return out.getvalue()


def as_xlsx(columns, rows):
    write_xlsx(columns, iter(rows), out := io.BytesIO(), title="Actions: 2026/27")
    return out.getvalue()


@pytest.mark.parametrize("written", [as_csv, as_xlsx])
def test_a_name_like_a_formula_imports_again_unchanged(tmp_path, written):
    rows = read(tmp_path, written(COLUMNS, [(name, DAY, "A") for name in NAMES]))
    assert [(row.subject.name, row.on) for row in rows] == [(name, DAY) for name in NAMES]


def test_csv_escapes_text_but_no_number_and_tells_excel_its_encoding():
    cells = ["=A1", "\tx", "\rx", -1, Decimal("-1E-7"), True, None, DAY, INSTANT]
    content = as_csv(["@"], [cells]).decode()
    assert grid(content) == [
        ["\ufeff'@"],
        ["'=A1", "'\tx", "'\rx", "-1", "-0.0000001", "true", "", "2026-03-02", INSTANT.isoformat()],
    ]


def test_xlsx_keeps_each_type_and_holds_no_formula():
    cells = ["=A1", "007", None, 5, Decimal("1.5"), True, DAY, INSTANT, date(1850, 1, 1), 10**17]
    content = as_xlsx(list("abcdefghij"), [cells])
    sheet = CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_name("Actions 2026 27")
    in_utc = datetime.fromisoformat("2026-03-02T09:30")
    expected = ["=A1", "007", "", 5, 1.5, True, DAY, in_utc, "1850-01-01", str(10**17)]
    assert sheet.to_python()[1] == expected
    assert b"<f>" not in ZipFile(io.BytesIO(content)).read("xl/worksheets/sheet1.xml")


@pytest.mark.parametrize(("count", "sheets"), [(2, 1), (3, 2), (5, 3)])
def test_xlsx_continues_on_another_sheet_when_one_is_full(tmp_path, monkeypatch, count, sheets):
    monkeypatch.setattr(spreadsheets, "SHEET_ROWS", 3)
    rows = read(tmp_path, as_xlsx(COLUMNS, [(index, DAY, "A") for index in range(count)]))
    assert [row.subject.id for row in rows] == [str(index) for index in range(count)]
    assert len({row.member for row in rows}) == sheets


@pytest.mark.parametrize("text", ["x" * 32_768, "😀" * 16_384], ids=["letters", "emoji"])
def test_xlsx_refuses_to_cut_a_long_text(text):
    with pytest.raises(InvalidInput, match="32,768 characters"):
        as_xlsx(["a"], [[text]])


def test_a_file_is_replaced_only_when_the_writing_ends_well(tmp_path):
    path = tmp_path / "report.csv"
    path.write_bytes(b"old")
    path.chmod(0o600)

    def write(rows):
        with atomic_output(path) as out:
            write_csv(["a"], rows, out)

    with pytest.raises(ZeroDivisionError):
        write([1 // number] for number in (1, 0))
    assert [each.read_bytes() for each in tmp_path.iterdir()] == [b"old"]
    write([])
    assert [each.read_text("utf-8-sig") for each in tmp_path.iterdir()] == ["a\n"]
    assert path.stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize(
    ("name", "message"), [("no/a.csv", "no folder"), ("", "is a folder"), ("x" * 300, "too long")]
)
def test_a_path_that_cannot_be_written_is_explained(tmp_path, name, message):
    with pytest.raises(InvalidInput, match=message), atomic_output(tmp_path / name):
        pass
