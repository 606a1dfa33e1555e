"""Every route and every page, for every set of roles. Both are found from the application, so a
new one falls under these tests by itself."""

import re
from itertools import combinations
from pathlib import Path

import pytest

from tests.console.reader import Console
from tests.http.service import ROLES, Service, problem

DOCS = Path(__file__).parents[2] / "docs"
ROLE_SETS = [{*each} for size in range(1, len(ROLES) + 1) for each in combinations(ROLES, size)]
EVERYONE = set(ROLES)

# Written apart from the product's own table, so that a change to that one shows here.
ROLES_WITH = {
    "read": EVERYONE,
    "declare_conflict": EVERYONE,
    "rate": {"analyst", "admin"},
    "correct": {"compliance", "admin"},
    "supervise": {"compliance", "admin"},
    "oversee": {"compliance"},
    "change_methodology": {"methodologist", "admin"},
    "report_on_methodology": {"methodologist", "compliance", "admin"},
    "administer": {"admin"},
}
PUBLIC_PAGES = {"/sign-in", "/sign-in/demo", "/docs"}
# Forms that any user may send. Each changes only what is the user's own, or nothing, or is
# checked further by the application: a step in a case, or restating an import's rows.
FORMS_FOR_EVERYONE = r"/sign-.*|/drafts/.*|/compliance|/independence/declare|/(cases|imports)/\{.*"


@pytest.fixture
def db(file_db):
    return file_db


def in_the_manual():
    """The roles of each route, from the tables on every page. None means that it needs no token."""
    manual = "\n".join(page.read_text("utf-8") for page in DOCS.glob("*.md"))
    rows = re.findall(r"^\| (`[A-Z]+ /[^|]+`) \| ([^|]+) \|", manual, re.MULTILINE)
    words = {"any": EVERYONE, "no token": None, "compliance only": {"compliance"}}
    return {
        route: words.get(roles, {*roles.split(", "), "admin"})
        for routes, roles in rows
        for route in re.findall(r"`([A-Z]+) (/\S+)`", routes)
    }


def in_openapi(app):
    return {
        (method.upper(), path): {way["token"][0] for way in operation.get("security", ())} or None
        for path, operations in app.openapi()["paths"].items()
        for method, operation in operations.items()
    }


def test_the_manual_gives_every_route_and_its_roles(book):
    with Service(book) as service:
        assert in_openapi(service.app) == in_the_manual()


def test_every_route_is_open_to_a_user_with_one_of_its_roles_and_to_no_other(book):
    with Service(book) as service:
        routes = in_openapi(service.app)
        assert {path for (_, path), roles in routes.items() if not roles} == {
            "/health",
            "/health/publication",
            "/health/write",
        }
        # Malformed all over, and about nothing that exists: a 401 or a 403 must still come first.
        requests = {
            (method, re.sub(r"{\w+}", "nothing", path) + "?unknown=1"): roles
            for (method, path), roles in routes.items()
            if roles
        }
        clients = [
            (held, service.client(book.users.add(" ".join(sorted(held)), roles=held).token))
            for held in ROLE_SETS
        ]
        before = book.record.checkpoint()
        for request, roles in requests.items():
            problem(service.nobody.request(*request, content="{"), 401)
            for held, client in clients:
                status = client.request(*request, content="{").status_code
                assert status == (422 if held & roles else 403), (request, held)
    assert book.record.checkpoint() == before


def test_every_role_reads_ratings_deadlines_and_methodologies():
    for (method, path), roles in in_the_manual().items():
        if method == "GET" and path.startswith(("/api/ratings", "/api/due", "/api/methodologies")):
            assert roles == EVERYONE, path


def test_only_the_listed_pages_need_no_sign_in_and_only_the_listed_forms_no_role(book):
    with Console(book) as console:
        pages = console.app.state.console_pages
    assert {page.path for page in pages if page.public} == PUBLIC_PAGES
    unguarded = [p.path for p in pages if "POST" in p.methods and ROLES_WITH[p.needs] == EVERYONE]
    assert [path for path in unguarded if not re.fullmatch(FORMS_FOR_EVERYONE, path)] == []


def test_every_page_is_open_to_a_user_with_one_of_its_roles_and_to_no_other(book):
    with Console(book) as console:
        pages = [page for page in console.app.state.console_pages if not page.public]
        client, before = console.user("admin").client, book.record.checkpoint().events
        for held in ROLE_SETS:
            book.users.change("admin-9", roles=held)
            for page in pages:
                # With no proof for a form, and a bad date, most stop just after the role's check.
                address = re.sub(r"{.*?}", "1", page.path) + "?as_of=never"
                answer = client.request(page.methods[-1], address)
                is_refused = answer.status_code == 403 and "does not allow this" in answer.text
                assert is_refused == (not held & ROLES_WITH[page.needs]), (page.path, held)
    assert book.record.checkpoint().events == before + len(ROLE_SETS)
