"""What is owed by something other than a rating. Ratings' deadlines are many, and come from SQL."""

from collections.abc import Callable, Iterable, Iterator
from datetime import timedelta
from typing import get_args

from ratingbook.application.committee.deadlines import calendar_deadlines, publication_deadlines
from ratingbook.application.common.times import When
from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.application.deadlines.filters import DueFilter
from ratingbook.application.deadlines.views import DueItem
from ratingbook.application.independence import deadlines as independence
from ratingbook.application.methodologies.deadlines import methodology_deadlines
from ratingbook.domain.vocabulary import MethodologyDeadlineKind

# A source yields every item that is open at `as_of` and that the session's actor may know of.
Source = Callable[[ReadSession, When], Iterable[DueItem]]

_SOURCES: list[tuple[tuple[str, ...], Source]] = [
    (get_args(MethodologyDeadlineKind), methodology_deadlines),
    (("publication",), publication_deadlines),
    (("calendar",), calendar_deadlines),
    (("conflict",), independence.conflict_deadlines),
    (("look_back",), independence.look_back_deadlines),
    (("rotation",), independence.rotation_deadlines),
]


def other_deadlines(session: ReadSession, when: When, only: DueFilter) -> Iterator[DueItem]:
    if only.search:  # it finds ratings
        return
    horizon = when.as_of + timedelta(days=-1 if only.overdue else only.within)
    # A rotation gives its own, longer notice, unless the caller has narrowed the list.
    gives_notice = () if only.overdue or only.within < DueFilter().within else ("rotation",)
    for kinds, source in _SOURCES:
        for item in source(session, when) if only.kind in (None, *kinds) else ():
            if (
                (item.due_on <= horizon or item.kind in gives_notice)
                and only.kind in (None, item.kind)
                and only.subject in (None, item.subject)
                and only.analyst in (None, item.analyst)
            ):
                yield item
