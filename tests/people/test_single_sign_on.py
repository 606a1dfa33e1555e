"""Single sign-on, against a provider that can be told to get each thing wrong."""

import json
from base64 import urlsafe_b64encode
from urllib.parse import parse_qs, urlsplit

import pytest
from joserfc import jwt
from joserfc.jwk import OctKey

from ratingbook.domain.errors import InvalidInput, Unauthenticated
from ratingbook.interfaces.settings import load_settings
from tests.console.reader import Console, Screen
from tests.given import rated, refused
from tests.people.stand_in_provider import CLIENT_ID, CLIENT_SECRET, StandInProvider, new_key

ADDRESS = "person-1@agency.example"
GROUPS = {"analyst": ["credit", "banks"], "compliance": ["legal"]}


@pytest.fixture
def db(file_db):
    return file_db


@pytest.fixture
def provider(clock):
    running = StandInProvider(clock)
    yield running
    running.stop()


def console_for(book, provider, **settings):
    own = {"oidc_issuer": provider.issuer, "oidc_client_id": CLIENT_ID, "oidc_groups": GROUPS}
    return Console(book, **own | {"oidc_client_secret": CLIENT_SECRET} | settings)


class Visitor:
    def __init__(self, console, provider):
        self.reader, self.provider = console.stranger(), provider
        self.client = self.reader.client

    def begin(self, **query):
        answer = self.client.get("/sign-in/start", params=query, follow_redirects=False)
        return answer.headers["location"]

    def sign_in(self, **claims):
        return self.reader.open(self.provider.approve(self.begin(), **claims))

    @property
    def who(self):
        return " ".join(self.reader.open("/").all("//form[@class='who']/span"))


@pytest.fixture
def visitor(book, provider):
    """Each call is another browser. The book has an analyst with the provider's usual address."""
    book.users.add_without_token("analyst-1", roles=["analyst"], email=ADDRESS)
    with console_for(book, provider) as console:
        yield lambda: Visitor(console, provider)


def test_a_verified_address_links_a_person_once_and_their_subject_counts_from_then_on(
    book, visitor, provider
):
    first = visitor()
    assert first.sign_in(email=ADDRESS.upper(), groups=["legal"]).path == "/"
    assert first.who == "analyst-1 analyst"
    assert dict(book.users.get("analyst-1").identity) == {
        "issuer": provider.issuer,
        "subject": "s-1",
    }
    assert book.users.get("analyst-1").tokens == []

    before, later, successor = book.record.checkpoint(), visitor(), visitor()
    later.sign_in(email="renamed@agency.example", email_verified=False)
    assert later.who == "analyst-1 analyst"
    assert "free to be linked" in successor.sign_in(sub="s-2", groups=["credit"]).alert
    assert book.record.checkpoint() == before


WRONG_CLAIMS = [
    ({"nonce": "another"}, "nonce"),
    ({"nonce": None}, "nonce"),
    ({"aud": "another-client"}, "aud"),
    ({"aud": "another-client", "azp": CLIENT_ID}, "aud"),
    ({"aud": [CLIENT_ID, "another-client"], "azp": "another-client"}, "azp"),
    ({"iss": "https://elsewhere.example"}, "iss"),
    ({"exp": None}, "exp"),
    ({"sub": None}, "sub"),
    ({"sub": "two\nlines"}, "unusable subject"),
    ({"email_verified": False}, "not verified"),
    ({"email_verified": "false"}, "not verified"),
    ({"email_verified": None}, "not verified"),
    ({"email": "new@agency.example", "email_verified": False, "groups": "credit"}, "verified"),
    ({"email": "stranger@agency.example", "groups": ["sales"]}, "none of your groups"),
    ({"_claim_names": {"groups": "elsewhere"}}, "too many"),
]


def test_a_wrong_claim_gets_nothing_and_is_logged(book, visitor, caplog, waits):
    before, person = book.record.checkpoint(), visitor()
    for claims, words in WRONG_CLAIMS:
        assert words in person.sign_in(**claims).alert, claims
        assert person.who == ""
    assert book.record.checkpoint() == before
    logged = [each.method for each in caplog.records if each.name == "ratingbook.sign_in"]
    assert logged == ["single sign-on"] * len(WRONG_CLAIMS)
    assert len(waits) == len(WRONG_CLAIMS) - 5


@pytest.mark.parametrize(("seconds", "who"), [(300 + 59, "analyst-1 analyst"), (300 + 62, "")])
def test_an_id_token_is_good_until_a_minute_after_it_expires(
    visitor, provider, clock, seconds, who
):
    person = visitor()
    back = provider.approve(person.begin())
    clock.advance(seconds=seconds)
    assert ("expired" in person.reader.open(back).alert) == (not who)
    assert person.who == who


