"""Drives the console in Chromium, against a server on loopback."""

import shutil
import socket
import threading
from contextlib import contextmanager

import uvicorn
from playwright.sync_api import expect

from ratingbook.interfaces import Settings
from ratingbook.interfaces.console.links import demo_link
from ratingbook.interfaces.http.app import create_app

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
OFFLINE = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@contextmanager
def visiting(browser, book, role=None, name=None, token=None, **options):
    """A page, signed in with a token or else by the demo's link. It may complain of nothing."""
    listener = socket.create_server(("127.0.0.1", 0))
    url = f"http://127.0.0.1:{listener.getsockname()[1]}"
    server = uvicorn.Server(uvicorn.Config(create_app(book, Settings()), log_config=None))
    thread = threading.Thread(target=server.run, args=([listener],))
    thread.start()
    complaints = []
    try:
        with browser.new_context(base_url=url, **options) as context:
            context.on("console", lambda message: complaints.append(message.text))
            context.on("weberror", lambda error: complaints.append(error.error))
            context.on("dialog", lambda dialog: (complaints.append("dialog"), dialog.dismiss()))
            context.on("request", lambda r: r.url.startswith(url) or complaints.append(r.url))
            page = context.new_page()
            token = book.users.add(name or f"{role}-9", role=role).token if role else token
            page.goto("/" if token else demo_link(book, url))
            if token:
                page.get_by_label("API token").fill(token)
                page.keyboard.press("Enter")
            expect(page.locator("h1")).to_have_text("Today")
            yield page
    finally:
        server.should_exit = True
        thread.join()
    assert complaints == []


def click(page, name, role="link"):
    with page.expect_navigation():
        page.get_by_role(role, name=name, exact=True).first.click()


def record(page):
    """Send an action's form, and confirm its consequences."""
    click(page, "Continue", "button")
    with page.expect_navigation():
        page.get_by_role("button", name="Confirm").click()
