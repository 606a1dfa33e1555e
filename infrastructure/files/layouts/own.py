"""Our own reports of actions and of public ratings, read back as a plain table."""

from dataclasses import replace

from ratingbook.application.importing.rows import HistoryRow
from ratingbook.infrastructure.files import words
from ratingbook.infrastructure.files.cells import Unreadable
from ratingbook.infrastructure.files.layouts.layout import Columns, RowReader
from ratingbook.infrastructure.files.layouts.plain import PLAIN

_NAMES = {
    **PLAIN.names,
    "on": f"{PLAIN.names['on']} last_action_on",
    "grade": "symbol",  # here `rating` is an id; in other people's tables `symbol` is a ticker
    "estimate": "estimate",
}


def _reader(columns: Columns) -> RowReader:
    read_plain = PLAIN.reader(columns)
    estimate_at = columns.index("estimate")

    def read(line: int, cells: list[str]) -> HistoryRow:
        if words.YES_OR_NO.find(cells[estimate_at]):
            raise Unreadable("it is a credit estimate, and an imported rating is public")
        return read_plain(line, cells)

    return read


OWN = replace(
    PLAIN, name="ratingbook report", names=_NAMES, reader=_reader, signature=("subject_name",)
)
