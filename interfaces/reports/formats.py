"""Writes any report's table as JSON, CSV or XLSX, a row at a time."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, BinaryIO, Literal

from pydantic_core import to_json

from ratingbook.application.reports.table import Table, exactly
from ratingbook.domain.errors import InvalidInput
from ratingbook.infrastructure.files.output import atomic_output
from ratingbook.infrastructure.files.spreadsheets import write_csv, write_xlsx

Format = Literal["json", "csv", "xlsx"]

MEDIA_TYPES: dict[Format, str] = {
    "json": "application/json",
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


def write_table(table: Table, format: Format, out: BinaryIO) -> None:
    """A CSV file holds the header and rows alone, so that any program can read it."""
    match format:
        case "json":
            out.writelines(_json(table))
        case "csv":
            write_csv(table.columns, table.rows, out)
        case "xlsx":
            notes = [("note", note) for note in table.notes]
            about = [("report", table.title), *table.about().items(), *notes]
            if table.known_at:  # a cell's time is too coarse to ask again with
                about.append(("known_at_exactly", exactly(table.known_at)))
            write_xlsx(table.columns, table.rows, out, title=table.title, about=about)


def save_table(table: Table, path: str | Path) -> None:
    """Write it whole or not at all, in the format that the file's name ends with."""
    format = format_of(Path(path))
    with atomic_output(Path(path)) as out:
        write_table(table, format, out)


def format_of(path: Path) -> Format:
    for format in MEDIA_TYPES:
        if path.suffix.lower() == f".{format}":
            return format
    raise InvalidInput(
        f"Cannot tell which format to give {path}.", "End its name with .csv, .xlsx or .json."
    )


def file_name(table: Table, extension: str) -> str:
    """A name for a download, which is safe in a header and on any system."""
    words = re.findall(r"[a-z0-9]+", f"{table.title[:80].lower()} {table.as_of or ''}")
    return f"{'-'.join(words) or 'report'}.{extension}"


def as_json(table: Table) -> dict[str, Any]:
    """Its `items` are an iterator, for a writer that keeps memory flat."""
    return {
        "title": table.title,
        "parameters": dict(table.parameters),
        "as_of": table.as_of,
        "known_at": table.known_at,
        "columns": list(table.columns),
        "notes": list(table.notes),
        "next": table.next,
        "items": (dict(zip(table.columns, row, strict=True)) for row in table.rows),
    }


def _json(table: Table) -> Iterator[bytes]:
    heading = as_json(table)
    items = heading.pop("items")
    yield to_json(heading).removesuffix(b"}") + b',"items":['
    for number, item in enumerate(items):
        yield (b",\n" if number else b"\n") + to_json(item)
    yield b"\n]}\n"
