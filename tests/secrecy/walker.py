"""Asks a running service for everything that it can be asked, and keeps the answers.

The routes come from the application. A new one is walked by itself if `PATH_VALUES` has values for
its parameters, and otherwise the walk fails and says what to add.
"""

import io
import re
import zipfile
from urllib.parse import parse_qsl, urlencode, urlsplit

from lxml import html

from ratingbook.domain.committee.requests import STEP_REQUESTS
from ratingbook.interfaces.console.pages.compliance import REPORTS

RATINGS = ("bank.acra-national", "bond.acra-national")
# By the segment before the parameter. The walk adds the ids that the book made.
PATH_VALUES = {
    "actions": ("revise",),
    "calculations": ("acra-issue",),
    "corrections": ("1",),
    "decisions": ("1",),
    "digests": ("outsider", "lead", "compliance"),
    "methodologies": ("acra-issue",),
    "notices": ("1-public",),
    "rating-file": RATINGS,
    "ratings": RATINGS,
    "reports": tuple(REPORTS),
    "sovereign-calendars": ("2026",),
    "steps": tuple(STEP_REQUESTS),
    "subjects": ("bank", "code-name"),
    "uploads": ("none",),
    "users": ("lead",),
    "versions": ("2", "3"),
    "webhooks": ("site",),
}
# An API route gets each that it requires. A list also gets each that it takes, one at a time.
QUERY_VALUES = {
    "after": "2",
    "as_of": "2026-06-01",
    "before": "published",
    "entity": "bank",
    "format": "csv",
    "known_at": "2026-03-05",
    "methodology": "acra-issue",
    "rating": "bank",
    "rationale": "Why.",
    "search": "Hush-hush",
    "subject": "bank",
    "within": "400",
}
# For the routes that need more than their paths, and do not say so in the OpenAPI document.
QUERIES = {
    **dict.fromkeys(
        (
            f"/admin/user{page}"
            for page in ("", "/change", "/issue-token", "/link", "/unlink", "/revoke")
        ),
        "name=lead",
    ),
    "/api/peers": "methodology=acra-issue",
    "/cases/{case}/actions/{action}": "rating=bank",
    "/reports/transitions/ratings": "scale=acra-national&start=2026-03-01&years=1",
    "/subject": "id=bank",
    "/subject/assign": "id=bank",
    "/subject/correct": "id=bank",
    "/subject/debt-structure": "id=bank",
    "/suggestions.json": "picks=subject&text=Hush-hush",
}

_PARAMETER = re.compile(r"/([\w-]+)/\{[^}]+\}")
_NOT_PAGES = ("/api", "/{rest:path}")  # they only answer that there is no such route
_NEW_EACH_TIME = re.compile(r'(name="(?:csrf|form)" value=")\w+')
_HEADERS_NEW_EACH_TIME = ("x-request-id", "set-cookie", "content-length", "etag", "last-modified")


class Walker:
    def __init__(self, app, ids):
        self._values, self._described = PATH_VALUES | ids, app.openapi()["paths"]
        self.routes = [
            route
            for route in app.routes
            if "GET" in (getattr(route, "methods", None) or ()) and route.path not in _NOT_PAGES
        ]

    def addresses(self, route):
        segments = _PARAMETER.findall(route.path)
        known = [each for each in segments if each in self._values]
        assert len(known) == route.path.count("{"), f"Add values for {route.path} to PATH_VALUES."
        choices = [self._values[each] for each in segments]
        for number in range(max(map(len, choices), default=1)):  # each value once
            path = route.path
            for values in choices:
                path = re.sub(r"\{[^}]+\}", str(values[number % len(values)]), path, count=1)
            for query in self._queries(route.path):
                yield f"{path}?{query}".rstrip("?")

    def walk(self, client):
        """Each answer by its address: those of the routes, and of each new kind of link."""
        waiting = [address for route in self.routes for address in self.addresses(route)]
        kinds, answers = {kind for each in waiting for kind in self._kinds(each)}, {}
        for address in waiting:
            answers[address] = response = client.get(address, follow_redirects=False)
            assert response.status_code < 500, address
            for link in _links(response):
                if new := self._kinds(link) - kinds:
                    kinds |= new
                    waiting.append(link)
        return answers

    def route_of(self, address):
        path = urlsplit(address).path
        return next((each.path for each in self.routes if each.path_regex.match(path)), path)

    def _kinds(self, address):
        """Its route with each key of its query. Each value of `show` is another list."""
        route, query = self.route_of(address), parse_qsl(urlsplit(address).query)
        return {(route, key, value if key == "show" else None) for key, value in query}

    def _queries(self, path):
        parameters = self._described.get(path, {}).get("get", {}).get("parameters", ())
        taken = {each["name"]: each.get("required") for each in parameters if each["in"] == "query"}
        needed = dict(parse_qsl(QUERIES.get(path, "")))
        for name in filter(taken.get, taken):
            assert name in QUERY_VALUES, f"Add {name}, which {path} requires, to QUERY_VALUES."
            needed[name] = QUERY_VALUES[name]
        yield urlencode(needed)
        for name in sorted(taken.keys() & QUERY_VALUES.keys() - needed.keys()):
            if name == "format" or not ("{" in path or path.startswith("/api/reports/")):
                yield urlencode(needed | {name: QUERY_VALUES[name]})


def readable(response):
    """Its status, headers and body as text, without what differs at every request."""
    headers = [f"{k}: {v}" for k, v in response.headers.items() if k not in _HEADERS_NEW_EACH_TIME]
    body = response.content
    if body.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(body)) as archive:
            parts = [name for name in archive.namelist() if name != "docProps/core.xml"]
            body = b"\n".join(name.encode() + archive.read(name) for name in parts)
    text = _NEW_EACH_TIME.sub(r"\1", body.decode())
    return "\n".join([str(response.status_code), *headers, text])


def _links(response):
    if response.headers.get("content-type", "").startswith("text/html"):
        found = html.fromstring(response.text).xpath("//a[starts-with(@href, '/')]/@href")
        yield from (link.partition("#")[0] for link in found)
