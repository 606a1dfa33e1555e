"""The command line, the HTTP API, the console, and the function that wires a book together.

A script needs only the names here. They load on first use, so that `ratingbook --help` is quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ratingbook.infrastructure.files.histories import open_history
    from ratingbook.interfaces.bootstrap import open_book
    from ratingbook.interfaces.settings import Settings

__all__ = ["Settings", "open_book", "open_history"]

_HOMES = {
    "Settings": "ratingbook.interfaces.settings",
    "open_book": "ratingbook.interfaces.bootstrap",
    "open_history": "ratingbook.infrastructure.files.histories",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)
