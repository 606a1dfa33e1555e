"""The `user` group."""

from enum import StrEnum
from typing import TYPE_CHECKING, Annotated, cast, get_args

import typer

from ratingbook.domain.vocabulary import Role
from ratingbook.interfaces.cli.invocation import Context
from ratingbook.interfaces.cli.options import Everything, argument, flag, option
from ratingbook.interfaces.cli.render.output import note, say
from ratingbook.interfaces.cli.render.tables import Column, table

if TYPE_CHECKING:
    from ratingbook.application.access.user_views import GrantView, IssuedToken, UserView

app, users = typer.Typer(), typer.Typer()
app.add_typer(users, name="user", help="Who may use the HTTP API and the console.")

UserName = Annotated[str, argument("The name that their actions are recorded under.", "NAME")]
Email = Annotated[str | None, option("Where the daily digest goes.", "ADDRESS")]
Expires = Annotated[str | None, option("When the token stops working; never by default.", "TIME")]
_RoleChoice = StrEnum("_RoleChoice", get_args(Role))  # type: ignore[misc]
_ROLES = "What they may do. Repeat it for several roles."

_COLUMNS: list[Column["UserView"]] = [
    Column("User", lambda user: user.name),
    Column("Role", lambda user: user.roles if user.active else "revoked"),
    Column("Title", lambda user: user.title),
    Column("Email", lambda user: user.email),
    Column("Sign-on", lambda user: user.identity and user.identity.subject),
    Column("Tokens", lambda user: [token.id for token in user.tokens], prose=True),
]
_GRANTS: list[Column["GrantView"]] = [
    Column("When", lambda grant: f"{grant.at:%Y-%m-%d %H:%M %Z}"),
    Column("By", lambda grant: grant.actor),
    Column("To", lambda grant: grant.user),
    Column("Kind", lambda grant: grant.kind),
    Column("What", lambda grant: grant.detail, prose=True),
]


@users.command()
def add(
    context: Context,
    name: UserName,
    role: Annotated[list[_RoleChoice], option(_ROLES)],
    title: Annotated[str | None, option("The job title, which a release prints.", "TEXT")] = None,
    email: Email = None,
    expires: Expires = None,
    no_token: Annotated[bool, flag("--no-token", "For a user of single sign-on.")] = False,
) -> None:
    """Add a user, and print their first token.

    Example: ratingbook user add analyst-1 --role analyst
    """
    if no_token and expires:
        context.fail("--expires is for the token, so it cannot go with --no-token.")
    users, roles = context.obj.book.users, _roles(role)
    if no_token:
        added = users.add_without_token(name, roles=roles, title=title, email=email)
        context.obj.show(added, _print_user)
    else:
        issued = users.add(name, roles=roles, title=title, email=email, expires=expires)
        context.obj.show(issued, _print_token)


@users.command("list")
def list_users(context: Context) -> None:
    """List the users, with the ids of their live tokens.

    Example: ratingbook user list
    """
    context.obj.show_list(context.obj.book.users.list, _COLUMNS, empty="There are no users.")


@users.command()
def change(
    context: Context,
    name: UserName,
    role: Annotated[list[_RoleChoice] | None, option(f"{_ROLES} It replaces them all.")] = None,
    title: Annotated[str | None, option("The job title; '' for none.", "TEXT")] = None,
    email: Annotated[str | None, option("Where the digest goes; '' for none.", "ADDRESS")] = None,
) -> None:
    """Change a user's roles, job title or address.

    Example: ratingbook user change analyst-1 --role compliance
    """
    if not role and title is None and email is None:
        context.fail("Give --role, --title or --email.")
    roles = _roles(role) if role else None
    changed = context.obj.book.users.change(name, roles=roles, title=title, email=email)
    context.obj.show(changed, _print_user)


@users.command()
def issue_token(context: Context, name: UserName, expires: Expires = None) -> None:
    """Print a further token for a user. The others stay valid.

    Example: ratingbook user issue-token analyst-1
    """
    context.obj.show(context.obj.book.users.issue_token(name, expires=expires), _print_token)


@users.command()
def revoke_token(
    context: Context,
    name: UserName,
    token_id: Annotated[str, argument("As `user list` shows it.", "TOKEN_ID")],
) -> None:
    """End one token.

    Example: ratingbook user revoke-token analyst-1 5c1e09ab
    """
    context.obj.show(context.obj.book.users.revoke_token(name, token_id), _print_user)


@users.command()
def revoke(context: Context, name: UserName) -> None:
    """End a user's access, and every token, at once.

    Example: ratingbook user revoke analyst-1
    """
    context.obj.show(context.obj.book.users.revoke(name), _print_user)


@users.command()
def link(
    context: Context,
    name: UserName,
    issuer: Annotated[str, option("The identity provider's issuer URL.", "URL")],
    subject: Annotated[str, option("The person's `sub` claim there.", "ID")],
) -> None:
    """Let a person of the identity provider sign in to the console as this user.

    Example: ratingbook user link analyst-1 --issuer https://id.example.org --subject 4f2a
    """
    linked = context.obj.book.users.link_identity(name, issuer=issuer, subject=subject)
    context.obj.show(linked, _print_user)


@users.command()
def unlink(context: Context, name: UserName) -> None:
    """Remove a user's link to the identity provider, and end the sessions that came by it.

    Example: ratingbook user unlink analyst-1
    """
    context.obj.show(context.obj.book.users.unlink_identity(name), _print_user)


@users.command()
def grants(context: Context, everything: Everything = False) -> None:
    """List the roles granted, and the tokens issued to someone else, newest first.

    Example: ratingbook user grants
    """
    fetch = context.obj.book.users.grants
    context.obj.show_list(fetch, _GRANTS, empty="Nothing was granted.", everything=everything)


def _roles(chosen: list[_RoleChoice]) -> list[Role]:
    return [cast(Role, each.value) for each in chosen]


def _print_token(issued: "IssuedToken") -> None:
    whose = f"{issued.user} ({', '.join(issued.roles)})"
    until = f", until {issued.expires_at:%Y-%m-%d %H:%M %Z}" if issued.expires_at else ""
    note(f"Token {issued.token_id} of {whose}{until}. It is shown only this once:")
    say(issued.token)


def _print_user(user: "UserView") -> None:
    table([user], _COLUMNS)
    for warning in user.warnings:
        note(f"Warning: {warning}")
