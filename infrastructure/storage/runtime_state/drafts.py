"""Users' unfinished forms. They are no part of the record."""

import json

from sqlalchemy import Connection, delete, insert, select

from ratingbook.application.drafts.ports import Draft, DraftSummary
from ratingbook.infrastructure.storage.schema import drafts, instant, micros

_SUMMARY = (drafts.c.key, drafts.c.title, drafts.c.address, drafts.c.saved_at)


class SqlDraftRecords:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def put(self, user: str, draft: Draft) -> None:
        self.remove(user, draft.key)
        stored = {"saved_at": micros(draft.saved_at), "fields": json.dumps(draft.fields)}
        self._connection.execute(insert(drafts).values(user_name=user, **dict(draft) | stored))

    def get(self, user: str, key: str) -> Draft | None:
        query = select(*_SUMMARY, drafts.c.fields).filter_by(user_name=user, key=key)
        if (row := self._connection.execute(query).first()) is None:
            return None
        read = {"saved_at": instant(row.saved_at), "fields": json.loads(row.fields)}
        return Draft(**row._asdict() | read)

    def summaries(self, user: str) -> list[DraftSummary]:
        query = select(*_SUMMARY).filter_by(user_name=user)
        rows = self._connection.execute(query.order_by(drafts.c.saved_at.desc(), drafts.c.key))
        return [DraftSummary(**row._asdict() | {"saved_at": instant(row.saved_at)}) for row in rows]

    def remove(self, user: str, key: str) -> None:
        self._connection.execute(delete(drafts).filter_by(user_name=user, key=key))
