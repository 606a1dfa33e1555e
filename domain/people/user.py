"""Who may use the service. Grants and revocations are on the record like everything else."""

from ratingbook.domain.aggregate import Aggregate, Event, Stamp
from ratingbook.domain.errors import NotFound, Refusal, Rule
from ratingbook.domain.subjects.subject import ID_TAKEN
from ratingbook.domain.vocabulary import Role

USER_IS_REVOKED = Rule("user-is-revoked", "ratingbook's rules on users")


class UserAdded(Event):
    TOPIC = "user.added"
    role: Role
    email: str | None = None


class UserChanged(Event):
    TOPIC = "user.changed"
    role: Role
    email: str | None = None


class TokenIssued(Event):
    TOPIC = "user.token_issued"
    token_id: str
    digest: str  # SHA-256. The token itself is shown once and never stored.


class TokenRevoked(Event):
    TOPIC = "user.token_revoked"
    token_id: str


class UserRevoked(Event):
    TOPIC = "user.revoked"


class User(Aggregate):
    PREFIX = "user:"

    def begin(self) -> None:
        self.role: Role | None = None
        self.email: str | None = None
        self.active = False
        self.tokens: dict[str, TokenIssued] = {}

    def apply(self, event: Event) -> None:
        match event:
            case UserAdded() | UserChanged():
                self.role, self.email, self.active = event.role, event.email, True
            case TokenIssued():
                self.tokens[event.token_id] = event
            case TokenRevoked():
                del self.tokens[event.token_id]
            case UserRevoked():
                self.active = False
                self.tokens.clear()

    def add(self, role: Role, email: str | None, stamp: Stamp) -> None:
        """A revoked user can be added again; the old tokens stay dead."""
        if self.active:
            raise Refusal(
                ID_TAKEN,
                f"Cannot add {self.key}: there is a user of that name.",
                "Choose another name, or issue a new token to that user.",
            )
        self._record(UserAdded, stamp, role=role, email=email)

    def change(self, role: Role | None, email: str | None, stamp: Stamp) -> None:
        self._require_active()
        address = self.email if email is None else email or None
        self._record(UserChanged, stamp, role=role or self.role, email=address)

    def issue_token(self, token_id: str, digest: str, stamp: Stamp) -> None:
        self._require_active()
        self._record(TokenIssued, stamp, token_id=token_id, digest=digest)

    def revoke_token(self, token_id: str, stamp: Stamp) -> None:
        if token_id not in self.tokens:
            live = ", ".join(self.tokens) or "none"
            raise NotFound(f"{self.key} has no token {token_id}.", f"Live tokens: {live}.")
        self._record(TokenRevoked, stamp, token_id=token_id)

    def revoke(self, stamp: Stamp) -> None:
        self._require_active()
        self._record(UserRevoked, stamp)

    def _require_active(self) -> None:
        if not self.active:
            raise Refusal(USER_IS_REVOKED, f"{self.key} is revoked.", "Add the user again first.")
