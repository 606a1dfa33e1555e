"""The `user` group."""

from typing import TYPE_CHECKING, Annotated

import typer

from ratingbook.domain.vocabulary import Role
from ratingbook.interfaces.cli.invocation import Context
from ratingbook.interfaces.cli.options import argument, option
from ratingbook.interfaces.cli.render.output import note, say
from ratingbook.interfaces.cli.render.tables import Column, table

if TYPE_CHECKING:
    from ratingbook.application.access.users import IssuedToken, UserView

app, users = typer.Typer(), typer.Typer()
app.add_typer(users, name="user", help="Who may use the HTTP API and the console.")

UserName = Annotated[str, argument("The name that their actions are recorded under.", "NAME")]
Email = Annotated[str | None, option("Where the daily digest goes.", "ADDRESS")]

_COLUMNS: list[Column["UserView"]] = [
    Column("User", lambda user: user.name),
    Column("Role", lambda user: user.role if user.active else "revoked"),
    Column("Email", lambda user: user.email),
    Column("Tokens", lambda user: [token.id for token in user.tokens], prose=True),
]


@users.command()
def add(
    context: Context,
    name: UserName,
    role: Annotated[Role, option("What they may do.")],
    email: Email = None,
) -> None:
    """Add a user, and print their first token.

    Example: ratingbook user add analyst-1 --role analyst
    """
    context.obj.show(context.obj.book.users.add(name, role=role, email=email), _print_token)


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
    role: Annotated[Role | None, option("What they may do.")] = None,
    email: Annotated[str | None, option("Where the digest goes; '' for none.", "ADDRESS")] = None,
) -> None:
    """Change a user's role or address.

    Example: ratingbook user change analyst-1 --role compliance
    """
    if role is None and email is None:
        context.fail("Give --role or --email.")
    context.obj.show(context.obj.book.users.change(name, role=role, email=email), _print_user)


@users.command()
def issue_token(context: Context, name: UserName) -> None:
    """Print a further token for a user. The others stay valid.

    Example: ratingbook user issue-token analyst-1
    """
    context.obj.show(context.obj.book.users.issue_token(name), _print_token)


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


def _print_token(issued: "IssuedToken") -> None:
    note(f"Token {issued.token_id} of {issued.user} ({issued.role}). It is shown only this once:")
    say(issued.token)


def _print_user(user: "UserView") -> None:
    table([user], _COLUMNS)
