"""Numbers as people and spreadsheets write them, with either decimal mark."""

import re
from collections.abc import Iterable
from decimal import Decimal
from typing import Literal

Mark = Literal[".", ","]

_DASHES = str.maketrans("−–‒", "---")
_SPACING = re.compile(r"(?<=\d)[\s'’](?=\d{3}(?!\d))")
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")  # a thousand and more, or one and a bit
_WRITTEN: dict[Mark, re.Pattern[str]] = {
    ".": re.compile(r"[+-]?(([1-9]\d{0,2}(,\d{3}){1,9}|\d{1,40})(\.\d{0,40})?|\.\d{1,40})"),
    ",": re.compile(r"[+-]?(([1-9]\d{0,2}(\.\d{3}){1,9}|\d{1,40})(,\d{0,40})?|,\d{1,40})"),
}
_EXPONENT = re.compile(r"[eE][+-]?\d{1,2}$")


def decimal_marks(texts: Iterable[str]) -> set[Mark]:
    """The decimal marks that these cells prove. `1,234` and `1234` prove neither."""
    proven = (_readings(_tidied(text)) for text in texts)
    return {marks[0] for marks in proven if len(marks) == 1}


def read_number(text: str, mark: Mark | None) -> Decimal:
    """`mark` decides for a number that can be read both ways. Raises `ValueError`."""
    tidied = _tidied(text)
    marks = _readings(tidied)
    if not marks:
        raise ValueError(f"{text.strip()[:40]} is not a number")
    if _EITHER.fullmatch(tidied):
        if mark is None:
            decimal, whole = tidied.replace(",", "."), re.sub("[.,]", "", tidied)
            raise ValueError(f"{tidied} could be {decimal} or {whole}")
        marks = [mark]
    thousands = "," if marks[0] == "." else "."
    return Decimal(tidied.replace(thousands, "").replace(",", "."))


def _tidied(text: str) -> str:
    text = _SPACING.sub("", text.strip().translate(_DASHES))
    return f"-{text[1:-1]}" if text.startswith("(") and text.endswith(")") else text


def _readings(tidied: str) -> list[Mark]:
    digits = _EXPONENT.sub("", tidied)
    marks = [mark for mark, written in _WRITTEN.items() if written.fullmatch(digits)]
    if digits != tidied and len(marks) == 2:  # an exponent never follows a thousands mark
        return [","] if "," in digits else ["."]
    return marks
