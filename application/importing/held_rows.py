"""Finds the rows of a file among those that the book already holds for one subject.

A row is a duplicate if it says just what a held row of its rating says. Of the others, one is
*restated* if it can only be a held row, read or published differently.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date

from ratingbook.application.importing.grouping import class_of
from ratingbook.application.importing.rows import HistoryRow
from ratingbook.application.importing.statements import Statement, said_by_event
from ratingbook.domain.dates import ONE_DAY
from ratingbook.domain.ratings.events import Action, Corrected, Expired, Imported
from ratingbook.domain.ratings.identity import Identity
from ratingbook.domain.ratings.rating import Rating
from ratingbook.domain.ratings.state import State
from ratingbook.domain.scales import Scale, fold


@dataclass(slots=True)
class FileRow:
    """A row, the rating that it belongs to, and what it says there."""

    row: HistoryRow
    identity: Identity
    scale: Scale
    said: Statement
    file: str
    column: str
    held: "HeldRow | None" = None  # the one that it restates
    was_merged: bool = False  # whether `held` stands for it and for another row of the file


@dataclass(slots=True)
class HeldRow:
    """`event` is its latest reading. It is not `in_force` if compliance voided or replaced it."""

    rating: "HeldRating"
    event: Imported
    in_force: bool
    found_in: str | None = None  # the rating that the file puts it in


class HeldRating:
    def __init__(self, rating: Rating, scale: Scale) -> None:
        self.rating, self.scale = rating, scale
        self.rows: list[HeldRow] = []
        self.by_statement: dict[Statement, list[HeldRow]] = defaultdict(list)
        in_force = {p.transition.event.originator_version for p in rating.timeline.current}
        by_number: dict[int, HeldRow] = {}
        for event in rating.events:
            number = event.originator_version
            if isinstance(event, Imported):
                self.rows.append(held := HeldRow(self, event, number in in_force))
                self.by_statement[said_by_event(event)].append(by_number.setdefault(number, held))
            elif isinstance(event, Corrected) and event.corrects in by_number:
                held = by_number[number] = by_number[event.corrects]
                if isinstance(event.replacement, Imported):
                    self.by_statement[said_by_event(event.replacement)].append(held)
                    if number in in_force:
                        held.event, held.in_force = event.replacement, True
        self.entered = _entered_by_analysts(rating)
        grades = {held.event.grade for held in self.rows}
        self.misfits = not scale.grades or any(g and scale.rank(g) is None for g in grades)
        self.predates_terms = any(held.event.column is None for held in self.rows)

    def is_duplicate(self, said: Statement) -> bool:
        for held in self.by_statement.get(said, ()):
            held.found_in = self.rating.key
        return said in self.by_statement or _repeats(said, self.entered)

    def takes_rows_of(self, identity: Identity) -> bool:
        """Whether this is that rating, still on the scale that an earlier reading gave it."""
        found_in = {held.found_in for held in self.rows if held.in_force} - {None}
        if found_in:
            return found_in == {identity.id}
        is_unranked = not self.scale.grades and bool(self.rating.timeline.current)
        return is_unranked and class_of(self.rating.identity) == class_of(identity)


def pair(rows: Sequence[FileRow], ratings: Iterable[HeldRating]) -> None:
    """Give each of these rows, none a duplicate, the held row that it restates, if there is one."""
    by_day: dict[date, list[HeldRow]] = defaultdict(list)
    for held in (held for rating in ratings for held in rating.rows) if rows else ():
        by_day[held.event.on].append(held)
    for is_same in _TESTS if by_day else ():
        for row in (row for row in rows if row.held is None):
            days = _reorderings(row.said.on) if is_same is _dated_otherwise else [row.said.on]
            free = (held for day in days for held in by_day.get(day, ()) if held.found_in is None)
            if found := next((held for held in free if is_same(held, row)), None):
                row.held, found.found_in = found, row.identity.id
    for row in (row for row in rows if row.held is None) if by_day else ():
        row.held = next((h for h in by_day.get(row.said.on, ()) if _was_merged(h, row)), None)
        row.was_merged = row.held is not None


def _was_merged(held: HeldRow, row: FileRow) -> bool:
    """Release 0.1.0 ignored the term, and so skipped a short-term B beside a long-term one."""
    old = held.rating
    return (
        (held.event.file, held.event.column) == (row.file, None)
        and held.found_in is not None
        and held.in_force
        and old.scale.term != row.scale.term
        and class_of(old.rating.identity) == class_of(row.identity)
        and _same_symbol(held, row)
    )


def _same_rating_and_symbol(held: HeldRow, row: FileRow) -> bool:
    return held.rating.rating.key == row.identity.id and _same_symbol(held, row)


def _in_another_rating(held: HeldRow, row: FileRow) -> bool:
    """A subject's ratings often move together, so the same day and grade are not enough."""
    old = held.rating
    if _same_cell(held, row):
        grade = held.event.grade
        return _same_symbol(held, row) or (grade is not None and old.scale.rank(grade) is None)
    was_misplaced = old.misfits or (old.predates_terms and old.scale.term != row.scale.term)
    same_class = class_of(old.rating.identity) == class_of(row.identity)
    return was_misplaced and same_class and _same_symbol(held, row)


