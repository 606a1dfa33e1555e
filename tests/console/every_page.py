"""An address for each page of the console, checked against its routes so that none is missed."""

from urllib.parse import urlsplit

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


def every_page(console):
    """Screens by address. It follows links as an admin. Every route must be reached."""
    book, routes, found = console.book, page_routes(console), {}
    book.methodologies.propose("acra-ifi", "open", reason="For its pages.", material=True)
    admin = console.user("admin")
    starts = ["/", "/methodologies/acra-ifi/versions/open", *_follow_ups(book)]
    for address, screen in admin.crawl(start=starts, downloads=True):
        path = urlsplit(address).path
        route = next((each.path for each in routes if each.path_regex.match(path)), None)
        found[route] = found.get(route) or (
            screen.text and (address, screen)
        )  # a download has no text
    unreached = [route.path for route in routes if route.path not in found]
    assert not unreached, f"No link leads to {unreached}."
    return dict(filter(None, found.values()))


def _follow_ups(book):
    (item, *_) = book.deadlines.due(kind="dependency", within=400).items
    return [f"/ratings/{item.issuer}"]
