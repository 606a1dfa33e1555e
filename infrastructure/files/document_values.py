"""The rules that JSON and YAML share: exact numbers, no repeated key, bounded size."""

import re
from collections.abc import Container
from decimal import Decimal

from ratingbook.infrastructure.files import limits
from ratingbook.infrastructure.files.cells import quoted

_SPLIT_NUMBER = re.compile(r"(?<![\w.])-?[0-9]+,[0-9]+(?![\w.:-])")
_ONE_NUMBER = re.compile(r"\s*(-?[0-9]+(,[0-9]+)?\s*,?\s*)?")


class Misread(Exception):
    """A fault in a document. The parser that meets it adds the place."""

    def __init__(self, problem: str, remedy: str = "Correct it and try again.") -> None:
        super().__init__(problem, remedy)
        self.problem, self.remedy = problem, remedy
        self.line = self.column = 1

    def at(self, line: int, column: int) -> "Misread":
        self.line, self.column = line, column
        return self

    def at_offset(self, text: str, offset: int) -> "Misread":
        return self.at(text.count("\n", 0, offset) + 1, offset - text.rfind("\n", 0, offset))


class BadSyntax(Misread):
    """The text is not in the format at all."""


def exact_number(text: str) -> int | Decimal:
    digits, _, exponent = text.lower().partition("e")
    if len(text) > limits.NUMBER_DIGITS or abs(int(exponent or 0)) > limits.NUMBER_DIGITS:
        raise Misread(f"the number {quoted(text)} has more than {limits.NUMBER_DIGITS} digits")
    return Decimal(text) if exponent or "." in digits else int(text)


def require_no_decimal_comma(items: str) -> None:
    """`items` stands between a list's brackets. In `[12,0, 12,5]`, some commas are decimal.
    So they are where each of those numbers has a line of its own."""
    lines = items.strip().splitlines()
    is_column = len(lines) > 1 and all(_ONE_NUMBER.fullmatch(line) for line in lines)
    if (is_column or re.search(r", +\S", items)) and (split := _SPLIT_NUMBER.search(items)):
        raise Misread(
            f"{split[0]} would be read as two numbers: it seems to have a decimal comma",
            f"Write {split[0].replace(',', '.')}, with a decimal point and no grouping of digits. "
            "If two numbers are meant, put a space after the comma.",
        )


def require_new_key(key: str, earlier: Container[str]) -> None:
    if key in earlier:
        raise Misread(f"the key {quoted(key)} is given twice", "Keep one of them.")


def require_within_limits(depth: int, values: int) -> None:
    if depth > limits.DOCUMENT_DEPTH:
        raise Misread(f"it is nested more than {limits.DOCUMENT_DEPTH} deep", "Flatten it.")
    if values > limits.DOCUMENT_VALUES:
        problem = f"it holds, or its aliases expand to, over {limits.DOCUMENT_VALUES:,} values"
        raise Misread(problem, "Split it into smaller files.")