def _same_rating(held: HeldRow, row: FileRow) -> bool:
    """After a row was voided, another grade on its day is what should have been there."""
    return held.rating.rating.key == row.identity.id and held.in_force


def _dated_otherwise(held: HeldRow, row: FileRow) -> bool:
    return _same_cell(held, row) and _same_symbol(held, row)


_TESTS: tuple[Callable[[HeldRow, FileRow], bool], ...] = (
    _same_rating_and_symbol,
    _in_another_rating,
    _same_rating,
    _dated_otherwise,
)


def _same_cell(held: HeldRow, row: FileRow) -> bool:
    event = held.event
    return (event.file, event.line) == (row.file, row.row.line) and event.column in (
        None,
        row.column,
    )


def _same_symbol(held: HeldRow, row: FileRow) -> bool:
    """An earlier reader may have kept more of the cell, or the grade beside a withdrawal."""
    stored = held.event.grade
    if stored is None:
        return row.said.grade is None
    if fold(stored) in (fold(row.said.grade or ""), fold(row.row.last_grade or "")):
        return True
    is_unranked = held.rating.scale.rank(stored) is None
    return is_unranked and fold(row.row.written or row.row.grade).startswith(fold(stored))


def _reorderings(day: date) -> Iterable[date]:
    """The same figures in another order of day, month and year."""
    year, month, of_month = day.year % 100, day.month, day.day
    for y, m, d in (
        (day.year, of_month, month),
        (2000 + of_month, month, year),
        (2000 + of_month, year, month),
        (2000 + month, of_month, year),
    ):
        try:
            yield date(y, m, d)
        except ValueError:
            continue


def _entered_by_analysts(rating: Rating) -> dict[date, list[State]]:
    states: dict[date, list[State]] = {}
    for period in rating.timeline.current:
        if isinstance(event := period.transition.event, Action | Expired):
            states.setdefault(event.on, []).append(period.transition.after)
        if last_day := period.transition.after.expires_on:  # an expiry needs no sweep to be a fact
            lapsed_on = last_day + ONE_DAY
            if (state := rating.timeline.state_on(lapsed_on)) and not state.is_live:
                states.setdefault(lapsed_on, []).append(state)
    return states


def _repeats(said: Statement, entered: dict[date, list[State]]) -> bool:
    """Whether the row only reports an action that was entered in this book."""
    return said.on in entered and any(
        not state.is_live
        if said.grade is None
        else state.is_live
        and fold(state.grade or "") == fold(said.grade)
        and said.outlook in (None, state.outlook)
        and said.watch in (None, state.watch and state.watch.direction)
        for state in entered[said.on]
    )
