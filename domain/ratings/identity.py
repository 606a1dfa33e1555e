"""What makes a rating one rating, and the id that follows from it."""

import re
from hashlib import sha256
from typing import NamedTuple

from ratingbook.domain.vocabulary import Currency

_PLAIN = re.compile(r"[A-Za-z0-9][A-Za-z0-9_-]{0,63}")


class Identity(NamedTuple):
    """`debt_class` tells apart the ratings that some agencies keep on one subject and scale."""

    subject: str
    scale: str
    currency: Currency = "foreign"
    debt_class: str | None = None

    @property
    def id(self) -> str:
        """Readable, safe in a URL path, and the same in every book: `northbank.acra-national`."""
        parts = [_slug(self.subject), _slug(self.scale)]
        if self.currency != "foreign":
            parts.append(self.currency)
        if self.debt_class:
            parts.append("_" + _slug(self.debt_class.casefold()))
        return ".".join(parts)


def _slug(text: str) -> str:
    if _PLAIN.fullmatch(text):
        return text
    legible = "-".join(re.findall(r"[A-Za-z0-9]+", text))[:32] or "x"
    return f"{legible}~{sha256(text.encode()).hexdigest()[:12]}"
