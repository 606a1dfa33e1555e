"""`book.drafts`: unfinished forms.

A draft is private to the user who saved it. It is no part of the record, so it is not in the hash
chain, a report or a backup.
"""

import builtins
from collections.abc import Mapping

from ratingbook.application.common.context import Service
from ratingbook.application.drafts.ports import Draft, DraftSummary


class Drafts(Service):
    def save(self, key: str, *, title: str, address: str, fields: Mapping[str, str]) -> Draft:
        context = self._context
        context.actor.require("read")
        draft = Draft(
            key=key, title=title, address=address, fields=dict(fields), saved_at=context.clock()
        )
        with context.store.writing() as db:
            db.drafts.put(context.actor.name, draft)
        return draft

    def get(self, key: str) -> Draft | None:
        with self._context.reading() as session:
            return session.db.drafts.get(session.actor.name, key)

    def list(self) -> builtins.list[DraftSummary]:
        """This user's drafts, the most recently saved first."""
        with self._context.reading() as session:
            return session.db.drafts.summaries(session.actor.name)

    def discard(self, key: str) -> None:
        if self.get(key) is not None:  # most forms have none, and need not wait for the write lock
            with self._context.store.writing() as db:
                db.drafts.remove(self._context.actor.name, key)
