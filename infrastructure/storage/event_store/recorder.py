"""The adapter's recorder, extended so that each event is stored with its link in the chain.

Only a write imports this module: the adapter loads SQLAlchemy's ORM and every dialect, which
would add a quarter to the time of a command that only reads.
"""

from collections.abc import Sequence
from typing import Any

from eventsourcing.persistence import StoredEvent
from eventsourcing_sqlalchemy.datastore import SQLAlchemyDatastore
from eventsourcing_sqlalchemy.models import EventRecord  # type: ignore[attr-defined]
from eventsourcing_sqlalchemy.recorders import SQLAlchemyAggregateRecorder

from ratingbook.infrastructure.storage.event_store.chain_head import ChainHead
from ratingbook.infrastructure.storage.schema import events


class _ChainedEventRecord(EventRecord):  # type: ignore[misc]
    __table__ = events


class _Datastore(SQLAlchemyDatastore):
    @classmethod
    def define_record_class(cls, *_: Any, **__: Any) -> Any:
        return _ChainedEventRecord


class ChainedRecorder(SQLAlchemyAggregateRecorder):
    """It works in the caller's transaction. The adapter's own transaction is one global for all
    stores, and its ORM session adds a sixth to the time of an action."""

    def insert_events(self, stored_events: Sequence[StoredEvent], **kwargs: Any) -> None:
        """Needs `chain`, a locked `ChainHead`, and `recorded_at`, the last event's time."""
        encoded = [
            (str(each.originator_id), each.originator_version, each.topic, each.state)
            for each in stored_events
        ]
        chain: ChainHead = kwargs["chain"]
        chain.extend(encoded, kwargs["recorded_at"])


RECORDER = ChainedRecorder(_Datastore(), events_table_name=events.name)
