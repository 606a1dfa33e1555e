import re

import pytest

from ratingbook.interfaces.console.links import demo_link
from tests.console.reader import Console
from tests.given import WHY, actions, rated

AFFIRM = "/ratings/bank.acra-national/actions/affirm"
OPEN_TO_ALL = {"/sign-in", "/sign-in/demo", "/docs", "/{rest:path}"}


def console_routes(console, method):
    for route in console.app.routes:
        is_page = getattr(getattr(route, "endpoint", None), "__module__", "").endswith(
            "console.app"
        )
        if is_page and method in route.methods and not route.path.startswith("/static"):
            yield route.path, re.sub(r"{.*?}", "1", route.path)


def test_without_sign_in_every_page_leads_to_sign_in(console):
    client = console.stranger().client
    asked = [
        client.request(method, address, follow_redirects=False)
        for method in ("GET", "POST")
        for path, address in console_routes(console, method)
        if path not in OPEN_TO_ALL
    ]
    assert len(asked) > 50
    assert {(r.status_code, r.headers["location"].partition("?")[0]) for r in asked} == {
        (303, "/sign-in")
    }


def test_every_post_needs_the_proof_of_its_own_session(console, plain):
    admin, other = console.user("admin"), console.user("analyst")
    before, foreign = plain.record.checkpoint(), other.open("/compliance").values["csrf"]
    posts = [address for _, address in console_routes(console, "POST")]
    assert {"/sign-in", "/sign-out"} <= {*posts}
    for address in posts:
        for data in ({}, {"csrf": foreign}):
            answer = admin.client.post(address, data=data | {"token": other.issued.token})
            assert answer.status_code == 403, address
    assert plain.record.checkpoint() == before
    assert "admin-9" in admin.open("/").text


def test_a_post_from_another_site_is_refused_even_with_the_proof(analyst):
    sent = analyst.open("/compliance").values
    for site, status in (("same-origin", 200), ("same-site", 403), ("cross-site", 403)):
        answer = analyst.client.post("/compliance", data=sent, headers={"Sec-Fetch-Site": site})
        assert answer.status_code == status


def test_a_wrong_token_is_refused_in_place_and_not_shown_again(console):
    screen = console.stranger().open("/sign-in").press("Sign in", token="rb_mistyped")
    assert "unknown or revoked" in screen.alert
    assert "rb_mistyped" not in screen.response.text


def test_sign_in_changes_the_cookie_and_returns_to_the_page_asked_for(console, plain):
    reader, token = console.stranger(), plain.users.add("analyst-1", role="analyst").token
    gate = reader.open("/ratings?search=a+b")
    before = reader.client.cookies["ratingbook"]
    assert str(gate.press("Sign in", token=token).response.url).endswith("/ratings?search=a+b")
    assert reader.client.cookies["ratingbook"] != before


def test_sign_in_never_sends_anyone_to_another_site(analyst):
    for away in ("//a.invalid", "/\\a.invalid", "https://a.invalid", "/\t/a.invalid", "a.invalid"):
        sent = analyst.open("/compliance").values | {"token": analyst.issued.token, "next": away}
        posted = analyst.client.post("/sign-in", data=sent, follow_redirects=False)
        asked = analyst.client.get("/sign-in", params={"next": away}, follow_redirects=False)
        assert posted.headers["location"] == asked.headers["location"] == "/"


@pytest.mark.parametrize(
    ("base_url", "setting", "secure"),
    [
        ("http://127.0.0.1:8000", None, False),
        ("http://ratings.invalid", None, True),
        ("https://localhost", None, True),
        ("http://localhost", True, True),
        ("http://ratings.invalid", False, False),
    ],
)
def test_the_cookie_is_secure_off_loopback_or_as_the_setting_says(plain, base_url, setting, secure):
    with Console(plain, base_url, secure_cookies=setting) as console:
        cookie = console.stranger().client.get("/sign-in").headers["set-cookie"]
    assert {"HttpOnly", "SameSite=lax"} <= {*cookie.split("; ")}
    assert ("; Secure" in cookie) == cookie.startswith("__Host-") == secure


def test_signing_out_ends_the_session_on_the_server(analyst):
    cookie, sent = analyst.client.cookies["ratingbook"], analyst.open("/compliance").values
    assert analyst.client.post("/sign-out", data=sent).url.path == "/sign-in"
    assert analyst.client.get(
        "/", headers={"Cookie": f"ratingbook={cookie}"}, follow_redirects=False
    ).is_redirect


def test_a_role_change_and_a_revocation_reach_a_form_that_is_open(analyst, plain):
    rating, form = rated(plain).id, analyst.open(AFFIRM)
    plain.users.change("analyst-9", role="compliance")
    assert form.press("Continue", WHY).status == analyst.open(AFFIRM).status == 403
    offered = analyst.open(f"/ratings/{rating}").all("//main//a")
    assert "Void" in offered
    assert "Affirm" not in offered
    plain.users.revoke("analyst-9")
    assert "Your session has ended" in form.press("Continue", WHY).text
    assert actions(plain, rating) == ["assign"]


def test_the_log_names_the_page_and_its_user(analyst, caplog):
    with caplog.at_level("INFO", "ratingbook.http"):
        analyst.open("/ratings/nobody")
        analyst.open("/nowhere")
    lines = [(each.route, each.user) for each in caplog.records if each.name == "ratingbook.http"]
    assert lines == [("/ratings/{rating}", "analyst-9"), ("other", "analyst-9")]


def test_the_cookie_is_no_good_under_the_api(analyst):
    assert analyst.client.get("/api/ratings").status_code == 401


def test_pages_errors_and_downloads_are_never_cached_and_allow_nothing_inline(analyst):
    for address in ("/", "/docs", "/nowhere", "/reports/actions?format=csv"):
        headers = analyst.client.get(address).headers
        assert headers["cache-control"] == "no-store"
        assert headers["content-security-policy"].startswith("default-src 'none'")
        assert "unsafe" not in headers["content-security-policy"]


def test_the_demo_link_signs_in_to_the_demo_book_only(demo, console):
    link = demo_link(demo, "http://localhost")
    with Console(demo) as own:
        assert "admin-1 admin" in own.stranger().open(link).text
    stranger = console.stranger()
    assert "another book" in stranger.open(link).alert
    assert stranger.open("/ratings").path == "/sign-in"


def test_a_form_over_the_size_limit_gets_a_page_that_says_so(plain):
    rated(plain)
    with Console(plain, max_request_bytes=2000) as console:
        screen = console.user("analyst").open(AFFIRM).press("Continue", rationale="x" * 3000)
    assert "larger than 2,000 bytes" in screen.alert
