"""Work that is timed inside a version's own process, so it keeps to promised names."""

import json
import sys
from functools import cache, partial
from pathlib import Path

from benchmarks.invented import WHY, live_bank
from benchmarks.timing import once, peak_memory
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


def approve_case(db: str, bonds: int) -> str:
    """A downgrade of one issuer and all its bonds, each of which is calculated."""
    book = _book(db)
    lead, chair, _ = analysts = ["analyst-1", "analyst-2", "analyst-3"]
    book.subjects.register_entity("bank", name="An invented bank", kind="bank")
    issuer = book.actions.assign("bank", "A(RU)", **WHY).id
    ids = [f"bond-{number}" for number in range(bonds)]
    for id in ids:
        book.subjects.register_issue(id, name=f"Invented {id}", issuer="bank")
    terms = {"inputs": {"instrument": {"class": "senior_unsecured"}}, **WHY}
    assign = {"action": "assign", "grade": "A(RU)", "methodology": "acra-issue", **terms}
    ratings = book.actions.batch([assign | {"subject": id} for id in ids])
    revise = {"action": "revise", "grade": "A-(RU)", **WHY}
    items = [revise | {"rating": issuer}, *(revise | terms | {"rating": r.id} for r in ratings)]
    for name in analysts:
        book.users.add(name, role="analyst")
    cases = {name: book.acting_as(name, "analyst").cases for name in analysts}
    id = cases[lead].open("A downgrade", items).id
    cases[lead].submit(id, chair=chair, members=analysts)
    for name in analysts:
        cases[name].vote(id, "for")
    return cases[chair].close(id, minutes="All agreed.").id


def publish_case(db: str, id: str) -> tuple[float, int]:
    """With the peak memory of the process, in MB."""
    cases = _book(db).acting_as("analyst-1", "analyst").cases
    return once(lambda: cases.publish(id)), peak_memory()


if __name__ == "__main__":
    for line in sys.stdin:
        name, *arguments = json.loads(line)
        print(json.dumps(globals()[name](*arguments)), flush=True)
