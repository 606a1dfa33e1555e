from textwrap import dedent

import pytest

from ratingbook.interfaces import open_history

_OF_THE_FILE = ("columns", "date_order", "period_end", "encoding", "sheet")


@pytest.fixture
def load(book, tmp_path):
    def load(rows, header="subject,date,grade", into=book, name="history.csv", **options):
        path = tmp_path / name
        content = f"{header}\n{dedent(rows).strip()}\n"
        path.write_text(content, encoding=options.pop("saved_as", "utf-8"))
        reading = {key: options.pop(key) for key in _OF_THE_FILE if key in options}
        return into.imports.load(open_history(path, **reading), **options)

    return load
