"""Read a number as people type it, or as a spreadsheet copies it."""

import re

_SPACES = re.compile(r"(?<=[0-9])[\s'’](?=[0-9]{3}(?![0-9]))")
_AMBIGUOUS = re.compile(r"[+-]?[1-9][0-9]{0,2},[0-9]{3}")
_DECIMAL_COMMA = re.compile(r"[+-]?([0-9]*|[1-9][0-9]{0,2}(\.[0-9]{3})+),[0-9]+([eE][+-]?[0-9]+)?")
_THOUSANDS_COMMAS = re.compile(r"[+-]?[1-9][0-9]{0,2}(,[0-9]{3})+(\.[0-9]+)?")


def plain_number(text: str, *, percent: bool = False) -> str:
    """`54,5`, `1 234.5`, `(3.2)` and, in a field of percentages, `53%`, as the API spells them.

    Other text is returned for the model to refuse. So is `54,500`, which can be read in two ways.
    """
    number = _bare(text, percent)
    if _AMBIGUOUS.fullmatch(number):
        return text
    number = _SPACES.sub("", number)
    if _THOUSANDS_COMMAS.fullmatch(number):
        return number.replace(",", "")
    if _DECIMAL_COMMA.fullmatch(number):
        return number.replace(".", "").replace(",", ".")
    return number


def ambiguity(text: str) -> str | None:
    """What to tell someone who typed a comma that may mark either decimals or thousands."""
    if not _AMBIGUOUS.fullmatch(number := _bare(text, percent=True)):
        return None
    return f"can be read in two ways: write {number.replace(',', '')} or {number.replace(',', '.')}"


def _bare(text: str, percent: bool) -> str:
    number = text.strip().replace("\N{MINUS SIGN}", "-").replace("\N{EN DASH}", "-")
    if re.fullmatch(r"\([0-9].*\)", number):
        number = f"-{number[1:-1]}"
    return number.removesuffix("%").rstrip() if percent else number
