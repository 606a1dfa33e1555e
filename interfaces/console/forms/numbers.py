"""Read a number as people type it, or as a spreadsheet copies it."""

import re

from ratingbook.infrastructure.files.input_numbers import read_number


def plain_number(text: str, *, percent: bool = False) -> str:
    """`54,5`, `1 234.5`, `(3.2)` and, in a field of percentages, `53%`, as the API spells them.

    Other text is returned for the model to refuse. So is `54,500`, which can be read in two ways.
    """
    number = text.strip().removesuffix("%") if percent else text
    try:
        return f"{read_number(number, None if ',' in number else '.'):f}"
    except ValueError:
        return text


def ambiguity(text: str) -> str | None:
    """What to tell someone who typed a comma that may mark either decimals or thousands."""
    if not (found := re.fullmatch(r"\s*(-?[1-9][0-9]{0,2}),([0-9]{3})\s*%?\s*", text)):
        return None
    return f"can be read in two ways: write {found[1]}{found[2]} or {found[1]}.{found[2]}"
