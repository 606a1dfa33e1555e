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
    "status": "status",
    "estimate": "estimate",
}


def _reader(columns: Columns) -> RowReader:
    read_plain = PLAIN.reader(columns)
    pick = columns.picker("action", "status", "estimate")
    grade_at = columns.index("grade")

    def read(line: int, cells: list[str]) -> HistoryRow:
        action, status, estimate = pick(cells)
        if words.YES_OR_NO.find(estimate):
            raise Unreadable("it is a credit estimate, and an imported rating is public")
        if "withdraw" in (words.ACTION.find(action), words.ACTION.find(status)):
            cells[grade_at] = "WR"  # a report shows a withdrawn rating's last grade
        return read_plain(line, cells)

    return read


OWN = replace(PLAIN, names=_NAMES, reader=_reader, signature=("subject_name",))