def unsigned(claims):
    parts = (json.dumps(part).encode() for part in ({"alg": "none"}, claims))
    return "".join(f"{urlsafe_b64encode(part).decode().rstrip('=')}." for part in parts)


WRONG_SIGNERS = [
    lambda claims: jwt.encode({"alg": "ES256", "kid": "first"}, claims, new_key("first")),
    lambda claims: jwt.encode({"alg": "ES256", "kid": "other"}, claims, new_key("other")),
    lambda claims: jwt.encode({"alg": "HS256"}, claims, OctKey.import_key(CLIENT_SECRET)),
    unsigned,
    lambda claims: None,
]


def test_a_wrong_signature_gets_nothing(visitor, provider):
    for sign in WRONG_SIGNERS:
        provider.sign, person = sign, visitor()
        assert "The ID token was refused" in person.sign_in().alert
        assert person.who == ""


def test_keys_are_fetched_once_and_again_when_the_provider_rotates_them(visitor, provider):
    for expected in (1, 1):
        assert visitor().sign_in().path == "/"
        assert provider.asked.count("/keys") == expected
    provider.key = new_key("second")
    assert visitor().sign_in().path == "/"
    assert provider.asked.count("/keys") == 2


def test_the_state_holds_in_one_browser_once_and_for_fifteen_minutes(visitor, provider, clock):
    person, other = visitor(), visitor()
    other.begin()
    back = provider.approve(person.begin())
    for reader, address in (
        (other.reader, back),
        (visitor().reader, back),
        (person.reader, back + "0"),
        (person.reader, back.partition("&state")[0]),
    ):
        assert "state does not match" in reader.open(address).alert
    assert "/token" not in provider.asked
    assert person.reader.open(back).path == "/"
    assert "state does not match" in person.reader.open(back).alert

    slow = [(each, each.begin()) for each in (visitor(), visitor())]
    for seconds, path in ((899, "/"), (2, "/sign-in/callback")):
        clock.advance(seconds=seconds)
        late, asked = slow.pop()
        assert late.reader.open(provider.approve(asked)).path == path


def test_a_code_from_another_browser_fails_its_pkce_check(visitor, provider):
    victim, thief = visitor(), visitor()
    stolen = provider.approve(victim.begin()).partition("&state")[0]
    state = parse_qs(urlsplit(thief.begin()).query)["state"][0]
    assert "invalid_grant" in thief.reader.open(f"{stolen}&state={state}").alert


@pytest.mark.parametrize(
    ("wanted", "reached"),
    [
        ("/subjects?search=a+b", "/subjects?search=a+b"),
        ("https://elsewhere.example/", "/"),
        ("//elsewhere.example/", "/"),
        ("/\\elsewhere.example/", "/"),
    ],
)
def test_it_leads_on_to_a_page_of_this_site_only(visitor, provider, wanted, reached):
    person = visitor()
    back = provider.approve(person.begin(next=wanted))
    assert person.client.get(back, follow_redirects=False).headers["location"] == reached


def test_groups_add_a_user_and_change_or_end_their_roles_on_the_record(book, visitor):
    name, person = "new@agency.example", visitor()
    new = {"sub": "s-2", "email": name}
    person.sign_in(**new, groups=["banks", "sales"])
    assert person.who == f"{name} analyst"
    visitor().sign_in(**new, groups=["credit", "legal"])
    assert person.who == f"{name} analyst, compliance"
    assert "has ended" in visitor().sign_in(**new, groups=["sales"]).alert
    assert (person.who, book.users.get(name).active) == ("", False)

    back = visitor()
    back.sign_in(**new, groups="legal")
    assert (back.who, person.who) == (f"{name} compliance", "")
    granted = [g for g in book.users.grants().items if (g.user, g.kind) == (name, "role")]
    assert [g.detail for g in granted] == ["compliance", "compliance", "analyst"]
    assert {g.actor for g in granted} == {"single-sign-on"}

    book.users.revoke(name)
    assert "has ended" in visitor().sign_in(**new, groups="legal").alert
    assert book.record.verify().ok


def test_no_group_gives_a_person_the_name_or_the_address_of_someone_else(book, visitor):
    rated(book.acting_as("desk"))
    for name in ("analyst-1", "Analyst-1", "scheduler", "desk"):
        claims = {"sub": "s-2", "email": None, "preferred_username": name, "groups": "credit"}
        assert "is someone else's" in visitor().sign_in(**claims).alert
    book.users.revoke("analyst-1")
    assert "free to be linked" in visitor().sign_in(groups="credit").alert
    assert [user.active for user in book.users.list().items] == [False]


