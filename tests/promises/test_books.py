"""A book stored by a release opens, whole, in every later one."""

import gzip
import json
import sqlite3
from contextlib import closing

import pytest

from ratingbook.infrastructure.storage.event_store.mapper import all_event_types
from ratingbook.infrastructure.storage.migrations import FORMATS
from ratingbook.interfaces import open_book
from tests.given import WHY
from tests.promises.kept import FOLDER, answers

KEPT = sorted(path.name.removesuffix(".db.gz") for path in FOLDER.glob("*.db.gz"))


def unpacked(name, folder):
    path = folder / f"{name}.db"
    path.write_bytes(gzip.decompress((FOLDER / f"{name}.db.gz").read_bytes()))
    return path


@pytest.fixture(params=KEPT)
def kept(request, tmp_path, clock):
    """A kept book's file, and what its release said of it."""
    said = json.loads(gzip.decompress((FOLDER / f"{request.param}.json.gz").read_bytes()))
    clock.set(said["known_at"][:10])
    clock.advance(days=1)
    return unpacked(request.param, tmp_path), said


def as_far_as(then, now):
    """Today's answer, without the fields that were added since."""
    if isinstance(then, dict) and isinstance(now, dict):
        return {key: as_far_as(then[key], now[key]) for key in then if key in now}
    if isinstance(then, list) and isinstance(now, list) and len(then) == len(now):
        return [*map(as_far_as, then, now)]
    return now


def assert_whole(book, said):
    assert book.record.verify(checkpoint=said["checkpoint"]).problem is None
    assert as_far_as(said["answers"], answers(book, said["known_at"])) == said["answers"]


def test_the_present_format_has_a_book_that_holds_every_kind_of_event(tmp_path):
    assert KEPT[-1] == FORMATS[-1], "Add it with: python -m tests.promises.kept"
    with closing(sqlite3.connect(unpacked(KEPT[-1], tmp_path))) as connection:
        topics = {topic for (topic,) in connection.execute("SELECT topic FROM events")}
    assert topics == set(all_event_types())


def test_it_opens_in_place_gives_the_same_answers_and_takes_new_actions(kept, clock):
    path, said = kept
    with open_book(path, actor="holder", clock=clock) as book:
        assert_whole(book, said)
        assert book.actions.affirm("thimble-01", **WHY).last_action_on == book.today()
        book.record.rebuild()
        assert book.record.verify(checkpoint=said["checkpoint"]).ok


def test_it_restores_into_either_database(kept, db, clock):
    path, said = kept
    with open_book(db, actor="holder", clock=clock) as book:
        book.keeping.restore(path)
        assert_whole(book, said)


def test_each_version_still_computes_what_it_did(kept, clock):
    path, said = kept
    bases = [each["basis"] for each in said["answers"]["explanations"] if each["basis"]]
    bases = [basis for basis in bases if basis["calculation"]]
    assert len({basis["methodology"] for basis in bases}) == 4
    with open_book(path, clock=clock) as book:
        for basis in bases:
            again = book.calculations.calculate(
                basis["methodology"], basis["inputs"], version=basis["version"]
            ).model_dump(mode="json")
            then = basis["calculation"]
            if basis["methodology"] == "raex-sovereign":
                # Corrected since 0.1.0: in foreign currency the range reaches the national grade.
                then["best"] = then["figures"]["national_grade"]
            for key in ("indicated", "best", "worst", "figures"):
                assert again[key] == then[key]
