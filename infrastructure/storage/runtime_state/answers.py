"""The answers to requests that had an idempotency key. They are no part of the record.

An answer may hold a new token or a confidential case. So it is encrypted with a key that is derived
from the caller's own token, which the book does not hold.
"""

import hmac
import os
from typing import TYPE_CHECKING

from sqlalchemy import Connection, insert, inspect, select

from ratingbook.application.requests.ports import StoredAnswer, StoredAnswers
from ratingbook.infrastructure.storage.prepared import insert_rows
from ratingbook.infrastructure.storage.schema import answers

if TYPE_CHECKING:
    from cryptography.hazmat.primitives.ciphers.aead import AESGCM

_NONCE_BYTES = 12


class SqlStoredAnswers:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def find(self, id: str, secret: str) -> StoredAnswer | None:
        from cryptography.exceptions import InvalidTag

        row = self._connection.execute(select(answers).where(answers.c.id == id)).first()
        if row is None:
            return None
        nonce, encrypted = row.encrypted[:_NONCE_BYTES], row.encrypted[_NONCE_BYTES:]
        try:
            return StoredAnswer(row.request, _cipher(id, secret).decrypt(nonce, encrypted, None))
        except InvalidTag:
            return StoredAnswer(row.request, None)

    def add(self, id: str, secret: str, request: str, answer: bytes) -> None:
        nonce = os.urandom(_NONCE_BYTES)
        encrypted = nonce + _cipher(id, secret).encrypt(nonce, answer, None)
        self._connection.execute(insert(answers).values((id, request, encrypted)))

    def copy_from(self, source: StoredAnswers) -> None:
        assert isinstance(source, SqlStoredAnswers)
        if inspect(source._connection).has_table(answers.name):  # an older backup has none
            for rows in source._connection.execute(select(answers)).partitions(500):
                insert_rows(self._connection, answers, [tuple(row) for row in rows])


def _cipher(id: str, secret: str) -> "AESGCM":
    from cryptography.hazmat.primitives.ciphers.aead import AESGCM  # few commands need it

    return AESGCM(hmac.digest(secret.encode(), f"answer {id}".encode(), "sha256"))
