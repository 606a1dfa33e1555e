"""Keeps text in a CSV file from being run as a formula, and gives it back unchanged."""

ESCAPE = "'"
_RISKY_STARTS = ("=", "+", "-", "@", "\t", "\r", ESCAPE)


def escape(text: str) -> str:
    return ESCAPE + text if text.startswith(_RISKY_STARTS) else text


def unescape(text: str) -> str:
    """An apostrophe before anything harmless is the name's own, as in 's-Hertogenbosch."""
    return text[1:] if text[:1] == ESCAPE and text.startswith(_RISKY_STARTS, 1) else text
