"""Tells trouble with the database, which its operator can fix, from a fault in our own SQL."""

import sqlite3

from sqlalchemy.exc import DBAPIError, SQLAlchemyError, TimeoutError

from ratingbook.domain.errors import Unavailable

BUSY = "Another writer, such as a long import, holds the book. Try again when it ends."
_FULL = "Nothing was written, and the book is intact. Free some disk space and try again."
_DAMAGED = "The database is damaged. Restore a backup."
_DISK = "Check the disk and its free space, then try again."
_UNREACHABLE = "Check that the database is running and can be reached, then try again."
_OVERLOADED = "The database is short of memory or connections. Try again."

_SQLITE = {
    sqlite3.SQLITE_BUSY: BUSY,
    sqlite3.SQLITE_LOCKED: BUSY,
    sqlite3.SQLITE_PROTOCOL: BUSY,
    sqlite3.SQLITE_FULL: _FULL,
    sqlite3.SQLITE_IOERR: _DISK,
    sqlite3.SQLITE_CORRUPT: _DAMAGED,
    sqlite3.SQLITE_NOTADB: "Name a ratingbook file with --db or RATINGBOOK_DB.",
    sqlite3.SQLITE_CANTOPEN: "Check that its folder exists and that you may write there.",
    sqlite3.SQLITE_READONLY: "Check that you may write to the file and to its folder.",
}
# By the start of the SQLSTATE. The first match counts.
_POSTGRESQL = {
    "55P03": BUSY,
    "40": BUSY,
    "53100": _FULL,
    "53": _OVERLOADED,
    "58": _DISK,
    "XX": _DAMAGED,
    "25006": "Connect to the primary server, as a user whose transactions may write.",
    "25P03": "This process was silent for too long, and nothing was written. Try again.",
    "42501": "Connect as a user who owns the database or the book's schema.",
    "3F000": "Create the schema that `search_path` names, or name another.",
    "08": _UNREACHABLE,
    "57": _UNREACHABLE,
}


class StatementFailed(RuntimeError):
    """A fault in ratingbook, unless someone has changed the book's tables. Retrying is no use."""


def explain(error: SQLAlchemyError | sqlite3.Error, book: str) -> Exception:
    # Later lines quote the statement or a row.
    cause = str(getattr(error, "orig", None) or error).strip().partition("\n")[0].rstrip(".")
    if remedy := _remedy(error):
        return Unavailable(f"The book at {book} is unavailable: {cause}.", remedy)
    return StatementFailed(
        f"One of ratingbook's own SQL statements failed: {cause}. "
        "`ratingbook verify` tells whether the book's tables were changed."
    )


def _remedy(error: SQLAlchemyError | sqlite3.Error) -> str | None:
    if isinstance(error, TimeoutError):  # no connection in the pool came free
        return _OVERLOADED
    cause = error.orig if isinstance(error, DBAPIError) else error
    if isinstance(cause, sqlite3.Error):
        return _SQLITE.get(getattr(cause, "sqlite_errorcode", 0) & 0xFF)
    if state := getattr(cause, "sqlstate", None):
        return next((each for start, each in _POSTGRESQL.items() if state.startswith(start)), None)
    is_connection = any(kind.__name__ == "OperationalError" for kind in type(cause).__mro__)
    return _UNREACHABLE if is_connection else None
