"""Keeps text in a CSV file from being run as a formula, and gives it back unchanged."""

import re

ESCAPE = "'"
AS_TEXT = '="'  # exports write ="0012" so that Excel keeps the zeros
_AS_TEXT = re.compile(r'="((?:[^"]|"")*)"')
_RISKY_STARTS = ("=", "+", "-", "@", "\t", "\r", ESCAPE)


def escape(text: str) -> str:
    return ESCAPE + text if text.startswith(_RISKY_STARTS) else text


def as_typed(cell: str) -> str:
    """Without what was put around it for a spreadsheet's sake."""
    if wrapped := _AS_TEXT.fullmatch(cell):
        return wrapped[1].replace('""', '"')
    # An apostrophe before anything harmless is the name's own, as in 's-Hertogenbosch.
    return cell[1:] if cell[:1] == ESCAPE and cell.startswith(_RISKY_STARTS, 1) else cell
