"""Single sign-on in Chromium, against `oidc-provider` from npm."""

import shutil
import socket
import subprocess
import threading
from contextlib import ExitStack
from pathlib import Path

import pytest
import uvicorn
from playwright.sync_api import expect, sync_playwright

from ratingbook.interfaces import Settings, open_book
from ratingbook.interfaces.http.app import create_app
from tests.console.browsing import CHROMIUM, OFFLINE

FOLDER = Path(__file__).with_name("provider")
CLIENT = {"oidc_client_id": "console", "oidc_client_secret": "invented secret+with/signs"}

pytestmark = pytest.mark.skipif(
    not (CHROMIUM and shutil.which("node") and (FOLDER / "node_modules").is_dir()),
    reason="It needs chromium, node, and `npm ci` in tests/people/provider",
)


@pytest.fixture
def book(file_db):
    """On the real clock, which the provider shares."""
    with open_book(file_db, actor="holder") as opened:
        opened.users.add_without_token("admin-1", roles=["admin"], email="person-1@agency.example")
        yield opened


@pytest.fixture
def page(book):
    listener = socket.create_server(("127.0.0.1", 0))
    url = f"http://127.0.0.1:{listener.getsockname()[1]}"
    with ExitStack() as running:
        command = ["node", "serve.js", url, *CLIENT.values()]
        node = running.enter_context(subprocess.Popen(command, cwd=FOLDER, stdout=subprocess.PIPE))
        running.callback(node.terminate)
        issuer = next(line for line in node.stdout if line.startswith(b"http")).decode().strip()
        settings = Settings(oidc_issuer=issuer, oidc_groups={"analyst": ["credit"]}, **CLIENT)
        server = uvicorn.Server(uvicorn.Config(create_app(book, settings), log_config=None))
        thread = threading.Thread(target=server.run, args=([listener],))
        thread.start()
        running.callback(thread.join)
        running.callback(setattr, server, "should_exit", True)
        playwright = running.enter_context(sync_playwright())
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=OFFLINE)
        yield running.enter_context(browser).new_page(base_url=url)


def sign_in(page, login):
    page.get_by_role("link", name="Continue with single sign-on").click()
    page.get_by_label("Login").fill(login)
    page.keyboard.press("Enter")


def sign_out(page):
    page.get_by_role("button", name="Sign out").click()
    page.get_by_role("button", name="Leave").click()
    expect(page.locator("h1")).to_have_text("Sign in")


def test_people_sign_in_and_out_and_nobody_handles_a_token(book, page):
    page.goto("/subjects")
    sign_in(page, "person-1")
    expect(page.locator("h1")).to_have_text("Subjects")
    expect(page.locator(".who span").first).to_have_text("admin-1 admin")
    sign_out(page)

    sign_in(page, "person-2:credit,sales")  # it asks again, so its own session has ended too
    expect(page.locator(".who span").first).to_have_text("person-2@agency.example analyst")
    sign_out(page)

    sign_in(page, "person-3:sales")
    expect(page.get_by_role("alert")).to_contain_text("none of your groups gives a role")
    assert [user.tokens for user in book.users.list().items] == [[], []]
