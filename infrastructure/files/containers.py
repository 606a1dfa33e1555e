"""The files inside a folder or ZIP, and what kind each is, going by its content."""

import os
import re
import shutil
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory
from typing import IO, Literal, NamedTuple
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile, ZipInfo

from ratingbook.domain.errors import InvalidInput, NotFound, did_you_mean
from ratingbook.infrastructure.files import limits
from ratingbook.infrastructure.files.decoding import Opener, marked_encoding

Kind = Literal["text", "xml", "xlsx", "xls"]

FORMATS = "Give a CSV, XLSX, XLS or XBRL file, or a folder or ZIP of them."
_UNSUPPORTED = {
    b"%PDF": "a PDF",
    b"\x1f\x8b": "packed with gzip",
    b"7z\xbc\xaf": "packed with 7-Zip",
    b"Rar!": "packed with RAR",
    b"SQLite format": "a SQLite database",
}
# What comes along in folders and ZIPs, and is no history.
_BYSTANDER = re.compile(
    r"(^|/)(\.[^./]|~\$|__MACOSX/|(readme|licen[cs]e|thumbs\.db|desktop\.ini)[^/]*$)"
    r"|\.(md|pdf|xsd|xslt?|html?|docx?|png|jpe?g)$",
    re.IGNORECASE,
)


class File(NamedTuple):
    """`place` names it in messages; `member` is its path inside the folder or ZIP."""

    place: str
    member: str | None
    kind: Kind
    open: Opener


def files_in(path: Path, skipped: list[str] | None = None) -> Iterator[File]:
    """Each can be opened until the next is asked for. What is no history goes in `skipped`."""
    walk = _Walk(path.name or str(path), [] if skipped is None else skipped)
    if path.is_dir():
        yield from walk.folder(path)
    else:
        yield from walk.file(_opener(path), None, depth=0)


def require_readable(path: Path, largest: int) -> None:
    with reading(str(path)):
        if not path.exists():
            beside = [each.name for each in path.parent.glob("*")]
            remedy = did_you_mean(path.name, beside) or "Check the path."
            raise NotFound(f"There is no file {path}.", remedy)
        if path.is_file() and path.stat().st_size > largest:
            raise limits.exceeded(str(path), f"it is larger than {limits.size(largest)}")


@contextmanager
def reading(place: str) -> Iterator[None]:
    """Say what went wrong with the disk or the archive in the user's terms."""
    try:
        yield
    except (BadZipFile, zlib.error, EOFError, NotImplementedError) as error:
        problem = f"{place} is damaged or cut short: {error}."
        raise InvalidInput(problem, "Download or save it again.") from None
    except OSError as error:
        problem = f"Cannot read {place}: {error.strerror or error}."
        raise InvalidInput(problem, "Check the path and its permissions.") from None


