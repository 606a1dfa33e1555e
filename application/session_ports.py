"""What signing in needs from storage."""

from datetime import datetime
from typing import Literal, Protocol

# A link only starts sessions. It is no session itself, and a session is no link.
Purpose = Literal["session", "link"]


class SessionRecords(Protocol):
    """A secret is known only by its digest, and stands for the token that it was made from."""

    def add(
        self, digest: str, purpose: Purpose, token_digest: str, expires_at: datetime
    ) -> None: ...

    def token_behind(self, digest: str, purpose: Purpose, now: datetime) -> str | None:
        """The token's digest, if the secret is known and has not expired."""

    def remove(self, digest: str) -> None: ...

    def remove_expired(self, now: datetime) -> None: ...

    def mark_as_demo(self, now: datetime) -> None: ...

    def is_demo(self) -> bool: ...