def test_an_admin_links_a_subject_and_unlinking_or_revoking_ends_its_sessions(
    book, visitor, provider
):
    person, identity = visitor(), {"issuer": provider.issuer, "subject": "s-1"}
    assert "s-1" in person.sign_in(email=None).alert
    for end in (book.users.unlink_identity, book.users.revoke):
        book.users.link_identity("analyst-1", **identity)
        assert person.who == ""
        person.sign_in(email=None)
        assert person.who == "analyst-1 analyst"
        end("analyst-1")
        assert person.who == ""
    book.users.add("analyst-2", role="analyst")
    with refused(book, "id-taken"):
        book.users.link_identity("analyst-2", **identity)


def test_a_linked_identity_is_no_token(book, visitor):
    visitor().sign_in()
    with pytest.raises(Unauthenticated):
        book.users.identify("identity:2:analyst-1")


def test_user_information_fills_in_what_the_token_lacks_if_it_is_that_persons(visitor, provider):
    provider.userinfo = {"email": ADDRESS, "email_verified": True, "sub": "s-9"}
    assert "someone else" in visitor().sign_in(email=None).alert
    provider.userinfo = {"email": "other@agency.example", "email_verified": True}
    assert "not verified" in visitor().sign_in(email_verified=None).alert
    provider.userinfo = {"email": ADDRESS}
    assert "not verified" in visitor().sign_in(email=None).alert
    provider.userinfo = {"email": ADDRESS, "email_verified": True}
    assert visitor().sign_in(email=None).path == "/"


def test_signing_out_ends_the_session_and_goes_on_to_the_provider(visitor, provider):
    person = visitor()
    screen = person.sign_in()
    cookies = dict(person.client.cookies)
    proof = screen.all("//form[@class='who']/input/@value")[0]
    onward = person.client.post("/sign-out", data={"csrf": proof}).headers["refresh"]
    assert onward.startswith(f"0; url={provider.issuer}/end_session?client_id={CLIENT_ID}&")
    person.client.cookies = cookies
    assert person.who == ""


@pytest.mark.parametrize(
    ("discovery", "cause"),
    [
        ({"issuer": "https://elsewhere.example"}, "calls itself"),
        ({"end_session_endpoint": "javascript:alert(1)"}, "https://"),
        ({"jwks_uri": None}, "jwks_uri"),
    ],
)
def test_a_faulty_provider_is_explained_in_the_log_and_tokens_still_work(
    book, visitor, provider, caplog, discovery, cause
):
    provider.discovery, reader = discovery, visitor().reader
    screen = reader.open("/sign-in/start")
    assert (screen.status, cause in screen.text, cause in caplog.text) == (503, False, True)
    assert screen.press("Sign in", token=book.users.issue_token("analyst-1").token).path == "/"


def test_a_wrong_secret_and_a_declined_sign_in_say_so(book, provider):
    with console_for(book, provider, oidc_client_secret="wrong") as console:
        person = Visitor(console, provider)
        assert "invalid_client" in person.sign_in().alert
        declined = provider.approve(person.begin()).replace("code=", "error=access_denied&x=")
        assert "access_denied" in person.reader.open(declined).alert


def test_the_redirect_uri_has_the_path_prefix_and_is_https_away_from_loopback(book, provider):
    with console_for(book, provider, path_prefix="/book", base_url="http://a.example") as console:
        client = console.stranger().client
        (link,) = Screen(client, client.get("/book/sign-in")).all("//main//a/@href")
        asked = parse_qs(urlsplit(client.get(link, follow_redirects=False).headers["location"])[3])
    assert asked["redirect_uri"] == ["https://a.example/book/sign-in/callback"]
    assert asked["code_challenge_method"] == ["S256"]


@pytest.mark.parametrize(
    ("given", "wrong"),
    [
        ({"ISSUER": "http://id.example", "CLIENT_ID": "a", "CLIENT_SECRET": "b"}, "ISSUER"),
        ({"ISSUER": "https://id.example", "CLIENT_ID": "a"}, "CLIENT_SECRET"),
        ({"CLIENT_ID": "a"}, "CLIENT_ID"),
        ({"GROUPS": "analyst=credit"}, "GROUPS"),
        ({"GROUPS": '{"boss": ["credit"]}'}, "GROUPS"),
    ],
)
def test_a_wrong_setting_is_named(monkeypatch, given, wrong):
    for name, value in given.items():
        monkeypatch.setenv(f"RATINGBOOK_OIDC_{name}", value)
    with pytest.raises(InvalidInput) as caught:
        load_settings()
    assert [fault.path for fault in caught.value.faults] == [f"RATINGBOOK_OIDC_{wrong}"]
