"""A row for each credential that is not revoked, so that a request can find its user."""

from collections.abc import Iterator

from ratingbook.domain.people.user import User
from ratingbook.infrastructure.storage import schema
from ratingbook.infrastructure.storage.read_models.rows import NamedRow, ReadModel


def _rows(user: User) -> Iterator[NamedRow]:
    for id, key in user.credentials.items():
        yield schema.tokens, {"user_name": user.key, "id": id, "digest": key, "role": user.role}


READ_MODEL = ReadModel((schema.tokens,), _rows)
