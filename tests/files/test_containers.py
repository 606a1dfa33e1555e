import io
from datetime import date
from zipfile import ZipFile

import pytest
import xlsxwriter
import xlwt

from ratingbook.domain.errors import InvalidInput
from ratingbook.infrastructure.files import limits
from ratingbook.infrastructure.files.histories import open_history
from tests.files.samples import PLAIN, REGISTER, SEC, grid, read, said, save, zipped

XLS_A1 = b"\xfd\0\x0a\0\0\0\0\0"  # a text cell's record: type, length, row, column
SHEET = "xl/worksheets/sheet1.xml"


def typed(text):
    """The cells as Excel takes them: numbers and dates are no longer text."""

    def value(cell):
        for kind in (float, date.fromisoformat):
            try:
                return kind(cell)
            except ValueError:
                continue
        return {"true": True, "false": False}.get(cell, cell)

    return [[value(cell) for cell in row] for row in grid(text)]


def xlsx(corner=(0, 0), **sheets):
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"default_date_format": "m/d/yy", "in_memory": True}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for index, row in enumerate(rows):
                sheet.write_row(corner[0] + index, corner[1], row)
    return out.getvalue()


def xls(**sheets):
    out, book, day = io.BytesIO(), xlwt.Workbook(), xlwt.easyxf(num_format_str="M/D/YY")
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for index, row in enumerate(rows):
            for column, cell in enumerate(row):
                sheet.write(index, column, cell, *([day] if isinstance(cell, date) else []))
    book.save(out)
    return out.getvalue()


def tampered(change):
    with ZipFile(io.BytesIO(xlsx(Data=typed(PLAIN)))) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    return zipped(parts | {SHEET: change(parts[SHEET])})


@pytest.mark.parametrize("sample", [PLAIN, SEC, REGISTER], ids=["plain", "sec", "register"])
@pytest.mark.parametrize("workbook", [xlsx, xls])
def test_a_workbook_says_what_its_csv_says_whatever_its_name(tmp_path, sample, workbook):
    content = workbook(Cover=[["Our ratings"]], Blank=[], Data=typed(sample))
    assert said(read(tmp_path, content, "misnamed.csv")) == said(read(tmp_path, sample))


def test_rows_are_placed_by_sheet_and_by_excels_row_number(tmp_path):
    rows = read(tmp_path, xlsx((4, 2), Old=typed(PLAIN)[:2], New=typed(PLAIN)[:2]))
    assert [(row.member, row.line) for row in rows] == [("Old", 6), ("New", 6)]


def test_one_sheet_can_be_chosen(tmp_path):
    content = xlsx(Old=typed(PLAIN), Newest=typed(SEC))
    assert {row.member for row in read(tmp_path, content, sheet="newest")} == {"Newest"}
    with pytest.raises(InvalidInput, match="Did you mean Newest"):
        read(tmp_path, content, sheet="Newst")


def test_a_workbook_without_a_history_shows_its_likeliest_sheet(tmp_path):
    with pytest.raises(InvalidInput, match="sheet Data"):
        read(tmp_path, xlsx(Blank=[], Cover=[["Ours"]], Data=[["who", "date", "rating"]]))


def test_a_folder_and_a_zip_give_every_history_in_them_by_name(tmp_path):
    members = {
        "b.xlsx": xlsx(Data=typed(PLAIN)[:2]),
        "a.csv": REGISTER,
        "c.zip": zipped({"d.csv": REGISTER}),
        "README.txt": "About",
        ".DS_Store": b"\0\1",
    }
    for name, content in members.items():
        save(tmp_path, content, name)
    rows = list(open_history(tmp_path))
    assert [row.member for row in rows] == [*["a.csv"] * 2, "b.xlsx/Data", *["c.zip/d.csv"] * 2]
    assert read(tmp_path, zipped(members), "all.zip") == rows


def nested(depth):
    return zipped({"inner": nested(depth - 1)}) if depth else PLAIN


def test_zips_nest_three_deep_and_no_deeper(tmp_path):
    assert len(read(tmp_path, nested(3))) == 3
    with pytest.raises(InvalidInput, match="nested more than 3 deep"):
        read(tmp_path, nested(4))


@pytest.mark.parametrize(
    "bomb",
    [
        lambda: zipped({"a.csv": PLAIN + "\n" * 2 * limits.MIB}),
        lambda: zipped({"a.zip": zipped({"a.csv": PLAIN + "\n" * 2 * limits.MIB})}),
        lambda: tampered(lambda sheet: sheet + b" " * 4 * limits.MIB),
    ],
    ids=["zip", "zip in a zip", "workbook"],
)
def test_what_unpacks_out_of_all_proportion_is_refused(tmp_path, monkeypatch, bomb):
    monkeypatch.setattr(limits, "PACKING_RATIO_FROM_BYTES", limits.MIB)
    with pytest.raises(InvalidInput, match="over 100 times its size"):
        read(tmp_path, bomb())


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (lambda: tampered(lambda xml: xml.replace(b'r="C4"', b'r="XFD1048576"')), "spans more"),
        (lambda: tampered(lambda xml: b'<!DOCTYPE a [<!ENTITY b "c">]>' + xml), "entities"),
        (lambda: tampered(lambda xml: xml[:-200]), "not a readable workbook"),
        (lambda: xls(Data=typed(PLAIN))[:900], "not a readable workbook"),
        (lambda: xls(Data=typed(PLAIN)).replace(XLS_A1, XLS_A1[:-1] + b"\1"), "outside the sheet"),
        (lambda: zipped({"a.csv": PLAIN})[:-30], "damaged or cut short"),
        (lambda: zipped({"README.md": "About"}), "holds no history"),
        (lambda: zipped({"a.csv": PLAIN, "b.csv": "x,y\n"}), r"history\.csv/b\.csv"),
        (lambda: zipped({"META-INF/manifest.xml": ""}), "Save the table as XLSX"),
    ],
)
def test_a_bad_container_is_refused_by_cause(tmp_path, content, message):
    with pytest.raises(InvalidInput, match=message):
        read(tmp_path, content())
