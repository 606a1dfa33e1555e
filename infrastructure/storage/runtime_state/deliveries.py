"""Webhooks, and how far delivery has got. They are no part of the record."""

from datetime import datetime
from typing import Any

from sqlalchemy import (
    Connection,
    Row,
    Table,
    delete,
    insert,
    select,
)

from ratingbook.application.notifications.attempts import Attempts
from ratingbook.application.notifications.ports import Recipient, Webhook
from ratingbook.infrastructure.storage.schema import (
    channels,
    instant,
    mailboxes,
    micros,
    webhooks,
)

_INSTANTS = ("added_at", "held_until", "retry_at", "delivered_at")


class SqlDeliveryRecords:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def targets(self) -> dict[str, Webhook]:
        rows = self._connection.execute(select(webhooks).order_by(webhooks.c.name))
        return {row.name: Webhook(*_fields(row)) for row in rows}

    def put_target(self, target: Webhook) -> None:
        self._put(webhooks, target)

    def remove_target(self, name: str) -> None:
        self._connection.execute(delete(webhooks).where(webhooks.c.name == name))

    def mailboxes(self) -> dict[str, Recipient]:
        rows = self._connection.execute(select(mailboxes))
        return {row.user_name: Recipient(*_fields(row)) for row in rows}

    def put_mailbox(self, mailbox: Recipient) -> None:
        self._put(mailboxes, mailbox)

    def channel(self, name: str) -> Recipient:
        row = self._connection.execute(select(channels).where(channels.c.name == name)).first()
        return Recipient(*_fields(row)) if row else Recipient(name)

    def put_channel(self, channel: Recipient) -> None:
        self._put(channels, channel)

    def _put(self, table: Table, record: Webhook | Recipient) -> None:
        fields = (*record[:-1], *record.attempts)
        row = tuple(micros(each) if isinstance(each, datetime) else each for each in fields)
        self._connection.execute(delete(table).where(table.c[0] == row[0]))
        self._connection.execute(insert(table).values(row))


def _fields(row: Row[Any]) -> list[Any]:
    values: list[Any] = [
        instant(value) if name in _INSTANTS and value is not None else value
        for name, value in zip(row._fields, row, strict=True)
    ]
    own = len(values) - len(Attempts._fields)
    return [*values[:own], Attempts(*values[own:])]
