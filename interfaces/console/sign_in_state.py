"""The `state`, `nonce` and PKCE verifier of a sign-in, all derived from the browser's cookie.

So the server stores nothing for someone who has not signed in, any worker can finish what another
began, and an answer is of no use in another browser. Signing in renews the cookie, which spends it.
"""

import hmac
import secrets
from base64 import urlsafe_b64decode, urlsafe_b64encode
from datetime import datetime

from ratingbook.domain.errors import Unauthenticated
from ratingbook.interfaces.console.security import Cookie

_LIFETIME_SECONDS = 900


def new_state(cookie: Cookie, destination: str, now: datetime) -> str:
    encoded = urlsafe_b64encode(destination.encode()).decode().rstrip("=")
    text = f"{secrets.token_hex(8)}.{int(now.timestamp())}.{encoded}"
    return f"{text}.{cookie.derive(f'state {text}')}"


def destination_in(state: str, cookie: Cookie, now: datetime) -> str:
    """Where the sign-in was to lead, if this browser began it, and recently."""
    text, _, signature = state.rpartition(".")
    expected = cookie.derive(f"state {text}")
    if hmac.compare_digest(signature.encode(errors="replace"), expected.encode()):
        try:
            _, began, encoded = text.split(".")
            if now.timestamp() - int(began) <= _LIFETIME_SECONDS:
                return urlsafe_b64decode(f"{encoded}==").decode()
        except ValueError:
            pass
    raise Unauthenticated(
        "That sign-in was begun in another browser, or too long ago: its state does not match.",
        "Sign in again, with cookies allowed.",
    )


def nonce_and_verifier(state: str, cookie: Cookie) -> tuple[str, str]:
    return cookie.derive(f"nonce {state}"), cookie.derive(f"verifier {state}")
