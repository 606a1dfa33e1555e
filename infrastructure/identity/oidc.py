"""An OpenID Connect provider: the authorization code flow with PKCE, on Authlib."""

import time
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime
from typing import Annotated, Any, NamedTuple

import httpx
from authlib.common.errors import AuthlibBaseError
from authlib.common.urls import add_params_to_uri
from authlib.oauth2 import OAuth2Client
from authlib.oauth2.auth import ClientAuth
from authlib.oidc.core import CodeIDToken
from joserfc import jwt
from joserfc.errors import BadSignatureError, InvalidKeyIdError, JoseError
from joserfc.jwk import KeySet
from joserfc.jws import JWSRegistry
from pydantic import AfterValidator, BaseModel, ValidationError

from ratingbook.application.access.single_sign_on import Person
from ratingbook.domain.errors import Unauthenticated, Unavailable
from ratingbook.infrastructure.identity.addresses import require_protected

# Never `none`, and never one whose key is a shared secret.
_ALGORITHMS = [f"{family}{bits}" for family in ("RS", "PS", "ES") for bits in (256, 384, 512)]
_CLOCK_SKEW_SECONDS = 60
_TIMEOUT_SECONDS = 10
_CACHE_SECONDS = 600  # so a key that the provider has withdrawn is trusted no longer than this
_TRY_AGAIN = "Sign in again. If it fails again, tell an admin."

Endpoint = Annotated[str, AfterValidator(require_protected)]


class Attempt(NamedTuple):
    """What ties the provider's answer to one sign-in from one browser."""

    redirect_uri: str
    state: str
    nonce: str
    code_verifier: str


class _Discovery(BaseModel):
    issuer: str
    authorization_endpoint: Endpoint
    token_endpoint: Endpoint
    jwks_uri: Endpoint
    userinfo_endpoint: Endpoint | None = None
    end_session_endpoint: Endpoint | None = None
    token_endpoint_auth_methods_supported: list[str] = ["client_secret_basic"]


