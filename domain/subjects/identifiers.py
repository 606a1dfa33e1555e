"""Standard identifiers as an analyst enters them, with their check digits verified."""

from typing import Annotated

from pydantic import AfterValidator

from ratingbook.domain.values import Name


def _lei(text: str) -> str:
    from stdnum import lei  # slow to import, and only a new subject needs it

    number = lei.compact(text)
    if len(number) != 20 or not number.isascii() or not lei.is_valid(number):
        raise ValueError(
            "is not a valid LEI: it has 20 characters, and the last two check the rest"
        )
    return number


def _isin(text: str) -> str:
    from stdnum import isin

    if not isin.is_valid(text):
        raise ValueError("is not a valid ISIN: it has 12 characters, and the last checks the rest")
    return isin.compact(text)


Lei = Annotated[Name, AfterValidator(_lei)]
Isin = Annotated[Name, AfterValidator(_isin)]
