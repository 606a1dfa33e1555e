"""What a column holds, going by its cells and not by its name."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator

from ratingbook.application.importing.known_agencies import known_agency
from ratingbook.domain.scales import is_withdrawal
from ratingbook.infrastructure.files import words
from ratingbook.infrastructure.files.cells import optional
from ratingbook.infrastructure.files.dates import is_date
from ratingbook.infrastructure.files.phrases import Statement, understand
from ratingbook.infrastructure.files.rating_cells import holds_a_grade, read_rating

HOLDS = {
    "grade": "grades",
    "term": "terms",
    "currency": "currencies of ratings",
    "agency": "agencies",
    "outlook": "outlooks",
    "watch": "watches",
    "action": "rating actions",
    "status": "words of status",
}
_MOST_VALUES = 500  # a column with more holds names, numbers or free text
_ROWS_AT_ONCE = 2000


def field_for(cells: Iterable[str]) -> str | None:
    """The field of `HOLDS` that most of these cells would suit."""
    values = {text for cell in cells if (text := optional(cell))}
    said = {value: understand(value) or Statement() for value in values}
    agencies = {known_agency(value) for value in values} - {None}
    tests: dict[str, Callable[[str], object]] = {
        "grade": lambda value: holds_a_grade(value) and not is_withdrawal(read_rating(value).grade),
        "term": lambda value: words.term_named(value),
        "currency": words.CURRENCY.find,
        "agency": lambda value: (len(agencies) > 1 or len(value) > 2) and known_agency(value),
        "action": lambda value: said[value].action not in (None, "withdraw"),
        "watch": lambda value: said[value].on_watch is not None,
        "outlook": lambda value: said[value].outlook or said[value].on_watch,
    }
    for field, suits in tests.items():
        if values and 2 * sum(bool(suits(value)) for value in values) >= len(values):
            return field
    ends = (value for value in values if len(value) > 2 or is_withdrawal(value))
    return "status" if any(said[value].action == "withdraw" for value in ends) else None


def suits(field: str, cells: Iterable[str]) -> bool:
    """Whether a column that is named like `term` or `status` is one, and not a loan's term."""
    values = {text for cell in cells if (text := optional(cell))}
    if field == "term":
        return all(words.TERM.find(value) or words.term_named(value) for value in values)
    unread: list[str] = []
    said = [words.status_cell(value, unread) for value in values]
    return 2 * len(unread) <= len(values) or any(each.action for each in said)


def may_name_subjects(cells: Collection[str]) -> bool:
    return any(optional(cell) and not is_date(cell) for cell in cells) and not field_for(cells)


def looks_like_a_rating(cells: list[str]) -> bool:
    """Whether a row that was not read has both a date and a grade."""
    filled = [cell for cell in cells if cell]
    has_date = any(is_date(cell) or re.fullmatch(r"(19|20)\d\d", cell) for cell in filled)
    return has_date and any(map(holds_a_grade, filled))


class ColumnValues:
    """Gathers the distinct cells of some columns, as a table's rows go by."""

    def __init__(self, indexes: Iterable[int]) -> None:
        self._values: dict[int, set[str]] = {index: set() for index in indexes}
        self._rows: list[list[str]] = []

    def add(self, cells: list[str]) -> None:
        if self._values:
            self._rows.append(cells)
            if len(self._rows) == _ROWS_AT_ONCE:
                self._gather()

    def fields(self) -> Iterator[tuple[int, str]]:
        """Each column that holds something of `HOLDS`, and the field that would take it."""
        self._gather()
        for index, values in self._values.items():
            if field := field_for(values):
                yield index, field

    def _gather(self) -> None:
        for index, values in list(self._values.items()):
            values.update([cells[index] for cells in self._rows])
            if len(values) > _MOST_VALUES:
                del self._values[index]
        self._rows.clear()
