"""Writes the public site: a page for each thing that `book.site` discloses, and the lists."""

import re
from collections.abc import Sequence
from datetime import datetime, time, tzinfo
from functools import cache
from io import BytesIO
from pathlib import Path
from typing import Any, NamedTuple
from uuid import NAMESPACE_URL, uuid5

from jinja2 import Environment, PackageLoader, StrictUndefined
from pydantic_core import to_json

from ratingbook.application.book import Book
from ratingbook.application.common.lookup import clean
from ratingbook.application.common.progress import Progress, no_progress
from ratingbook.application.publication.site import SiteContent
from ratingbook.application.publication.site_methodologies import PublicMethodology
from ratingbook.application.publication.site_ratings import RatingHistory
from ratingbook.domain.errors import InvalidInput
from ratingbook.domain.values import Value
from ratingbook.infrastructure.files.spreadsheets import write_csv
from ratingbook.interfaces.console import wording
from ratingbook.interfaces.releases.page import release_fragment, release_styles
from ratingbook.interfaces.site import addresses, news
from ratingbook.interfaces.site.folder import SiteFolder, replacing_site

ROWS_PER_PAGE = 200
FEED_ENTRIES = 100
_WEB_ADDRESS = re.compile(r"https?://[^\s/?#]+(/[^\s?#]*)?")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


class WrittenSite(Value):
    folder: str
    files: int
    ratings: int
    releases: int


class _ListedEntity(NamedTuple):
    id: str
    name: str
    kind: str
    own_ratings: list[RatingHistory]  # with only their latest action
    issue_ratings: int

    @property
    def sort_name(self) -> str:
        return re.sub(r"[^\w ]", "", self.name).casefold()


class _ListedRelease(NamedTuple):
    id: str
    title: str
    published_at: datetime
    is_corrected: bool


def write_site(
    book: Book,
    folder: str | Path,
    *,
    url: str | None = None,
    agency: str | None = None,
    progress: Progress = no_progress,
) -> WrittenSite:
    """Write the public site to a new folder, or over an earlier run: whole, or not at all.

    `url` is where it will be served, which makes the feed's links absolute. `agency` is the name
    to publish under; by default, the book's own.
    """
    if url is not None and not _WEB_ADDRESS.fullmatch(url):
        raise InvalidInput(
            f"{url} is no web address.", "Give one like https://example.org/ratings."
        )
    with book.site.content() as content:
        if not (name := clean(agency, "The agency") if agency else content.agency):
            raise InvalidInput(
                "The site needs the agency's name, and the book has none.",
                "Set it with `ratingbook agency --name`, or give --agency.",
            )
        with replacing_site(Path(folder)) as out:
            writer = _Writer(content, out, name, book.timezone)
            writer.write_all(f"{url.rstrip('/')}/" if url else "", progress)
    return WrittenSite(
        folder=str(folder),
        files=len(out.files),
        ratings=len(writer.names),
        releases=len(writer.releases),
    )


class _Writer:
    def __init__(self, content: SiteContent, out: SiteFolder, agency: str, zone: tzinfo) -> None:
        self._content, self._out, self._zone = content, out, zone
        self._news = news.News(FEED_ENTRIES)
        self._in_use: set[str] = set()
        self.names: dict[str, str] = {}  # of each public rating's subject
        self.releases: list[_ListedRelease] = []
        self._shared = {"agency": agency, "today": content.today, "names": self.names}

    def write_all(self, url: str, progress: Progress) -> None:
        self._ratings(progress)
        self._releases(progress)
        self._page("calendar.html", "calendar", calendars=self._content.calendars())
        methodologies = self._methodologies()
        self._statistics()
        latest = self._news.latest_first()
        self._page("index.html", "index", news=latest, methodologies=methodologies)
        self._feed(latest, url)
        styles = _templates().get_template("site.css").render()
        self._out.write("site.css", f"{styles}\n{release_styles()}")

    def _ratings(self, progress: Progress) -> None:
        listed = []
        for entity in self._content.entities():
            self._page(addresses.entity_page(entity.id), "entity", entity=entity)
            for rating in entity.ratings:
                self._page(addresses.rating_page(rating.id), "rating", rating=rating, entity=entity)
                self._news.add(news.of_rating(rating, self._zone))
                self._in_use.add(rating.methodology or "")
                self.names[rating.id] = rating.subject_name
                progress("Ratings", len(self.names), None)
            own = [r._replace(actions=r.actions[-1:]) for r in entity.ratings if not r.is_issue]
            name, kind = entity.particulars.name, entity.particulars.kind
            listed.append(_ListedEntity(entity.id, name, kind, own, len(entity.ratings) - len(own)))
        listed.sort(key=lambda each: (each.sort_name, each.id))
        self._list("ratings", listed)

    def _releases(self, progress: Progress) -> None:
        for each in self._content.releases():
            assert each.published_at is not None
            page, text = addresses.release_page(each.id), release_fragment(each)
            self._page(page, "release", release=each, text=text)
            self._news.add(news.of_release(each, self._zone))
            at = each.published_at.astimezone(self._zone)
            self.releases.append(_ListedRelease(each.id, each.title, at, bool(each.notices)))
            progress("Releases", len(self.releases), None)
        self._list("releases", self.releases)

    def _methodologies(self) -> list[PublicMethodology]:
        methodologies = [*self._content.methodologies(self._in_use)]
        for each in methodologies:
            self._page(addresses.methodology_page(each.id), "methodology", methodology=each)
            self._news.add(news.of_methodology(each, self._zone))
            for version in each.versions:
                if version.parameters:
                    file = addresses.parameters_file(each.id, version.name)
                    self._out.write(file, to_json(version.parameters, indent=2))
        for name in ("methodologies", "deviations", "errors"):
            self._page(f"{name}.html", name, methodologies=methodologies)
        return methodologies

    def _statistics(self) -> None:
        scales = [*self._content.statistics()]
        for name, found in scales:
            self._page(addresses.statistics_page(found.scale), "matrices", name=name, found=found)
            table, csv = found.table(), BytesIO()
            write_csv(table.columns, table.rows, csv)
            self._out.write(addresses.statistics_file(found.scale), csv.getvalue())
        self._page("statistics.html", "statistics", scales=scales)

    def _feed(self, latest: Sequence[news.Announcement], url: str) -> None:
        def urn(key: str) -> str:
            return uuid5(NAMESPACE_URL, f"{self._content.book_id} {key}").urn

        midnight = datetime.combine(self._content.today, time.min, self._zone)
        feed = _templates().get_template("feed.xml")
        updated = latest[0].at if latest else midnight
        text = feed.render(self._shared, news=latest, url=url, urn=urn, updated=updated)
        self._out.write("feed.xml", _NOT_IN_XML.sub("", text))

    def _list(self, name: str, rows: Sequence[object]) -> None:
        pages = [rows[n : n + ROWS_PER_PAGE] for n in range(0, len(rows) or 1, ROWS_PER_PAGE)]
        for number, page in enumerate(pages, 1):
            self._page(addresses.list_page(name, number), name, rows=page, pages=pages, at=number)

    def _page(self, file: str, template: str, **context: Any) -> None:
        page = _templates().get_template(f"{template}.html")
        root = "../" * file.count("/")
        self._out.write(file, page.render(self._shared, root=root, **context))


@cache
def _templates() -> Environment:
    environment = Environment(
        loader=PackageLoader(__package__, "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        finalize=lambda value: "" if value is None else value,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.globals["to"] = addresses
    for name in ("words", "label", "version", "counted", "plain"):
        environment.filters[name] = getattr(wording, name)
    return environment
