"""Signing in and out: with a token, by the demo's link, or through an identity provider."""

from contextlib import suppress
from urllib.parse import quote

from starlette.responses import RedirectResponse, Response

from ratingbook.application.access.credentials import is_identity
from ratingbook.application.access.sessions import Secret
from ratingbook.domain.errors import BookError, Unauthenticated, Unavailable
from ratingbook.infrastructure.identity.oidc import Attempt, Provider
from ratingbook.interfaces.console.links import DEMO_PATH
from ratingbook.interfaces.console.page_request import PageRequest, go_to
from ratingbook.interfaces.console.prefix import prefix_of
from ratingbook.interfaces.console.routing import Page
from ratingbook.interfaces.console.security import local_address
from ratingbook.interfaces.console.sign_in_state import (
    destination_in,
    new_state,
    nonce_and_verifier,
)
from ratingbook.interfaces.failed_sign_ins import log, note_failure
from ratingbook.interfaces.settings import Settings

_SIGN_IN, _CALLBACK = "/sign-in", "/sign-in/callback"


class SignIn:
    def __init__(self, settings: Settings) -> None:
        self._groups = settings.oidc_groups or {}
        self._provider = _provider(settings)

    def pages(self) -> list[Page]:
        always = [
            Page(_SIGN_IN, self.with_token, ("GET", "POST"), public=True),
            Page(DEMO_PATH, self.by_demo_link, public=True),
            Page("/sign-in/switch", _switch_demo_user, ("POST",)),
            Page("/sign-out", self.sign_out, ("POST",)),
        ]
        with_provider = [
            Page("/sign-in/start", self.go_to_provider, public=True),
            Page(_CALLBACK, self.return_from_provider, public=True),
        ]
        return always + with_provider if self._provider else always

    def with_token(self, request: PageRequest) -> Response:
        if not request.is_post:
            destination = local_address(request.query.get("next"))
            return go_to(destination) if request.user else self._form(request)
        token = request.posted.get("token", "")
        try:
            session = request.book.sessions.start(token)
        except Unauthenticated as error:
            return self._refuse(request, error, "token", token)
        return _enter(request, session, request.posted.get("next"))

    def by_demo_link(self, request: PageRequest) -> Response:
        key = request.query.get("key", "")
        try:
            return _enter(request, request.book.sessions.start_from_link(key), None)
        except Unauthenticated as error:
            return self._refuse(request, error, "link", key)

    def go_to_provider(self, request: PageRequest) -> Response:
        assert self._provider
        destination = local_address(request.query.get("next"))
        state = new_state(request.cookie, destination, request.book.now())
        try:
            return RedirectResponse(self._provider.authorization_url(_attempt(request, state)), 303)
        except Unavailable as error:
            return self._out_of_order(request, error)

    def return_from_provider(self, request: PageRequest) -> Response:
        assert self._provider
        state, now = request.query.get("state", ""), request.book.now()
        try:
            destination = destination_in(state, request.cookie, now)
            person = self._provider.identify(_code(request), _attempt(request, state), now)
            session = request.book.sessions.start_for(person, self._groups)
        except Unauthenticated as error:
            return self._refuse(request, error, "single sign-on", state)
        except Unavailable as error:
            return self._out_of_order(request, error)
        return _enter(request, session, destination)

    def sign_out(self, request: PageRequest) -> Response:
        """The session ends here first, whatever then happens at the provider."""
        sessions, secret, onward = request.book.sessions, request.cookie.secret, None
        came_by_provider = is_identity(sessions.resume(secret))
        sessions.end(secret)
        request.cookie.renew()
        if self._provider and came_by_provider:
            with suppress(Unavailable):
                onward = self._provider.sign_out_url(_absolute(request, _SIGN_IN))
        if onward is None:
            return go_to(_SIGN_IN)
        request.user = None
        # The pages' policy lets no form lead to another site, even by a redirect.
        response = request.show("sign_in_again", onward=onward)
        response.headers["Refresh"] = f"0; url={quote(onward, safe=':/?&=%+[]')}"
        return response

    def _form(self, request: PageRequest, error: BookError | None = None) -> Response:
        return request.show("sign_in", error, has_provider=self._provider is not None)

    def _refuse(self, request: PageRequest, error: BookError, method: str, guess: str) -> Response:
        note_failure(request.http.scope, method, error.problem, guess)
        return self._form(request, error)

    def _out_of_order(self, request: PageRequest, error: Unavailable) -> Response:
        log.error(error.problem)
        hidden = Unavailable("Single sign-on is not working.", "The server's log has the cause.")
        response = self._form(request, hidden)
        response.status_code = 503
        return response


def _switch_demo_user(request: PageRequest) -> Response:
    sessions, name = request.book.sessions, request.posted.get("user", "")
    request.cookie.renew(sessions.switch_demo_user(request.cookie.secret, name).secret)
    return go_to(local_address(request.posted.get("next")))


def _provider(settings: Settings) -> Provider | None:
    if not (settings.oidc_issuer and settings.oidc_client_id and settings.oidc_client_secret):
        return None
    return Provider(
        settings.oidc_issuer,
        settings.oidc_client_id,
        settings.oidc_client_secret.get_secret_value(),
        settings.oidc_scopes,
        settings.oidc_groups_claim if settings.oidc_groups else None,
    )


def _attempt(request: PageRequest, state: str) -> Attempt:
    return Attempt(_absolute(request, _CALLBACK), state, *nonce_and_verifier(state, request.cookie))


def _absolute(request: PageRequest, path: str) -> str:
    """A forged host gets nowhere: the provider accepts only the registered addresses."""
    scheme = "https" if request.cookie.is_secure else request.http.url.scheme
    return f"{scheme}://{request.http.url.netloc}{prefix_of(request.http)}{path}"


def _code(request: PageRequest) -> str:
    if "code" not in request.query:
        cause = request.query.get("error", "it gave no code")[:100]
        raise Unauthenticated(f"The identity provider did not sign you in: {cause}.", "Try again.")
    return request.query["code"]


def _enter(request: PageRequest, session: Secret, destination: str | None) -> Response:
    if request.user:
        request.book.sessions.end(request.cookie.secret)
    request.cookie.renew(session.secret)
    return go_to(local_address(destination))
