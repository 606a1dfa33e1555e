"""Who may use the service. Grants and revocations are on the record like everything else."""

from collections.abc import Collection, Iterable
from datetime import datetime
from typing import NamedTuple

from ratingbook.domain.aggregate import Aggregate, Event, Stamp
from ratingbook.domain.errors import NotFound, Refusal, Rule
from ratingbook.domain.people.names import RESERVED_NAMES, is_visible, look_alike
from ratingbook.domain.people.permissions import in_order, main_role
from ratingbook.domain.subjects.subject import ID_TAKEN
from ratingbook.domain.vocabulary import Role

USER_RULES = "ratingbook's rules on users"
USER_IS_REVOKED = Rule("user-is-revoked", USER_RULES)
LOOK_ALIKE_NAME = Rule("look-alike-name", USER_RULES)
LAST_ADMIN = Rule("last-admin", USER_RULES)

IDENTITY = "identity"  # its id among a user's credentials


class Profile(NamedTuple):
    roles: Collection[Role]
    email: str | None = None
    title: str | None = None


class ProfileSet(Event):
    role: Role
    roles: tuple[Role, ...] = ()  # empty in a book from before a user could have several
    email: str | None = None
    title: str | None = None


class UserAdded(ProfileSet):
    TOPIC = "user.added"


class UserChanged(ProfileSet):
    TOPIC = "user.changed"


class TokenIssued(Event):
    TOPIC = "user.token_issued"
    token_id: str
    digest: str  # SHA-256. The token itself is shown once and never stored.
    expires_at: datetime | None = None


class TokenRevoked(Event):
    TOPIC = "user.token_revoked"
    token_id: str


class IdentityLinked(Event):
    """The person whom an identity provider knows by this subject is this user."""

    TOPIC = "user.identity_linked"
    issuer: str
    subject: str


class IdentityUnlinked(Event):
    TOPIC = "user.identity_unlinked"


class UserRevoked(Event):
    TOPIC = "user.revoked"


class Grant(NamedTuple):
    """An event that gave access, and the roles that it added, if it added any."""

    event: ProfileSet | TokenIssued | IdentityLinked
    roles: tuple[Role, ...] = ()
    email: str | None = None


class User(Aggregate):
    """A revoked user keeps their roles and identity on the record, but is not `active`."""

    PREFIX = "user:"

    def begin(self) -> None:
        self.roles: frozenset[Role] = frozenset()
        self.email: str | None = None
        self.title: str | None = None
        self.active = False
        self.added_by: str | None = None
        self.revoked_by: str | None = None
        self.tokens: dict[str, TokenIssued] = {}
        self.identity: IdentityLinked | None = None
        self.grants: list[Grant] = []

    def apply(self, event: Event) -> None:
        match event:
            case ProfileSet():
                self._set_profile(event)
            case TokenIssued():
                self.tokens[event.token_id] = event
                self.grants.append(Grant(event))
            case TokenRevoked():
                del self.tokens[event.token_id]
            case IdentityLinked():
                self.identity = event
                self.grants.append(Grant(event))
            case IdentityUnlinked():
                self.identity = None
            case UserRevoked():
                self.active, self.revoked_by = False, event.actor
                self.tokens.clear()

    def _set_profile(self, event: ProfileSet) -> None:
        if isinstance(event, UserAdded):
            self.roles, self.identity, self.added_by = frozenset(), None, event.actor
            self.email = event.email
        roles = frozenset(event.roles or (event.role,))
        # A new address counts: the digest goes there, and single sign-on can link a person by it.
        new_email = event.email if event.email != self.email else None
        if roles - self.roles or new_email:
            self.grants.append(Grant(event, in_order(roles - self.roles), new_email))
        self.roles, self.email, self.title, self.active = roles, event.email, event.title, True

    @property
    def role(self) -> Role | None:
        return main_role(self.roles) if self.roles else None

    @property
    def profile(self) -> Profile:
        return Profile(self.roles, self.email, self.title)

    @property
    def credentials(self) -> dict[str, str]:
        """What a session can stand for, by id: each token's digest, and the linked identity.

        The identity's key is no digest, so no token can pass for it, and each link has its own.
        """
        keys = {id: token.digest for id, token in self.tokens.items()}
        if self.identity and self.active:
            keys[IDENTITY] = f"{IDENTITY}:{self.identity.originator_version}:{self.key}"
        return keys

    def add(self, profile: Profile, existing: Iterable[str], stamp: Stamp) -> None:
        """A revoked user can be added again; the old tokens and identity stay dead."""
        if self.active:
            raise Refusal(
                ID_TAKEN,
                f"Cannot add {self.key}: there is a user of that name.",
                "Choose another name, or issue a new token to that user.",
            )
        if not self.exists:
            self._require_distinct_name(existing)
        self._record_profile(UserAdded, profile, stamp)

    def change(self, profile: Profile, stamp: Stamp) -> None:
        self._require_active()
        self._record_profile(UserChanged, profile, stamp)

    def issue_token(
        self, token_id: str, digest: str, expires_at: datetime | None, stamp: Stamp
    ) -> None:
        self._require_active()
        self._record(TokenIssued, stamp, token_id=token_id, digest=digest, expires_at=expires_at)

    def revoke_token(self, token_id: str, stamp: Stamp) -> None:
        if token_id not in self.tokens:
            live = ", ".join(self.tokens) or "none"
            raise NotFound(f"{self.key} has no token {token_id}.", f"Live tokens: {live}.")
        self._record(TokenRevoked, stamp, token_id=token_id)

    def link_identity(self, issuer: str, subject: str, stamp: Stamp) -> None:
        self._require_active()
        self._record(IdentityLinked, stamp, issuer=issuer, subject=subject)

    def unlink_identity(self, stamp: Stamp) -> None:
        if self.identity is None:
            raise NotFound(f"{self.key} is not linked to an identity.", "There is nothing to undo.")
        self._record(IdentityUnlinked, stamp)

    def has_identity(self, issuer: str, subject: str) -> bool:
        linked = self.identity
        return linked is not None and (linked.issuer, linked.subject) == (issuer, subject)

    def revoke(self, stamp: Stamp) -> None:
        self._require_active()
        self._record(UserRevoked, stamp)

    def _record_profile(self, kind: type[ProfileSet], profile: Profile, stamp: Stamp) -> None:
        roles, email, title = profile
        self._record(
            kind, stamp, role=main_role(roles), roles=in_order(roles), email=email, title=title
        )

    def _require_active(self) -> None:
        if not self.active:
            raise Refusal(USER_IS_REVOKED, f"{self.key} is revoked.", "Add the user again first.")

    def _require_distinct_name(self, existing: Iterable[str]) -> None:
        if not is_visible(self.key):
            problem = "it has no visible character"
        elif other := look_alike(self.key, RESERVED_NAMES):
            problem = f"the service records its own work under the name {other}"
        elif other := look_alike(self.key, existing):
            problem = f"on the record it could be mistaken for the user {other}"
        else:
            return
        raise Refusal(
            LOOK_ALIKE_NAME,
            f"Cannot add {self.key}: {problem}.",
            "Choose a name that differs in more than case, spacing or letters that look alike.",
        )
