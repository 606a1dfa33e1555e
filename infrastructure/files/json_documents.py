"""JSON, with the checks that the standard parser lacks or cannot place."""

import json
import re
from decimal import Decimal

from ratingbook.infrastructure.files.document_values import (
    BadSyntax,
    Misread,
    exact_number,
    require_new_key,
    require_no_decimal_comma,
    require_within_limits,
)

_TOKEN = re.compile(
    r'(?P<text>"(?:[^"\\]++|\\.)*+"?)(?P<key>\s*+:)?|(?P<open>[{\[])|(?P<close>[}\]])'
    r"|(?P<number>-?[0-9]+(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?)|(?P<infinite>NaN|Infinity)"
    r"|true|false|null"
)
_NUMBERS = re.compile(r"\[([-0-9.,\s]*+)\]")


def parse_json(text: str) -> object:
    _check(text)
    try:
        return json.loads(text, parse_float=Decimal)
    except json.JSONDecodeError as error:
        cause = error.msg.removesuffix(" at").removesuffix(" starting")
        cause = _slip(text, error.pos) or f"{cause[0].lower()}{cause[1:]}"
        fault = BadSyntax(f"this is not valid JSON: {cause}")
        raise fault.at(error.lineno, error.colno) from None


def _slip(text: str, at: int) -> str | None:
    """The usual slips of a hand-written file, for which the parser only says what it expected."""
    found = text[at : at + 2]
    if found.startswith(("]", "}")) and text[:at].rstrip().endswith(","):  # before Python 3.13
        return "illegal trailing comma after the last item"
    if found.startswith(("//", "/*", "#")):
        return "it allows no comments"
    if found.startswith(("'", "“", "”", "‘", "’")):
        return 'text goes in straight double quotes, "like this"'
    if found[:1].isspace() and not found[:1].isascii():
        return "it has a no-break or wide space where a plain one belongs"
    return None


def _check(text: str) -> None:
    keys: list[set[str]] = []
    for count, token in enumerate(_TOKEN.finditer(text), 1):
        try:
            match token.lastgroup:
                case "open":
                    keys.append(set())
                    if numbers := _NUMBERS.match(text, token.start()):
                        require_no_decimal_comma(numbers[1])
                case "close" if keys:
                    keys.pop()
                case "key" if keys:
                    key = json.loads(token["text"])
                    require_new_key(key, keys[-1])
                    keys[-1].add(key)
                case "number":
                    exact_number(token[0])
                case "infinite":
                    raise BadSyntax(f"{token[0]} is not a number that JSON allows")
            require_within_limits(len(keys), count)
        except json.JSONDecodeError:
            return  # the parser stops here too, and says why
        except Misread as fault:
            raise fault.at_offset(text, token.start()) from None
