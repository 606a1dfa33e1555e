"""An export's notes, as processing instructions before the instance's first element.

    <?ratingbook 7 1c291ca3 {"withdrawal_reason": "expired"}?>

That is the note on the seventh rating detail. The checksum is of that detail's subject, date and
grade, so that a note is never applied to another row after the file was edited.
"""

import re
from collections.abc import Iterator
from tempfile import SpooledTemporaryFile
from zlib import crc32

from ratingbook.domain.errors import InvalidInput
from ratingbook.infrastructure.files import limits

TARGET = "ratingbook"
CHECKED = ("OBNAME", "ISSNAME", "INSTNAME", "R", "RAD")

_INSTRUCTION = re.compile(r"([0-9]{1,12}) ([0-9a-f]{8}) (.*)")


def instruction(number: int, checked: str, note: str) -> str:
    """`checked` is the text of the `CHECKED` elements, joined."""
    return f"<?{TARGET} {number} {_checksum(checked)} {note}?>\n"


class Notes:
    """All are added before the first is taken, so they wait in a file."""

    def __init__(self, place: str) -> None:
        self._place = place
        self._spool = SpooledTemporaryFile(8 * limits.MIB, "w+", encoding="utf-8")  # noqa: SIM115
        self._waiting: Iterator[tuple[int, str, str]] | None = None
        self._next: tuple[int, str, str] | None = None

    def add(self, text: str) -> None:
        if self._waiting is not None:
            raise self._edited()
        self._spool.write(text.replace("\n", " ") + "\n")

    def take(self, number: int, checked: str) -> str | None:
        """The note on that rating detail. They are asked for in order."""
        if self._waiting is None:
            self._waiting = self._read()
            self._next = next(self._waiting, None)
        if self._next is None or self._next[0] != number:
            return None
        _, checksum, note = self._next
        if checksum != _checksum(checked):
            raise self._edited()
        self._next = next(self._waiting, None)
        return note

    def require_all_taken(self) -> None:
        if self._next is not None:
            raise self._edited()

    def close(self) -> None:
        self._spool.close()

    def _read(self) -> Iterator[tuple[int, str, str]]:
        self._spool.seek(0)
        for line in self._spool:
            if not (match := _INSTRUCTION.match(line)):
                raise self._edited()
            yield int(match[1]), match[2], match[3]

    def _edited(self) -> InvalidInput:
        return InvalidInput(
            f"{self._place} was changed after it was exported: its notes no longer fit its rows.",
            f"Export it again, or delete its lines that start with <?{TARGET}.",
        )


def _checksum(text: str) -> str:
    return f"{crc32(''.join(text.split()).encode()):08x}"
