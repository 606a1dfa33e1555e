"""Work that is timed inside a version's own process, so it keeps to promised names."""

import json
import sys
from functools import cache, partial
from pathlib import Path

from benchmarks.invented import WHY, live_bank
from benchmarks.timing import once
from ratingbook import interfaces
from ratingbook.interfaces import Book, export_xbrl, open_book, open_history


@cache
def _book(db: str) -> Book:
    return open_book(db, actor="benchmark")


def source() -> str:
    return interfaces.__file__


def create(db: str) -> float:
    return once(_book(db).create)


def import_history(db: str, history: str) -> float:
    return once(lambda: _book(db).imports.load(open_history(history), methodology="acra-issue"))


def export(db: str, file: str) -> float:
    seconds = once(lambda: export_xbrl(_book(db), file, agency="An Invented Agency"))
    Path(file).unlink()
    return seconds


def affirm(db: str, turns: list[int], ratings: int) -> list[float]:
    names = [f"{live_bank(turn, ratings)}.acra-national" for turn in turns]
    return [once(partial(_book(db).actions.affirm, name, **WHY)) for name in names]


def batch_on_one_rating(db: str, name: str, size: int) -> float:
    book = _book(db)
    book.subjects.register_entity(name, name="An invented bank", kind="bank")
    affirmation = {
        "rating": book.actions.assign(name, "A(RU)", **WHY).id,
        "action": "affirm",
        **WHY,
    }
    return once(lambda: book.actions.batch([affirmation] * size))


if __name__ == "__main__":
    for line in sys.stdin:
        name, *arguments = json.loads(line)
        print(json.dumps(globals()[name](*arguments)), flush=True)
