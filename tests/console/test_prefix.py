from fastapi.testclient import TestClient

from ratingbook.interfaces import Settings
from ratingbook.interfaces.http.app import create_app
from tests.console.reader import Reader
from tests.given import actions, rated

ADDRESSES = "//@href | //@src | //@action | //@formaction"


def test_under_a_path_prefix_every_address_and_redirect_keeps_it(plain):
    rating = rated(plain).id
    token = plain.users.add("admin-9", role="admin").token
    app = create_app(plain, Settings())
    with TestClient(app, base_url="http://localhost", root_path="/book") as client:
        admin = Reader(client)
        gate = admin.open(f"/book/ratings/{rating}/actions/affirm")
        assert gate.path == "/book/sign-in"
        done = gate.press("Sign in", token=token).record(rationale='It says href="/x".')
        assert (done.path, actions(plain, rating)[-1]) == (f"/book/ratings/{rating}", "affirm")
        assert 'It says href="/x".' in done.text
        assert done.all("//header//a[@aria-current]") == ["The book"]
        for address, screen in admin.crawl(start=["/book/"]):
            local = [each for each in screen.all(ADDRESSES) if each.startswith("/")]
            assert all(e.startswith("/book/") and "/book/book/" not in e for e in local), address
