"""An address for each page of the console, checked against its routes so that none is missed."""

import time
from urllib.parse import urlsplit

from tests.console.case_pages import open_cases
from tests.console.reader import Screen
from tests.people.every_register import fill_the_registers

# These never answer a signed-in GET with a page of their own.
NOT_PAGES = ("/static/", "/sign-in", "/{rest:path}")


def page_routes(console):
    return [
        route
        for route in console.app.routes
        if getattr(getattr(route, "endpoint", None), "__module__", "").endswith("console.app")
        and "GET" in route.methods
        and not route.path.startswith(NOT_PAGES)
        and not route.path.endswith(".json")
    ]


def every_page(console, admin):
    """Screens by address. It follows links as an admin. Every route must be reached."""
    book, routes, found = console.book, page_routes(console), {}
    book.methodologies.propose("acra-ifi", "open", reason="For its pages.", material=True)
    open_cases(book, admin.issued.user)
    starts = ["/", "/methodologies/acra-ifi/versions/open", *_ratings(book), *_imports(admin)]
    starts += fill_the_registers(book, admin.issued.user)
    for address, screen in admin.crawl(start=starts, downloads=True):
        path = urlsplit(address).path
        route = next((each.path for each in routes if each.path_regex.match(path)), None)
        found[route] = found.get(route) or (
            screen.text and (address, screen)
        )  # a download has no text
    unreached = [route.path for route in routes if route.path not in found]
    assert not unreached, f"No link leads to {unreached}."
    return dict(filter(None, found.values()))


def _ratings(book):
    """One with a scorecard, and one whose bonds await a review."""
    scored = book.ratings.list(methodology="raex-sovereign", status="active").items[0]
    (item, *_) = book.deadlines.due(kind="dependency", within=400).items
    return [f"/ratings/{scored.id}", f"/ratings/{item.issuer}"]


def _imports(admin):
    """One history that was imported, and one that waits to be confirmed."""

    def finished(screen):
        for _ in range(600):
            if "refresh" not in screen.response.headers:
                return screen
            time.sleep(0.1)
            screen = admin.open(screen.path)
        raise AssertionError("The import did not finish.")

    def uploaded():
        history = ("history.csv", b"subject,date,grade\nImported bank,2025-03-14,A(RU)\n")
        form = admin.open("/imports")
        address = form.tree.forms[-1].action
        sent = admin.client.post(address, data=form.values, files={"upload": history})
        return finished(Screen(admin.client, sent))

    return [finished(uploaded().press("Import")).path, uploaded().path]
