"""The book's format, versioned with Alembic. Each file in `versions` is one format, by number."""

from importlib.metadata import version
from pathlib import Path
from threading import Lock

from sqlalchemy import Connection, delete, insert, inspect, select, text

from ratingbook.domain.errors import Unavailable
from ratingbook.infrastructure.storage.schema import book_release

_FOLDER = Path(__file__).parent
FORMATS = sorted(path.name[:4] for path in _FOLDER.glob("versions/[0-9]*.py"))
_ALEMBIC = Lock()  # it keeps the running migration in module globals


def format_of(connection: Connection, name: str) -> str | None:
    tables = inspect(connection).get_table_names()
    if book_release.name not in tables:
        if "alembic_version" in tables or (tables and connection.dialect.name == "sqlite"):
            raise Unavailable(
                f"{name} is another program's database, not a book.",
                "Name a ratingbook database, or a new one, with --db or RATINGBOOK_DB.",
            )
        return None
    found = str(connection.scalar(text("SELECT version_num FROM alembic_version")))
    if found not in FORMATS:
        raise Unavailable(
            f"The book at {name} has format {found}, written by the newer ratingbook "
            f"{connection.scalar(select(book_release))}. This is ratingbook "
            f"{version('ratingbook')}, which reads formats up to {FORMATS[-1]}.",
            "Upgrade ratingbook. The book was not changed.",
        )
    return found


def upgrade(connection: Connection, format: str = FORMATS[-1]) -> None:
    """A migration only changes tables. The store then rebuilds the read models."""
    # Alembic is slow to import, and almost no command needs it.
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(_FOLDER).replace("%", "%%"))
    with _ALEMBIC:
        command.upgrade(config, format)
    connection.execute(delete(book_release))
    connection.execute(insert(book_release).values(release=version("ratingbook")))
