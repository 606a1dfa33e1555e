"""The book as SEC Rule 17g-7(b) XBRL."""

from collections.abc import Iterator
from pathlib import Path
from typing import Unpack

from ratingbook.application.book import Book
from ratingbook.application.common.bulk import in_bulk
from ratingbook.application.common.lookup import clean
from ratingbook.application.common.times import Times
from ratingbook.application.importing.rows import HistoryRow
from ratingbook.domain.values import Value
from ratingbook.infrastructure.files.xbrl_export import write_xbrl


class Export(Value):
    agency: str
    actions: int
    instances: int


@in_bulk()
def export_xbrl(
    book: Book,
    target: str | Path,
    *,
    agency: str | None = None,
    notes: bool = True,
    **times: Unpack[Times],
) -> Export:
    """A `.xml` file gets one instance, and a `.zip` or a new folder one for each obligor.

    `agency` is the name to publish under; by default, the book's own. `notes`, outside the
    elements, carry what the format cannot hold, so that an import gives the same book.
    """
    name = clean(agency, "The agency") if agency else book.agency.name() or ""
    actions = 0

    def counted() -> Iterator[HistoryRow]:
        nonlocal actions
        for row in book.reports.public_history(**times):
            actions += 1
            yield row

    instances = write_xbrl(
        counted(), Path(target), agency=name, created_on=book.today(), notes=notes
    )
    return Export(agency=name, actions=actions, instances=instances)