class _Walk:
    """Keeps one count of files and bytes, so that nesting cannot multiply the limits."""

    def __init__(self, root: str, skipped: list[str]) -> None:
        self._root, self._skipped = root, skipped
        self._members = 0
        self._packed = 0
        self._unpacked = 0

    def folder(self, path: Path) -> Iterator[File]:
        def fail(error: OSError) -> None:
            raise error

        for parent, folders, names in os.walk(path, onerror=fail):
            folders[:] = sorted(folder for folder in folders if not folder.startswith("."))
            self._count(len(names))
            for name in sorted(names):
                child = Path(parent, name)
                member = child.relative_to(path).as_posix()
                if child.is_file() and not _BYSTANDER.search(member):
                    require_readable(child, limits.FILE_BYTES)
                    yield from self.file(_opener(child), member, depth=0)
                else:
                    self._skipped.append(member)

    def file(self, open_file: Opener, member: str | None, depth: int) -> Iterator[File]:
        place = f"{self._root}/{member}" if member else self._root
        with reading(place):
            with open_file() as stream:
                head = stream.read(4096)
            if not head.startswith((b"PK\x03\x04", b"PK\x05\x06")):
                yield File(place, member, _kind(head, place), open_file)
            elif depth > limits.ZIP_DEPTH:
                raise _too_deep(place)
            elif depth:  # a ZIP is read by seeking, which is slow inside another
                with TemporaryDirectory() as scratch:
                    copy = Path(scratch, "inner.zip")
                    with open_file() as stream, copy.open("wb") as out:
                        shutil.copyfileobj(stream, out)
                    yield from self._zip(_opener(copy), place, member, depth)
            else:
                yield from self._zip(open_file, place, member, depth)

    def _zip(self, open_file: Opener, place: str, member: str | None, depth: int) -> Iterator[File]:
        with open_file() as stream, ZipFile(stream) as archive:
            self._admit(archive, stream, place, depth)
            names = set(archive.namelist())
            if "xl/workbook.xml" in names:
                yield File(place, member, "xlsx", open_file)
                return
            if names & {"[Content_Types].xml", "META-INF/manifest.xml"}:
                problem = f"{place} is an office document, but not an XLSX or XLS workbook."
                raise InvalidInput(problem, "Save the table as XLSX or CSV.")
            if depth == limits.ZIP_DEPTH:
                raise _too_deep(place)
            for entry in sorted(archive.infolist(), key=lambda entry: entry.filename):
                inner = str(PurePosixPath(member or "", entry.filename.lstrip("/")))
                if _BYSTANDER.search(entry.filename):
                    self._skipped.append(inner)
                elif not entry.is_dir():
                    yield from self.file(partial(archive.open, entry), inner, depth + 1)

    def _admit(self, archive: ZipFile, stream: IO[bytes], place: str, depth: int) -> None:
        """Judge by the declared sizes: `zipfile` never unpacks more than is declared."""
        entries = archive.infolist()
        self._count(len(entries))
        for entry in entries:
            _require_plain(entry, place)
        if not depth:
            self._packed, self._unpacked = stream.seek(0, os.SEEK_END), 0
        self._unpacked += sum(entry.file_size for entry in entries)
        unpacks = f"it unpacks to {limits.size(self._unpacked)}"
        if self._unpacked > limits.FILE_BYTES:
            raise limits.exceeded(place, f"{unpacks}, over {limits.size(limits.FILE_BYTES)}")
        if self._unpacked > max(
            limits.PACKING_RATIO_FROM_BYTES, limits.PACKING_RATIO * self._packed
        ):
            problem = f"{unpacks}, over {limits.PACKING_RATIO} times its size"
            raise limits.exceeded(place, problem, "If you trust it, unpack it or save it as CSV.")

    def _count(self, members: int) -> None:
        self._members += members
        if self._members > limits.MEMBERS:
            raise limits.exceeded(self._root, f"it holds more than {limits.MEMBERS:,} files")


def _opener(path: Path) -> Opener:
    return lambda: path.open("rb")


def _too_deep(place: str) -> InvalidInput:
    problem = f"ZIPs are nested more than {limits.ZIP_DEPTH} deep"
    return limits.exceeded(place, problem, "Unpack it and import the folder.")


def _require_plain(entry: ZipInfo, place: str) -> None:
    remedy = "Unpack it and import the folder."
    if entry.flag_bits & 1:
        raise InvalidInput(f"{place} is protected by a password.", remedy)
    if entry.compress_type not in (ZIP_STORED, ZIP_DEFLATED):  # others unpack without bound
        raise InvalidInput(f"{place} is packed by a method other than the usual Deflate.", remedy)


def _kind(head: bytes, place: str) -> Kind:
    if head.startswith(b"\xd0\xcf\x11\xe0"):
        return "xls"
    for signature, what in _UNSUPPORTED.items():
        if head.startswith(signature):
            raise InvalidInput(f"{place} is {what}.", FORMATS)
    text = head.decode(marked_encoding(head) or "latin-1", "ignore")
    return "xml" if re.match(r"\s*<([?!]|([\w.-]+:)?(xbrl|html|ROCRA)\b)", text) else "text"
