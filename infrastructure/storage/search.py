"""Finding subjects by text, whatever its case, accents, punctuation and word order.

The read model keeps each name and code of a subject as bare letters and digits. A search matches
when each of its words is part of one of them. It also keeps them as written, for a search that is
all punctuation.
"""

import re
import unicodedata
from collections.abc import Iterable
from datetime import datetime

from sqlalchemy import ColumnElement, FromClause, Select, and_, or_, select

from ratingbook.infrastructure.storage.queries.times import known
from ratingbook.infrastructure.storage.schema import ratings, subjects

_MOST_WORDS = 20
_SHORTEST_WORD = 3


def search_text(names: Iterable[str | None]) -> str:
    """What the read model stores."""
    given = [name.casefold() for name in names if name]
    return "\n".join(dict.fromkeys([*("".join(_parts(name)) for name in given), *given]))


def matches(search: str, *tables: FromClause) -> ColumnElement[bool]:
    """Each word is in the `search_text` of one of these tables: a bond's, say, or its issuer's."""
    words = _words(search)[:_MOST_WORDS] or [search.casefold()]
    texts = [table.c.search_text for table in tables]
    return and_(*(or_(*(text.contains(word, autoescape=True) for text in texts)) for word in words))


def matching_ratings(search: str, known_at: datetime | None) -> Select[tuple[str]]:
    """The ids of the ratings whose subject, or its issuer, matches."""
    rated, own, issuers = ratings.alias(), subjects.alias(), subjects.alias()
    return (
        select(rated.c.id)
        .join(own, and_(own.c.id == rated.c.subject, known(own, known_at)))
        .outerjoin(issuers, and_(issuers.c.id == own.c.issuer, known(issuers, known_at)))
        .where(matches(search, own, issuers))
    )


def _words(search: str) -> list[str]:
    """`Coca-Cola` is two words. `AT&T` is one, since its parts would match almost anything."""
    words: list[str] = []
    for parts in filter(None, map(_parts, search.split())):
        words += parts if min(map(len, parts)) >= _SHORTEST_WORD else ["".join(parts)]
    return words


def _parts(text: str) -> list[str]:
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", text.replace("№", " "))
        text = "".join(each for each in letters if not unicodedata.combining(each))
    return re.findall(r"[^\W_]+", text.casefold())
