"""What one cell says: a name, an identifier or a number."""

import re
import unicodedata
from decimal import Decimal
from functools import lru_cache

from ratingbook.infrastructure.files import limits

_INVISIBLE = re.compile(r"[\x00-\x08\x0e-\x1b\x7f\xad\u200b\u200e\u200f\u2060\ufeff\ufffe\uffff]")
NO_VALUE = re.compile(r"[\W_]*|#?n[/.]?a\.?|none|null|nan|nat|н/д|#[\w/]+[!?]", re.IGNORECASE)
# And as Bloomberg, Excel in other languages, databases and pandas write it.
_BLANK = re.compile(
    rf"{NO_VALUE.pattern}|#n/a .*|#н/д|#nv|\\n|[<(](?:na|null|blank|пусто)[>)]", re.IGNORECASE
)
_DOUBTFUL = re.compile(
    rf"(?P<number>[1-9]\d{{0,2}}\.\d{{3}}|\de\+\d+)|{_BLANK.pattern}", re.IGNORECASE
)
_NO_ISIN = re.compile(r"0+|TB[ACD]|PENDING|UNKNOWN|NOISIN|НЕТ|ОТСУТСТВУЕТ")
_ROUNDED = re.compile(r"\d[.,]\d+e\+\d+", re.IGNORECASE)
_GROUPED_DIGITS = re.compile(r"[1-9]\d{0,2}(([, ]\d{3})+|(\.\d{3}){2,})")
_WHOLE_FLOAT = re.compile(r"(\d+)[.,]0")
_NUMBER = re.compile(r"[-+]?(\d{1,40}\.?\d{0,40}|\.\d{1,40})(e[-+]?\d\d?)?", re.IGNORECASE)


class Unreadable(Exception):
    """Why a row must be rejected."""


def clean(cell: str) -> str:
    """Without stray spaces and invisible characters, and with accents composed."""
    if not (cell.isascii() and cell.isprintable()):
        cell = unicodedata.normalize("NFC", _INVISIBLE.sub("", cell))
    return " ".join(cell.split())


def optional(cell: str) -> str:
    """As `clean`, but empty if the cell only stands in for a value, as N/A and a dash do."""
    text = cell and clean(cell)
    return "" if text and _BLANK.fullmatch(text) else text


def name(cell: str) -> str:
    text = cell and clean(cell)
    if len(text) > limits.NAME_LENGTH:
        raise Unreadable(f"{quoted(text)} is longer than {limits.NAME_LENGTH} characters")
    return text


def identifier(cell: str) -> str:
    """An identifier that a spreadsheet may have taken for a number."""
    text = name(cell)
    if text[:1].isdigit() and not text.isalnum():
        if _GROUPED_DIGITS.fullmatch(text):
            return re.sub(r"\D", "", text)
        if _ROUNDED.fullmatch(text):
            raise Unreadable(f"a spreadsheet has rounded the identifier {text}; format it as text")
        if match := _WHOLE_FLOAT.fullmatch(text):
            return match[1]
    return text


def doubts_about(subject: str) -> tuple[str, ...]:
    """Why a subject's id may not be the one that was meant."""
    if subject.isdecimal() or (len(subject) > 4 and subject[0].isalpha()):  # nearly all, quickly
        return ()
    if not (found := _DOUBTFUL.fullmatch(subject)) or subject in ("", "NA"):  # Namibia
        return ()
    if found["number"]:
        return (
            f"The id {subject} is kept as written, but looks like a number that a spreadsheet has "
            "grouped or rounded. If so, export the column as text.",
        )
    return (
        f"The subject {quoted(subject)} seems to stand for a missing name. All rows that have it "
        "are read as one subject's: fill in their names.",
    )


def isin_in(cell: str, unread: list[str]) -> str:
    """Empty if it only says that there is none, or bonds of many issuers would share it."""
    text = code(cell)
    if text and _NO_ISIN.fullmatch(text):
        unread.append(f"{quoted(clean(cell))} is no ISIN, so the row is read as having none.")
        return ""
    return text


def code(cell: str) -> str:
    """An LEI, ISIN, CUSIP or the like, which has no spaces and no small letters."""
    return cell and identifier(optional(cell)).replace(" ", "").upper()


def zero_padded(digits: str, width: int) -> str:
    """Gives back the leading zeros that a spreadsheet drops."""
    return digits.zfill(width) if digits.isdigit() else digits


def taxpayer_number(cell: str) -> str:
    """A Russian INN: a company's has ten digits and a person's twelve."""
    digits = code(cell)
    return zero_padded(digits, 10 if len(digits) <= 10 else 12)


@lru_cache(maxsize=4096)
def folded(cell: str) -> str:
    """Its words in lower case, with one space for any run of punctuation."""
    text = unicodedata.normalize("NFKC", optional(cell[:1000])).casefold().replace("ё", "е")
    return re.sub(r"[\W_]+", " ", text).strip()


def number(text: str, *, amount: bool) -> str | None:
    """The shortest plain spelling. In an `amount` 1,250 is over a thousand; in a rate it is not."""
    text = re.sub(r"[\s'’%$€£]", "", unicodedata.normalize("NFKC", text))
    if amount and re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+", text):
        text = text.replace(",", "")
    elif text.rfind(",") > text.rfind(".") or text.count(".") > 1:
        text = text.replace(".", "").replace(",", ".")
    text = text.replace(",", "")
    if not _NUMBER.fullmatch(text):
        return None
    plain = f"{Decimal(text):f}"
    return plain.rstrip("0").rstrip(".") if "." in plain else plain


def quoted(text: str) -> str:
    return f"“{text[:60]}…”" if len(text) > 60 else f"“{text}”"
