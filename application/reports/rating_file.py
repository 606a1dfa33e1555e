"""Everything that the book holds about one rating."""

from bisect import bisect_right
from collections.abc import Iterator, Mapping
from datetime import date, datetime
from typing import Any

from pydantic import Field

from ratingbook.application.committee.sittings import committee_of
from ratingbook.application.common.context import Context
from ratingbook.application.common.lookup import find_rating
from ratingbook.application.common.times import Times, When
from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.application.impact.iteration import names_of
from ratingbook.application.ratings.causes import ratings_in
from ratingbook.application.ratings.history import marks_of
from ratingbook.application.ratings.queries import Ratings
from ratingbook.application.ratings.views import HistoryItem, MarkView, RatingView
from ratingbook.application.reports import timeliness
from ratingbook.application.reports.filters import TimelinessFilter
from ratingbook.application.reports.table import Cell, Table
from ratingbook.application.reports.views import Deadline
from ratingbook.application.subjects.service import Subjects
from ratingbook.application.subjects.views import SubjectEntry
from ratingbook.domain.agency import Agency
from ratingbook.domain.committee.published import CaseRecord
from ratingbook.domain.ratings.events import Basis, Decision, Imported
from ratingbook.domain.values import Value, path_of

_COLUMNS = ("part", "number", "on", "action", "field", "value")


class FileEntry(Value):
    """An action or a correction, with the working that was stored for it."""

    item: HistoryItem
    basis: Basis | None
    committee: CaseRecord | None = Field(None, description="Its case, and who sat.")


class RatingFile(Value):
    id: str
    agency: str | None
    subject_name: str
    issuer_name: str | None = None
    as_of: date
    known_at: datetime
    checkpoint: str = Field(description="Of the whole chain, as it was at `known_at`.")
    rating: RatingView | None = Field(description="None if no action was in effect.")
    entries: list[FileEntry]
    marks: list[MarkView]
    deadlines: list[Deadline]
    subject: list[SubjectEntry]
    names: dict[str, str] = Field({}, description="Of the ratings that its marks mention, by id.")

    def table(self) -> Table:
        """A row for each fact, since actions, inputs and traces share no columns."""
        about = {"rating": self.id, "agency": self.agency, "checkpoint": self.checkpoint}
        title = f"Rating file {self.id}"
        return Table(title, _COLUMNS, [*self._rows()], self.as_of, self.known_at, about)

    def _rows(self) -> Iterator[list[Cell]]:
        def rows(data: object, *lead: Cell) -> Iterator[list[Cell]]:
            return ([*lead, path, value] for path, value in facts_of(data))

        yield from rows({"checkpoint": self.checkpoint}, "record", None, None, None)
        yield from rows(self.rating, "rating", None, self.as_of, None)
        for entry in self.entries:
            lead = entry.item.event, entry.item.on, entry.item.action
            yield from rows(entry.item, "history", *lead)
            yield from rows(entry.basis, "working", *lead)
            yield from rows(entry.committee, "committee", *lead)
        for number, mark in enumerate(self.marks, 1):
            yield from rows(mark, "mark", number, mark.on, mark.kind)
        for number, deadline in enumerate(self.deadlines, 1):
            yield from rows(deadline, "deadline", number, deadline.due_on, deadline.kind)
        for edition in self.subject:
            yield from rows(edition, "subject", edition.event, edition.on, edition.action)


def facts_of(data: Any, *path: str | int) -> Iterator[tuple[str, Cell]]:
    """Each value in nested data that is not None, by its path: `members[0].share`."""
    if isinstance(data, Value | Mapping):
        for key, value in dict(data).items():
            yield from facts_of(value, *path, key)
    elif isinstance(data, list | tuple):
        for index, value in enumerate(data):
            yield from facts_of(value, *path, index)
    elif data is not None:
        yield path_of(path), str(data) if isinstance(data, float) else data


def rating_file(context: Context, rating: str, when: When) -> RatingFile:
    """`when` is settled, so that the parts agree, though each is read by itself."""
    times = Times(as_of=when.as_of, known_at=when.known_at)
    with context.reading(when.known_at) as session:
        found, checkpoint = find_rating(session, rating), _checkpoint(session)
        subject, names = session.subject(found.identity.subject), names_of(session, found)
        owed = timeliness.deadlines(session, when, TimelinessFilter(subject=subject.key), None)
        deadlines = [each for _, each in owed if each.rating == found.key]
        agency, view = session.agency.name, session.db.ratings.one(found.key, when)
        marks = [mark for mark in marks_of(found) if mark.on <= when.as_of]
        causes = " ".join(mark.reason for mark in marks if mark.kind == "dependency")
        sources = (session.db.ratings.one(id, when) for id in dict.fromkeys(ratings_in(causes)))
        mentioned = {each.id: each.subject_name for each in sources if each}
    bases = {
        number: transition.event.basis
        for number, transition in found.timeline.transitions().items()
        if isinstance(transition.event, Decision | Imported)
    }
    history = Ratings(context).history(found.key, **times).items
    with context.reading(when.known_at) as session:
        entries = [
            FileEntry(item=item, basis=bases.get(item.event), committee=committee_of(session, item))
            for item in history
        ]
    return RatingFile(
        id=found.key,
        agency=agency,
        **names,
        as_of=when.as_of,
        known_at=when.known_at,
        checkpoint=checkpoint,
        rating=view,
        entries=entries,
        marks=marks,
        names=mentioned,
        deadlines=deadlines,
        subject=Subjects(context).history(subject.key, **times).items,
    )


def _checkpoint(session: ReadSession) -> str:
    log, known_at = session.db.events, session.known_at
    position = log.head().position
    # After a correction of the clock, stored times are out of order and cannot be searched.
    if known_at and not log.load(Agency, "").clock_corrections:
        position = bisect_right(
            range(position), known_at, key=lambda p: log.after(p, 1)[0][1].timestamp
        )
    return f"{position}:{log.digest_at(position)}"
