"""Uses the console as a browser without scripts would: by its links, forms and buttons."""

import re
from contextlib import ExitStack
from urllib.parse import urldefrag, urljoin, urlsplit

from fastapi.testclient import TestClient
from lxml import html

from ratingbook.interfaces import Settings
from ratingbook.interfaces.http.app import create_app


def text(element):
    return " ".join(element.text_content().split())


class Screen:
    def __init__(self, client, response):
        self.client, self.response = client, response
        self.status, self.path = response.status_code, response.url.path
        is_page = response.headers["content-type"].startswith("text/html")
        self.tree = html.fromstring(response.text if is_page else "<html><body></body></html>")
        self.text = text(self.tree.body)

    def all(self, xpath):
        found = self.tree.xpath(xpath)
        return [each if isinstance(each, str) else text(each) for each in found]

    @property
    def alert(self):
        return " ".join(self.all("//*[@role='alert']"))

    @property
    def values(self):
        """What its last form would send."""
        pairs = self.tree.forms[-1].form_values()
        return {name: (value or "").removeprefix("\n") for name, value in pairs}

    def beside(self, name):
        return " ".join(self.all(f"//*[@id='about-{name}']/p[@class='fault']"))

    def follow(self, label):
        href = self.all(f"//main//a[normalize-space()='{label}' or @aria-label='{label}']/@href")[0]
        return Screen(self.client, self.client.get(href))

    def press(self, label, typed=(), /, upload=None, statistics=(), **more):
        """A value of None unticks a box. Typing into a field that the page lacks is an error."""
        form = self.tree.forms[-1]
        path = f".//button[starts-with(normalize-space(), '{label}') or @aria-label='{label}']"
        button, changes = form.xpath(path)[0], dict(typed) | more
        assert "disabled" not in button.attrib
        assert changes.keys() <= {*form.inputs.keys()}
        sent = {name: value for name, value in (self.values | changes).items() if value is not None}
        if button.get("name"):
            sent[button.get("name")] = button.get("value")
        url = urljoin(str(self.response.url), button.get("formaction") or form.action)
        files = [("upload", upload)] if upload else [("statistics", each) for each in statistics]
        return Screen(
            self.client, self.client.post(urldefrag(url).url, data=sent, files=files or None)
        )

    def record(self, typed=(), /, **more):
        """Send an action's form and, unless that is refused, confirm its consequences."""
        asked = self.press("Continue", typed, **more)
        return asked if asked.alert else asked.press("Confirm")


class Reader:
    def __init__(self, client):
        self.client = client

    def open(self, path):
        return Screen(self.client, self.client.get(path))

    def crawl(self, per_kind=1, start=("/",), downloads=False):
        """Every page that links lead to; of those that differ only in ids, so many of a kind."""
        waiting, seen = [*start], {}
        while waiting:
            address = waiting.pop(0)
            response = self.client.get(address)
            assert response.status_code == 200, (address, Screen(self.client, response).alert)
            if not (downloads or response.headers["content-type"].startswith("text/html")):
                continue
            yield address, (screen := Screen(self.client, response))
            for href in screen.all("//a[starts-with(@href, '/')]/@href"):
                alike = seen.setdefault(_kind(href), set())
                if href not in alike and len(alike) < per_kind and "openapi.json" not in href:
                    alike.add(href)
                    waiting.append(href)


def _kind(address):
    path, query = urlsplit(address)[2:4]
    path = re.sub(r"/(ratings|versions|notices|decisions|corrections)/[^/]+", r"/\1/*", path)
    path = re.sub(r"/methodologies/[^/]+/", "/methodologies/*/", path)  # each has its own home
    keys = {*re.findall(r"(\w+)=", query)}
    return (
        ("sort", path)
        if "sort" in keys
        else ("format", path)
        if "format" in keys
        else (path, *sorted(keys))
    )


class Console(ExitStack):
    def __init__(self, book, base_url="http://localhost", **settings):
        super().__init__()
        self.book, self._base_url = book, base_url
        self.app = create_app(book, Settings(**settings))
        self._first = self.enter_context(TestClient(self.app))

    def stranger(self):
        client = TestClient(self.app, base_url=self._base_url)
        client.portal = self._first.portal  # one event loop, not a new one for each request
        return Reader(client)

    def user(self, role, name=None):
        reader = self.stranger()
        reader.issued = self.book.users.add(name or f"{role}-9", role=role)
        assert reader.open("/sign-in").press("Sign in", token=reader.issued.token).path == "/"
        return reader
