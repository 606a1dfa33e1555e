"""Which encoding a text file is in. Every reader of text asks here."""

import codecs
import re
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from io import BytesIO
from itertools import islice
from typing import IO, NamedTuple

from ratingbook.domain.errors import InvalidInput
from ratingbook.infrastructure.files import limits

Opener = Callable[[], AbstractContextManager[IO[bytes]]]

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_HIGH_WORD = re.compile(rb"[A-Za-z\x80-\xff]*[\x80-\xff][A-Za-z\x80-\xff]*")
_RUN_OF_HIGH_BYTES = re.compile(rb"[\x80-\xff]{3,}")
_GRADE_WITH_CYRILLIC_TWINS = re.compile(r"(?:ru|[eе])?[ABCDАВС]{1,3}[aа]{0,2}[–—]?")
_CYRILLIC_WORD = re.compile(r"[А-ЯЁІЇЄЎ]+|[а-яёіїєў]+|([А-ЯЁІЇЄЎ]+[а-яёіїєў]{2,})+")
# The letters beyond ASCII of each language that a code page serves.
_ALPHABETS = {
    "cp1252": "àâæçéèêëîïôœùûü äöüß áéíñóúü àáâãçéêíóôõú àèéìòù æøåé åäöéšž áðéíóúýþæö àçèéíïòóúü",
    "cp1250": "áčďéěíňóřšťúůýž áäčďéíĺľňóôŕšťúýž ąćęłńóśźż áéíóöőúüű čćđšž ăâîşţ äöüß",
}
_LATIN_PAGES = ("cp1252", "cp1250", "cp1254")
_REMEDY = "Save it as UTF-8, or name its encoding with --encoding."


class Encoding(NamedTuple):
    name: str
    sample: str | None = None  # some words, if the encoding is a guess
    doubt: str | None = None  # a sentence, if another guess would give other letters


def marked_encoding(head: bytes) -> str | None:
    """The encoding that a file's first bytes give away: by a byte-order mark, or as UTF-16."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 40 + 10 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def find_encoding(open_file: Opener, name: str, chosen: str | None = None) -> Encoding:
    """A byte-order mark decides, then the user's choice, then UTF-8, then the letters used."""
    with open_file() as file:
        marked = marked_encoding(file.read(4096))
    if marked:
        return Encoding(marked)
    if chosen:
        return Encoding(_known(chosen))
    with open_file() as file:
        decoder = codecs.getincrementaldecoder("utf-8")()
        try:
            for chunk in _chunks(file):
                decoder.decode(chunk)
        except UnicodeDecodeError:
            pass
        else:
            return Encoding("utf-8")
    with open_file() as file:
        foreign = (chunk for chunk in _chunks(file) if not chunk.isascii())
        lines = (line for chunk in foreign for line in chunk.splitlines() if not line.isascii())
        words = [word for line in islice(lines, 500) for word in _HIGH_WORD.findall(line[:2000])]
    return _guess(_code_page(words, name), words)


def decoded_chunks(file: IO[bytes], encoding: str, name: str) -> Iterator[str]:
    """The text, a piece at a time. A last character that is cut in half is left out."""
    decoder = codecs.getincrementaldecoder(encoding)()
    line = 1
    for chunk in _chunks(file):
        try:
            text = decoder.decode(chunk)
        except UnicodeError as error:
            line += chunk[: getattr(error, "start", 0)].count(b"\n")
            problem = f"{name}, line {line}, is not valid {encoding.removesuffix('-sig')} text."
            raise InvalidInput(problem, _REMEDY) from None
        line += text.count("\n")
        yield text


def decode(content: bytes, name: str) -> str:
    """The whole of a small file, for which nobody can name an encoding."""
    try:
        encoding = find_encoding(lambda: BytesIO(content), name).name
        return "".join(decoded_chunks(BytesIO(content), encoding, name))
    except InvalidInput as error:
        raise InvalidInput(error.problem, "Save it as UTF-8 text.") from None


