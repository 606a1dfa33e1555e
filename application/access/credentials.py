"""What proves who a user is: a token, or an identity that a provider vouches for."""

from datetime import datetime
from hashlib import sha256

from ratingbook.application.access.ports import Credential
from ratingbook.application.common.ports import Snapshot
from ratingbook.domain.errors import Unauthenticated
from ratingbook.domain.people.permissions import in_order
from ratingbook.domain.people.user import IDENTITY, User


def token_digest(token: str) -> str:
    """A token is 256 random bits, so a plain hash is as strong as a slow one."""
    return sha256(token.encode(errors="replace")).hexdigest()


def is_identity(credential: Credential) -> bool:
    return credential.id == IDENTITY


def live_credential(db: Snapshot, digest: str, now: datetime) -> Credential | None:
    if (bearer := db.bearer_of(digest)) is None:
        return None
    user = db.events.load(User, bearer.user)
    if user.credentials.get(bearer.token_id) != digest:  # the events decide, not their index
        return None
    token = user.tokens.get(bearer.token_id)
    expires_at = token.expires_at if token else None
    found = Credential(user.key, bearer.token_id, in_order(user.roles), expires_at)
    return found if found.expires_at is None or now < found.expires_at else None


def require_credential(db: Snapshot, digest: str, now: datetime) -> Credential:
    if found := live_credential(db, digest, now):
        return found
    raise Unauthenticated(
        "That token is unknown or revoked, or it has expired.", "Ask an admin for a new one."
    )
