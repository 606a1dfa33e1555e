"""A rating's file as one page that needs nothing else, and prints well."""

from datetime import UTC, datetime
from functools import cache, partial
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined, Template

from ratingbook.application.ratings.causes import with_names
from ratingbook.application.reports.rating_file import RatingFile, facts_of
from ratingbook.application.reports.table import exactly
from ratingbook.infrastructure.files.output import atomic_output

POLICY = "default-src 'none'; style-src 'unsafe-inline'; base-uri 'none'; form-action 'none'"


def rating_page(file: RatingFile) -> str:
    def name(id: str) -> str:
        """The id stays, since a printed page has no links and a name can change."""
        return f"{file.names[id]} ({id})" if id in file.names else id

    return _template().render(file=file, policy=POLICY, named=partial(with_names, name_of=name))


def save_page(file: RatingFile, path: str | Path) -> None:
    with atomic_output(Path(path)) as out:
        out.write(rating_page(file).encode())


@cache
def _template() -> Template:
    environment = Environment(
        loader=PackageLoader(__package__, "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        finalize=_shown,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"facts": facts_of, "words": _words, "exactly": exactly}
    return environment.get_template("rating_file.html")


def _shown(value: object) -> object:
    match value:
        case None:
            return ""
        case bool():
            return "yes" if value else "no"
        case datetime():
            return f"{value.astimezone(UTC):%Y-%m-%d %H:%M:%S} UTC"
    return value


def _words(name: str | None) -> str | None:
    return name and name.replace("_", " ")
