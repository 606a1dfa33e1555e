"""What signing in needs from storage."""

from datetime import datetime
from typing import Literal, NamedTuple, Protocol

from ratingbook.domain.people.permissions import main_role
from ratingbook.domain.vocabulary import Role

# A `link` only starts sessions, and a `form` is one that was sent. Neither passes for a session.
Purpose = Literal["session", "link", "form"]


class SessionRecords(Protocol):
    """A secret is known only by its digest, and stands for the token that it was made from."""

    def add(
        self, digest: str, purpose: Purpose, token_digest: str, expires_at: datetime
    ) -> None: ...

    def token_behind(self, digest: str, purpose: Purpose, now: datetime) -> str | None:
        """The token's digest, if the secret is known and has not expired."""

    def remove(self, digest: str) -> None: ...

    def remove_expired(self, now: datetime) -> None: ...


class Bearer(NamedTuple):
    user: str
    role: Role
    token_id: str


class Credential(NamedTuple):
    """A token or a linked identity, with its user's present roles."""

    user: str
    id: str
    roles: tuple[Role, ...]
    expires_at: datetime | None

    @property
    def role(self) -> Role:
        return main_role(self.roles)