def _chunks(file: IO[bytes]) -> Iterator[bytes]:
    return iter(lambda: file.read(limits.LINE_BYTES), b"")


def _known(encoding: str) -> str:
    try:
        "a".encode(encoding)
    except (LookupError, ValueError):
        remedy = "Use one such as utf-8, utf-16, windows-1251 or windows-1252."
        raise InvalidInput(f"{encoding} is not a known encoding.", remedy) from None
    return encoding


def _guess(page: str, words: list[bytes]) -> Encoding:
    """Shows first the words that another Latin code page would read differently."""
    rivals = [rival for rival in _LATIN_PAGES if rival != page] if page in _LATIN_PAGES else []

    def disputed(word: bytes) -> bool:
        return any(word.decode(page, "replace") != word.decode(each, "replace") for each in rivals)

    shown = sorted(dict.fromkeys(words), key=disputed, reverse=True)[:5]
    sample = " ".join(word[:40].decode(page, "replace") for word in shown)
    if not any(map(disputed, shown)):
        return Encoding(page, sample)
    doubt = (
        f"The file does not say its encoding, and was read as {page}: “{sample}”. If that is "
        f"garbled, give --encoding, such as {' or '.join(rivals)}."
    )
    return Encoding(page, sample, doubt)


def _code_page(words: list[bytes], name: str) -> str:
    """Tell the alphabet by the shape of the words, then let charset-normalizer judge the text.

    On its own it misjudges a few names among many figures, which is what a history is.
    """
    from charset_normalizer import from_bytes

    if 2 * sum(word.decode(errors="ignore").encode() == word for word in words) >= len(words):
        return "utf-8"  # with a damaged line, which reading it will name
    lettered = [word for word in words if max(word) >= 0xC0]
    if lettered and all(
        _GRADE_WITH_CYRILLIC_TWINS.fullmatch(word.decode("cp1251", "replace")) for word in lettered
    ):
        return "cp1251"
    cyrillic = 3 * sum(bool(_RUN_OF_HIGH_BYTES.search(word)) for word in words) > len(words)
    western, central = (_words_of_one_language(words, page) for page in _ALPHABETS)
    if central > western and central >= 0.9 * len({*words}):
        return "cp1250"
    if not cyrillic and not any(map(_has_sign_inside, words)):
        return "cp1252"
    if cyrillic:
        sample = b" ".join(dict.fromkeys(words))
        matches = from_bytes(sample, cp_isolation=["cp1251"], threshold=0.5)
        if matches and _reads_as_cyrillic(sample.decode("cp1251")):
            return "cp1251"
    raise InvalidInput(f"{name} is not in UTF-8, UTF-16, or Windows-1250 to 1252.", _REMEDY)


def _words_of_one_language(words: list[bytes], page: str) -> int:
    """How many have the accents of a single language, and some plain letter, in that code page."""
    texts = [word.decode(page, "replace").lower() for word in {*words}]
    accents = [{*re.sub(r"[a-z«»“”„’–—…\xa0]", "", text)} for text in texts]
    return sum(
        any(letters <= {*alphabet} for alphabet in _ALPHABETS[page].split())
        for text, letters in zip(texts, accents, strict=True)
        if len(text) < 3 or re.search("[a-z]", text)
    )


def _has_sign_inside(word: bytes) -> bool:
    """Whether Windows-1252 would put a sign such as ‚ or ¶ between two letters."""
    text = word.decode("cp1252", "replace")
    return bool(re.search(r"[^\W\d][‚ƒ„†‡ˆ‰‹›˜¡¢£¤¥¦§¨¬¯±³¶¸¹¼½¾¿][^\W\d]|[a-z]Ž|\ufffd", text))


def _reads_as_cyrillic(text: str) -> bool:
    """Other code pages give Cyrillic letters too, but among stray signs or in cASES liKe tHis."""
    words = re.findall(r"[^\x00-\x7f«»“”„–—№…\xa0]{2,}", text)
    sound = sum(bool(_CYRILLIC_WORD.fullmatch(word)) for word in words)
    return sound >= 0.75 * len(words)
