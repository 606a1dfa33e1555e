"""What idempotency keys need from storage."""

from typing import NamedTuple, Protocol


class StoredAnswer(NamedTuple):
    request: str  # its digest
    answer: bytes | None  # None if it was stored under another secret


class StoredAnswers(Protocol):
    """An answer can be read only with the secret that it was stored under."""

    def find(self, id: str, secret: str) -> StoredAnswer | None: ...

    def add(self, id: str, secret: str, request: str, answer: bytes) -> None: ...

    def copy_from(self, source: "StoredAnswers") -> None: ...
