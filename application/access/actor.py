"""Who is asking, and what they may do."""

from collections.abc import Iterable
from dataclasses import dataclass

from ratingbook.domain.errors import Forbidden, InvalidInput
from ratingbook.domain.people.permissions import (
    ALL_PERMISSIONS,
    ROLES,
    Permission,
    permissions_of,
    roles_with,
)
from ratingbook.domain.vocabulary import Role


@dataclass(frozen=True)
class Actor:
    name: str
    roles: tuple[Role, ...]
    permissions: frozenset[Permission]

    @classmethod
    def holder(cls, name: str) -> "Actor":
        """Whoever holds the database itself, who can read and change all of it anyway."""
        return cls(name, (), ALL_PERMISSIONS)

    @classmethod
    def with_roles(cls, name: str, roles: Role | Iterable[Role]) -> "Actor":
        given = [roles] if isinstance(roles, str) else [*roles]
        if unknown := [role for role in given if role not in ROLES]:
            raise InvalidInput(
                f"There is no role {unknown[0]}.", f"The roles are {', '.join(ROLES)}."
            )
        held = tuple(role for role in ROLES if role in given)
        return cls(name, held, permissions_of(held))

    @property
    def role(self) -> Role | None:
        """The one role to show where there is room for one: `admin`, or else the first."""
        return "admin" if "admin" in self.roles else next(iter(self.roles), None)

    def may(self, permission: Permission) -> bool:
        return permission in self.permissions

    def require(self, permission: Permission) -> None:
        if not self.may(permission):
            held = f"the role {' and '.join(self.roles)}" if self.roles else "no role"
            raise Forbidden(
                f"{self.name} has {held}, which does not allow this.",
                f"Ask a user with the role {' or '.join(roles_with(permission))}.",
            )


# For what has no reader of its own, such as a metric or a webhook: it sees nothing confidential.
ANY_READER = Actor("", (), frozenset({"read"}))
