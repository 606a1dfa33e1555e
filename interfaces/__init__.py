"""The command line, the HTTP API, the console, and the function that wires a book together.

A script needs only the names here. They load on first use, so that `ratingbook --help` is quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ratingbook.application.book import Book as Book
    from ratingbook.domain.errors import BookError as BookError
    from ratingbook.domain.errors import Forbidden as Forbidden
    from ratingbook.domain.errors import InvalidInput as InvalidInput
    from ratingbook.domain.errors import NotFound as NotFound
    from ratingbook.domain.errors import Refusal as Refusal
    from ratingbook.domain.errors import Unauthenticated as Unauthenticated
    from ratingbook.domain.errors import Unavailable as Unavailable
    from ratingbook.infrastructure.files.histories import open_history as open_history
    from ratingbook.interfaces.bootstrap import open_book as open_book
    from ratingbook.interfaces.demo import make_demo as make_demo
    from ratingbook.interfaces.http.app import create_app as create_app
    from ratingbook.interfaces.reports.formats import save_table as save_table
    from ratingbook.interfaces.reports.page import save_page as save_page
    from ratingbook.interfaces.reports.xbrl import export_xbrl as export_xbrl
    from ratingbook.interfaces.settings import Settings as Settings
    from ratingbook.interfaces.site.writer import write_site as write_site

_HOMES = {
    "Book": "application.book",
    "BookError": "domain.errors",
    "Forbidden": "domain.errors",
    "InvalidInput": "domain.errors",
    "NotFound": "domain.errors",
    "Refusal": "domain.errors",
    "Settings": "interfaces.settings",
    "Unauthenticated": "domain.errors",
    "Unavailable": "domain.errors",
    "create_app": "interfaces.http.app",
    "export_xbrl": "interfaces.reports.xbrl",
    "make_demo": "interfaces.demo",
    "open_book": "interfaces.bootstrap",
    "open_history": "infrastructure.files.histories",
    "save_page": "interfaces.reports.page",
    "save_table": "interfaces.reports.formats",
    "write_site": "interfaces.site.writer",
}

if not TYPE_CHECKING:  # a type checker would take any name at all from a module's __getattr__
    __all__ = [*_HOMES]

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"ratingbook.{_HOMES[name]}"), name)