@dataclass
class Provider:
    issuer: str
    client_id: str
    client_secret: str = field(repr=False)
    scopes: str
    groups_claim: str | None  # None if no group gives a role
    _cache: dict[str, tuple[float, dict[str, Any]]] = field(default_factory=dict, repr=False)

    def authorization_url(self, attempt: Attempt) -> str:
        client = OAuth2Client(None, self.client_id, scope=self.scopes, code_challenge_method="S256")
        endpoint = self._discover().authorization_endpoint
        return str(client.create_authorization_url(endpoint, **attempt._asdict())[0])

    def identify(self, code: str, attempt: Attempt, now: datetime) -> Person:
        """Redeem the code, and check the ID token that it buys."""
        discovery = self._discover()
        tokens = self._redeem(discovery, code, attempt)
        claims = self._checked_claims(discovery, tokens, attempt.nonce, now)
        wanted = filter(None, ("email", self.groups_claim))
        if discovery.userinfo_endpoint and any(name not in claims for name in wanted):
            claims = _merged(claims, _userinfo(discovery.userinfo_endpoint, tokens))
        return self._person(claims)

    def sign_out_url(self, return_to: str) -> str | None:
        if (endpoint := self._discover().end_session_endpoint) is None:
            return None
        query = {"client_id": self.client_id, "post_logout_redirect_uri": return_to}
        return str(add_params_to_uri(endpoint, query))

    def _discover(self) -> _Discovery:
        url = f"{self.issuer.rstrip('/')}/.well-known/openid-configuration"
        try:
            discovery = _Discovery.model_validate(self._document(url))
        except ValidationError as error:
            first = error.errors()[0]
            raise _unusable(url, f"{first['loc'][0]}: {first['msg']}") from None
        if discovery.issuer != self.issuer:
            raise _unusable(url, f"it calls itself {discovery.issuer}, and not {self.issuer}")
        return discovery

    def _document(self, url: str, *, fresh: bool = False) -> dict[str, Any]:
        expires, document = self._cache.get(url, (0.0, {}))
        if fresh or expires <= time.monotonic():
            document = _json(url, _request("GET", url))
            self._cache[url] = time.monotonic() + _CACHE_SECONDS, document
        return document

    def _redeem(self, discovery: _Discovery, code: str, attempt: Attempt) -> dict[str, Any]:
        by_post = "client_secret_post" in discovery.token_endpoint_auth_methods_supported
        method = "client_secret_post" if by_post else "client_secret_basic"
        grant = httpx.QueryParams(
            grant_type="authorization_code",
            code=code,
            redirect_uri=attempt.redirect_uri,
            code_verifier=attempt.code_verifier,
        )
        url, headers, body = ClientAuth(self.client_id, self.client_secret, method).prepare(
            "POST",
            discovery.token_endpoint,
            {"Content-Type": "application/x-www-form-urlencoded"},
            str(grant),
        )
        answer = _request("POST", url, headers=headers, content=body)
        if answer.status_code in (400, 401):
            cause = "it gave no reason"
            with suppress(ValueError, LookupError, TypeError):
                cause = str(answer.json()["error"])[:100]
            raise Unauthenticated(f"The identity provider refused the code: {cause}.", _TRY_AGAIN)
        return _json(url, answer)

    def _checked_claims(
        self, discovery: _Discovery, tokens: Mapping[str, Any], nonce: str, now: datetime
    ) -> dict[str, Any]:
        expected = {"iss": self.issuer, "aud": self.client_id}
        options = {name: {"essential": True, "value": value} for name, value in expected.items()}
        context = {"nonce": nonce, "client_id": self.client_id}
        try:
            token = self._verified(str(tokens.get("id_token")), discovery.jwks_uri)
            given = context | {"access_token": tokens.get("access_token")}
            claims = CodeIDToken(token.claims, token.header, options, given)
            claims.validate(int(now.timestamp()), _CLOCK_SKEW_SECONDS)
        except (JoseError, AuthlibBaseError, ValueError, TypeError) as error:
            cause = str(error).rstrip(": ")[:200]
            raise Unauthenticated(f"The ID token was refused ({cause}).", _TRY_AGAIN) from None
        return dict(claims)

    def _verified(self, id_token: str, jwks_uri: str) -> jwt.Token:
        """A signature that no known key fits may be from a key that is new."""
        registry = JWSRegistry(algorithms=_ALGORITHMS, strict_check_header=False)
        try:
            return jwt.decode(id_token, self._keys(jwks_uri), registry=registry)
        except (InvalidKeyIdError, BadSignatureError):
            return jwt.decode(id_token, self._keys(jwks_uri, fresh=True), registry=registry)

    def _keys(self, url: str, *, fresh: bool = False) -> KeySet:
        document: Any = self._document(url, fresh=fresh)
        try:
            return KeySet.import_key_set(document)
        except (JoseError, LookupError, ValueError, TypeError):
            raise _unusable(url, "it holds no keys that can be read") from None

    def _person(self, claims: Mapping[str, Any]) -> Person:
        groups = claims.get(self.groups_claim or "") or []
        if self.groups_claim and self.groups_claim in claims.get("_claim_names", ()):
            raise Unauthenticated(
                "The identity provider left your groups out of the token: there are too many.",
                "Ask an admin to have it send only the groups that ratingbook uses.",
            )
        verified = claims.get("email_verified")
        try:
            return Person(
                issuer=self.issuer,
                subject=claims["sub"],
                email=claims.get("email") or None,
                email_verified=None if verified is None else verified in (True, "true"),
                username=claims.get("preferred_username") or None,
                groups=[groups] if isinstance(groups, str) else groups,
            )
        except ValidationError as error:
            claim = error.errors()[0]["loc"][0]
            raise Unauthenticated(f"The provider gave an unusable {claim}.", _TRY_AGAIN) from None


def _userinfo(url: str, tokens: Mapping[str, Any]) -> dict[str, Any]:
    headers = {"Authorization": f"Bearer {tokens.get('access_token')}"}
    return _json(url, _request("GET", url, headers=headers))


def _merged(claims: dict[str, Any], userinfo: dict[str, Any]) -> dict[str, Any]:
    """The ID token wins. That an address is verified counts only for the address it came with."""
    if userinfo.get("sub") != claims["sub"]:
        raise Unauthenticated("The provider's user information is about someone else.", _TRY_AGAIN)
    if "email" not in claims:
        claims = {name: value for name, value in claims.items() if name != "email_verified"}
    elif claims["email"] != userinfo.get("email"):
        userinfo = {name: value for name, value in userinfo.items() if name != "email_verified"}
    return userinfo | claims


def _request(method: str, url: str, **options: Any) -> httpx.Response:
    """It follows no redirect, so the secret goes only where discovery said."""
    try:
        return httpx.request(method, url, timeout=_TIMEOUT_SECONDS, **options)
    except (httpx.HTTPError, httpx.InvalidURL, UnicodeError) as error:
        raise _unusable(url, f"it cannot be reached ({type(error).__name__})") from None


def _json(url: str, answer: httpx.Response) -> dict[str, Any]:
    if answer.status_code != 200:
        raise _unusable(url, f"it answered with status {answer.status_code}")
    with suppress(ValueError):
        if isinstance(document := answer.json(), dict):
            return document
    raise _unusable(url, "its answer is no JSON object")


def _unusable(url: str, cause: str) -> Unavailable:
    return Unavailable(
        f"The identity provider cannot be used at {url}: {cause}.",
        "Check that it is running, and the settings for single sign-on.",
    )
