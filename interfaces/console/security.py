"""The cookie, the defence against forged posts, and the headers of every page."""

import hmac
import re
import secrets
from hashlib import sha256

from starlette.requests import Request
from starlette.responses import Response

from ratingbook.domain.errors import Forbidden
from ratingbook.infrastructure.identity.addresses import is_loopback
from ratingbook.interfaces.settings import Settings

HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; "
    "img-src 'self'; connect-src 'self'; form-action 'self'; base-uri 'none'; "
    "frame-ancestors 'none'",
    "Cache-Control": "no-store",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


class Cookie:
    """It holds a session's secret or, before sign-in, a random one that the book does not know.

    Either way each form carries a value derived from it, which another site cannot read.
    """

    def __init__(self, request: Request, settings: Settings) -> None:
        self._request = request
        chosen = settings.secure_cookies
        self.is_secure = not _is_plain_loopback(request) if chosen is None else chosen
        # With this prefix, a neighbouring host cannot plant the cookie.
        self._name = "__Host-ratingbook" if self.is_secure else "ratingbook"
        self.sent = request.cookies.get(self._name)
        self.secret = self.sent or secrets.token_urlsafe(32)

    @property
    def proof(self) -> str:
        return self.derive("form")

    def derive(self, purpose: str) -> str:
        """A value that only this browser and the server can work out."""
        key, message = (text.encode(errors="replace") for text in (self.secret, purpose))
        return hmac.new(key, message, sha256).hexdigest()

    def require_own_form(self, proof: str) -> None:
        from_here = self._request.headers.get("sec-fetch-site", "none") in ("same-origin", "none")
        matches = hmac.compare_digest(proof.encode(errors="replace"), self.proof.encode())
        if not (self.sent and from_here and matches):
            needs = " This console needs HTTPS." if self.is_secure and not self.sent else ""
            raise Forbidden(
                "That form is from another site or an earlier session. Nothing was recorded.",
                f"Open the page again, with cookies allowed.{needs}",
            )

    def renew(self, secret: str | None = None) -> None:
        self.secret = secret or secrets.token_urlsafe(32)

    def store_in(self, response: Response) -> None:
        if self.secret != self.sent:
            response.set_cookie(
                self._name, self.secret, secure=self.is_secure, httponly=True, samesite="lax"
            )


def local_address(address: str | None) -> str:
    """Where to go after sign-in: a path on this site, and otherwise its first page."""
    return address if address and re.fullmatch(r"/(?!/)[!-\[\]-~]*", address) else "/"


def _is_plain_loopback(request: Request) -> bool:
    """A proxy on the same machine also comes from loopback, so go by the name that was asked."""
    if request.url.scheme == "https":
        return False
    return is_loopback(re.sub(r":\d+$", "", request.headers.get("host", "")).strip("[]"))
