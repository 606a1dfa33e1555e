"""What each role allows. A user has the permissions of all their roles, and no others."""

from collections.abc import Iterable
from typing import Literal, NamedTuple, get_args

from ratingbook.domain.vocabulary import Role

Permission = Literal[
    "read",  # queries, reports and calculators
    "rate",  # register subjects, act on ratings and open cases
    "sit_on_committee",
    "declare_conflict",  # one's own
    "backdate",  # date an event further back than the agency's limit
    "correct",
    "supervise",  # the sweep, the digests, the policy and coverage
    "oversee",  # see every case and every conflict of interest
    "change_methodology",
    "report_on_methodology",  # call for a review, report an error, record a notice as sent
    "administer",  # users, webhooks, imports and backups
]
ALL_PERMISSIONS: frozenset[Permission] = frozenset(get_args(Permission))

_EVERYONE: frozenset[Permission] = frozenset({"read", "declare_conflict"})

ROLES: dict[Role, frozenset[Permission]] = {
    "analyst": _EVERYONE.union(("rate", "sit_on_committee")),
    "compliance": _EVERYONE.union(
        ("backdate", "correct", "supervise", "oversee", "report_on_methodology")
    ),
    "methodologist": _EVERYONE.union(("backdate", "change_methodology", "report_on_methodology")),
    # Running the service gives no vote, and no access to inside information.
    "admin": ALL_PERMISSIONS - {"sit_on_committee", "oversee"},
}


class Audience(NamedTuple):
    """Who may know that something confidential exists: these people, and whoever has this
    permission."""

    people: frozenset[str]
    permission: Permission


COMPLIANCE_ONLY = Audience(frozenset(), "oversee")


def permissions_of(roles: Iterable[Role]) -> frozenset[Permission]:
    return frozenset(permission for role in roles for permission in ROLES[role])


def roles_with(permission: Permission) -> list[Role]:
    return [role for role, allowed in ROLES.items() if permission in allowed]


def in_order(roles: Iterable[Role]) -> tuple[Role, ...]:
    held = set(roles)
    return tuple(role for role in ROLES if role in held)


def main_role(roles: Iterable[Role]) -> Role:
    """The one to show where there is room for one: `admin`, or else the first."""
    held = in_order(roles)
    return "admin" if "admin" in held else held[0]
