"""Names that a reader of the record could mistake for one another."""

import unicodedata
from collections.abc import Iterable

SCHEDULER = "scheduler"
DEMO_MAKER = "ratingbook-demo"
SINGLE_SIGN_ON = "single-sign-on"
RESERVED_NAMES = (SCHEDULER, DEMO_MAKER, SINGLE_SIGN_ON)  # the service's own actors

# Each Latin character, and the letters of other alphabets that are drawn like it.
_DRAWN_LIKE = {
    "A": "\u0410\u0391",
    "B": "\u0412\u0392",
    "C": "\u0421\u03f9",
    "E": "\u0415\u0395",
    "H": "\u041d\u0397",
    "J": "\u0408",
    "K": "\u041a\u039a",
    "M": "\u041c\u039c",
    "N": "\u039d",
    "O": "\u041e\u039f",
    "P": "\u0420\u03a1",
    "S": "\u0405",
    "T": "\u0422\u03a4",
    "X": "\u0425\u03a7",
    "Y": "\u0423\u04ae\u03a5",
    "Z": "\u0396",
    "I": "\u0406\u0399\u04c0",
    "a": "\u0430\u03b1\u0251",
    "c": "\u0441\u03f2\u1d04",
    "d": "\u0501",
    "e": "\u0435",
    "g": "\u0261\u0581",
    "h": "\u04bb\u0570",
    "i": "\u0456\u03b9\u0131",
    "j": "\u0458\u03f3",
    "l": "\u04cf\u01c0|",
    "n": "\u0578",
    "o": "\u043e\u03bf\u0585",
    "p": "\u0440\u03c1",
    "q": "\u051b",
    "s": "\u0455",
    "u": "\u03c5\u057d",
    "v": "\u03bd\u0475",
    "w": "\u051d",
    "x": "\u0445",
    "y": "\u0443\u04af",
    "-": "\u2010\u2011\u2012\u2013\u2014\u2015\u2212",
}
_TO_LATIN = {ord(other): latin for latin, others in _DRAWN_LIKE.items() for other in others}
_WITHIN_ASCII = str.maketrans("I10", "llO")
# Blank, though Unicode classes them as letters, marks or symbols.
_BLANK = {0x34F, 0x115F, 0x1160, 0x2800, 0x3164, 0xFFA0, *range(0xFE00, 0xFE10)}


def look_alike(name: str, others: Iterable[str]) -> str | None:
    """The first of `others` that differs from `name` only in case, spacing or lookalike letters."""
    forms = _forms(name)
    return next((other for other in others if forms & _forms(other)), None)


def is_visible(name: str) -> bool:
    return bool(_visible(name))


def _forms(name: str) -> set[str]:
    """Capital I is drawn like l and is also the capital of i, so a name has several forms."""
    latin = _latin(name)
    forms = (latin, latin.casefold(), _latin(name.casefold()))
    return {form.translate(_WITHIN_ASCII).casefold() for form in forms}


def _latin(name: str) -> str:
    plain = unicodedata.normalize("NFKD", name.translate(_TO_LATIN))
    return _visible(plain).translate(_TO_LATIN)


def _visible(text: str) -> str:
    return "".join(
        character
        for character in text
        if unicodedata.category(character)[0] not in "CZ" and ord(character) not in _BLANK
    )
