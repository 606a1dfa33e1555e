"""Reading cases. A compliance user's first look goes on the insider list before they see it."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from ratingbook.application.committee.lookup import find_case
from ratingbook.application.common.context import Context
from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.domain.committee.case import Case


def record_looks(context: Context, ids: Iterable[str]) -> None:
    if ids := [*ids]:
        with context.writing("oversee") as uow:
            for case in uow.load_each(Case, ids):
                case.record_look(uow.stamp)


@contextmanager
def reading_case(context: Context, id: str) -> Iterator[tuple[ReadSession, Case]]:
    with context.reading() as session:
        case = find_case(session, id)
        if not case.is_first_look(context.actor.name):
            yield session, case
            return
    record_looks(context, [case.key])
    with context.reading() as session:
        yield session, find_case(session, id)
