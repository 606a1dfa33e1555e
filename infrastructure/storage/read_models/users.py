"""A row for each live token."""

from collections.abc import Iterator

from ratingbook.domain.people.user import User
from ratingbook.infrastructure.storage import schema
from ratingbook.infrastructure.storage.read_models import independence  # noqa: F401
from ratingbook.infrastructure.storage.read_models.rows import NamedRow, ReadModel


def _rows(user: User) -> Iterator[NamedRow]:
    for id, token in user.tokens.items():
        yield (
            schema.tokens,
            {"user_name": user.key, "id": id, "digest": token.digest, "role": user.role},
        )


READ_MODEL = ReadModel((schema.tokens,), _rows)
