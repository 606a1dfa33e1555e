"""A look at an XLSX file's XML, for what calamine would not survive or would not tell."""

import posixpath
import re
from collections import defaultdict
from html import unescape
from typing import IO
from zipfile import ZipFile

from ratingbook.domain.errors import InvalidInput
from ratingbook.infrastructure.files import limits
from ratingbook.infrastructure.files.containers import File
from ratingbook.infrastructure.files.tables import Merge

Places = dict[int, set[int]]  # for each line, from 1, some of its columns, from 0

_REFERENCE = rb"""\sr\s*=\s*["']([A-Za-z]+)(\d{1,12})["']"""
_FILLED_CELL = re.compile(_REFERENCE + rb"[^<>/]*>")
_FORMULA_ALONE = re.compile(
    rb"<(?:\w+:)?c(\s[^<>]*)>\s*<(?:\w+:)?f\b(?:[^<>]*/>|[^<>]*>[^<]*</(?:\w+:)?f>)\s*"
    rb"(<(?:\w+:)?v\s*/>|<(?:\w+:)?v>\s*</(?:\w+:)?v>)?\s*</"
)
_MERGED = re.compile(rb"""[<:]mergeCell\s+ref\s*=\s*["']([A-Z]+)(\d{1,7}):[A-Z]+(\d{1,7})["']""")
_OVERLAP = 10_000  # longer than the longest formula
_STRAY_SHARE = 10  # a large sheet is refused if less than one cell in so many is filled


def survey(file: File) -> dict[str, Places]:
    """Refuse what would exhaust memory, and return each sheet's formulas that have no value."""
    with file.open() as stream, ZipFile(stream) as archive:
        for entry in archive.infolist():
            if entry.file_size > limits.SHEET_BYTES:
                problem = f"a part of it unpacks to over {limits.size(limits.SHEET_BYTES)}"
                raise limits.exceeded(file.place, problem, "Save it as CSV.")
        found = {}
        for entry in archive.infolist():
            with archive.open(entry) as part:  # reading it out also proves its declared size
                if places := _survey_part(part, file):
                    found[posixpath.basename(entry.filename)] = places
        parts = _sheet_parts(archive) if found else {}
        return {sheet: found[part] for sheet, part in parts.items() if part in found}


def merges_in(archive: ZipFile) -> dict[str, list[Merge]]:
    """Each sheet's cells that are merged downwards. For small files: it reads sheets whole."""
    paths = {posixpath.basename(path): path for path in archive.namelist()}
    return {
        sheet: [
            Merge(int(top), int(bottom), _column_number(left) - 1)
            for left, top, bottom in _MERGED.findall(archive.read(paths[part]))
            if int(bottom) > int(top)
        ]
        for sheet, part in _sheet_parts(archive).items()
        if part in paths
    }


def _survey_part(part: IO[bytes], file: File) -> Places:
    uncalculated: Places = defaultdict(set)
    rows, columns, filled, tail, last = 0, 0, 0, b"", (b"", b"")
    while chunk := part.read(limits.MIB):
        text, tail = tail + chunk, chunk[-_OVERLAP:]
        if b"<!ENTITY" in text:
            problem = f"{file.place} declares XML entities, which no spreadsheet program writes."
            raise InvalidInput(problem, "Save it again as XLSX or CSV.")
        if cells := _FILLED_CELL.findall(text):
            letters, numbers = map(set, zip(*cells, strict=True))
            rows = max(rows, *map(int, numbers))
            columns = max(columns, *map(_column_number, letters))
            filled, last = filled + len(cells), cells[-1]
        has_formulas = re.search(rb"[<:]f[ >/]", text)
        for attributes, empty_value in _FORMULA_ALONE.findall(text) if has_formulas else ():
            is_empty_text = empty_value and re.search(rb"""\st=["']str""", attributes)
            if not is_empty_text and (cell := re.search(_REFERENCE, attributes)):
                uncalculated[int(cell[2])].add(_column_number(cell[1]) - 1)
    span = rows * columns
    if span > limits.SHEET_CELLS or span > max(limits.SPARSE_SHEET_CELLS, filled * _STRAY_SHARE):
        most = limits.SHEET_CELLS if span > limits.SHEET_CELLS else limits.SPARSE_SHEET_CELLS
        end = b"".join(last).decode()[:20]
        problem = f"a sheet spans more than {most:,} cells, and its last is {end}"
        remedy = "Delete stray cells far from the table, or save it as CSV."
        raise limits.exceeded(file.place, problem, remedy)
    return uncalculated


def _sheet_parts(archive: ZipFile) -> dict[str, str]:
    """The name of the part that holds each sheet."""
    links = _elements(archive, "xl/_rels/workbook.xml.rels", "Relationship")
    targets = {link.get("Id"): posixpath.basename(link.get("Target", "")) for link in links}
    listed = _elements(archive, "xl/workbook.xml", "sheet")
    return {sheet.get("name", ""): targets.get(sheet.get("id"), "") for sheet in listed}


def _elements(archive: ZipFile, part: str, tag: str) -> list[dict[str, str]]:
    text = archive.read(part).decode(errors="replace") if part in archive.namelist() else ""
    attribute = r"""(\w+)\s*=\s*(["'])(.*?)\2"""
    return [
        {name: unescape(value) for name, _, value in re.findall(attribute, attributes)}
        for attributes in re.findall(rf"<(?:\w+:)?{tag}\s([^<]*)>", text)
    ]


def _column_number(letters: bytes) -> int:
    return sum((code - 64) * 26**place for place, code in enumerate(letters[:8].upper()[::-1]))
