"""The reviews and notices that methodologies owe, as items of `due`."""

from collections.abc import Iterator

from ratingbook.application.common.times import When
from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.application.deadlines.views import DueItem
from ratingbook.domain.governance.obligations import obligations


def methodology_deadlines(session: ReadSession, when: When) -> Iterator[DueItem]:
    for id in session.methodology_ids():
        usage = session.db.ratings.usage(id, when.known_at)
        for owed in obligations(session.methodology(id), usage):
            if owed.is_open(when.as_of):
                yield DueItem(
                    kind=owed.kind,
                    due_on=owed.due_on,
                    overdue=owed.due_on < when.as_of,
                    methodology=id,
                    notice=owed.notice,
                    detail=owed.detail,
                )
