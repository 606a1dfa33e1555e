"""What a read model is: some tables, and a pure function from one aggregate to their rows."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

from sqlalchemy import Table

# A row's values by column name. Names that the table lacks are passed over.
NamedRow = tuple[Table, Mapping[str, Any]]


class ReadModel(NamedTuple):
    """Each table's first column is the key of the aggregate that its rows come from."""

    tables: tuple[Table, ...]
    rows: Callable[[Any], Iterable[NamedRow]]
