"""A row for each edition of a subject's details."""

from collections.abc import Iterator
from itertools import zip_longest

from ratingbook.domain.subjects.subject import Subject
from ratingbook.infrastructure.storage import schema
from ratingbook.infrastructure.storage.read_models.rows import NamedRow, ReadModel
from ratingbook.infrastructure.storage.schema import micros
from ratingbook.infrastructure.storage.search import search_text

_BLANK = dict.fromkeys(schema.subjects.c.keys())


def _rows(subject: Subject) -> Iterator[NamedRow]:
    for edition, later in zip_longest(subject.editions, subject.editions[1:]):
        row = _BLANK | vars(edition.particulars)
        row["id"], row["event"] = subject.key, edition.originator_version
        row["known_from"] = micros(edition.timestamp)
        row["known_to"] = later and micros(later.timestamp)
        row["search_text"] = search_text((row["name"], subject.key, row["lei"], row["isin"]))
        yield schema.subjects, row


READ_MODEL = ReadModel((schema.subjects,), _rows)
