"""A row for each deadline that the sweep has flagged."""

from collections.abc import Iterator

from ratingbook.domain.flags import Flag
from ratingbook.infrastructure.storage import schema
from ratingbook.infrastructure.storage.read_models.rows import NamedRow, ReadModel
from ratingbook.infrastructure.storage.schema import micros


def _rows(flag: Flag) -> Iterator[NamedRow]:
    if event := flag.flagged:
        own = {"id": flag.key, "flagged_on": event.on, "recorded_at": micros(event.timestamp)}
        yield schema.flags, vars(event) | own


READ_MODEL = ReadModel((schema.flags,), _rows)
