"""Where a book is: a file's path, a URL, or a connection string as psql takes it."""

import re
from pathlib import Path

from sqlalchemy import URL, make_url
from sqlalchemy.exc import ArgumentError

from ratingbook.domain.errors import InvalidInput, Unavailable

_HOW = "Give a file's path, sqlite:///PATH, or postgresql://USER@HOST/DATABASE."
# It starts with a keyword, and one of its keywords is libpq's. A file may be named `year=2026.db`.
_CONNECTION_STRING = re.compile(
    r"(?=\s*\w+\s*=)(.*\s)?(host|hostaddr|port|dbname|user|password|passfile|service|sslmode)\s*=",
    re.DOTALL,
)
_SEVERAL_HOSTS_OR_A_SOCKET = re.compile(r"postgres(ql)?://([^/?]*@)?[^/?@]*[,%][^/?@]*([/?]|$)")


class Location:
    """Its `name` never holds a password."""

    def __init__(self, db: str | Path) -> None:
        self.url = _url(str(db))
        on_sqlite = self.url.get_backend_name() == "sqlite"
        self.path = Path(self.url.database or "") if on_sqlite else None
        shown = self.url.set(query={}, drivername=self.url.get_backend_name())
        self.name = str(self.path) if self.path else shown.render_as_string(hide_password=True)

    @property
    def passwords(self) -> list[str]:
        query = self.url.normalized_query
        given = (self.url.password, *query.get("password", ()), *query.get("sslpassword", ()))
        return [password for password in given if password]

    def may_exist(self) -> bool:
        """Connecting to a SQLite file that is not there would create it."""
        return self.path is None or self.path.exists()


def is_path(db: str) -> bool:
    return "://" not in db and not _CONNECTION_STRING.match(db)


def no_driver() -> Unavailable:
    return Unavailable(
        "PostgreSQL needs the psycopg driver, which is not installed.",
        "Install ratingbook with its `postgres` extra.",
    )


def _url(db: str) -> URL:
    if is_path(db):
        url = URL.create("sqlite", database=db)
    elif _CONNECTION_STRING.match(db) or _SEVERAL_HOSTS_OR_A_SOCKET.match(db):
        url = _read_by_libpq(db)
    else:
        try:
            url = make_url(db)
        except (ArgumentError, ValueError):
            raise InvalidInput("The book's URL cannot be read.", _HOW) from None
    if url.get_backend_name() in ("postgresql", "postgres"):
        return url.set(drivername="postgresql+psycopg")
    if url.get_backend_name() != "sqlite":
        raise InvalidInput(f"A book cannot be kept in {url.get_backend_name()}.", _HOW)
    if url.database in (None, "", ":memory:"):
        raise InvalidInput("A book of record needs a file, and none is named.", _HOW)
    return URL.create("sqlite", database=str(Path(url.database or "").expanduser().absolute()))


def _read_by_libpq(db: str) -> URL:
    try:
        from psycopg import ProgrammingError
        from psycopg.conninfo import conninfo_to_dict
    except ImportError:
        raise no_driver() from None
    try:
        given = {key: str(value) for key, value in conninfo_to_dict(db).items() if value}
    except (ProgrammingError, UnicodeError):  # libpq's message may quote the password
        raise InvalidInput(
            "The book's connection string cannot be read.",
            "Write it as for psql: host=HOST dbname=DATABASE user=USER, with single quotes around "
            "a value that holds a space.",
        ) from None
    user, password, database = (given.pop(key, None) for key in ("user", "password", "dbname"))
    hosts, ports = given.get("host", "").split(","), given.get("port", "").split(",")
    if len(ports) not in (1, len(hosts)) or not all(re.fullmatch("[0-9]*", p) for p in ports):
        raise InvalidInput(
            "The port in the book's connection string cannot be read.",
            "Give one number, or one for each host.",
        )
    if len(hosts) == 1:
        port = int(given.pop("port")) if "port" in given else None
        return URL.create(
            "postgresql", user, password, given.pop("host", None), port, database, given
        )
    given["port"] = ",".join(ports * (len(hosts) // len(ports)))  # SQLAlchemy wants one for each
    return URL.create("postgresql", user, password, database=database, query=given)
