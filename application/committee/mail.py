"""Mail about cases. It is sent after the write, so a slow server never holds the book's lock.

What goes to the agency's own users names no case, entity or person.
"""

import secrets
from collections.abc import Iterable

from ratingbook.application.common.context import Context
from ratingbook.application.notifications.attempts import MailServerDown, Undelivered
from ratingbook.application.notifications.ports import Mail
from ratingbook.domain.committee.case import Case
from ratingbook.domain.people.user import User

_NO_ADDRESS = "They have no address."
_SIGN_IN = "Sign in to ratingbook, or run `ratingbook case list --waiting`.\n"


def tell_of_vote(context: Context, voters: Iterable[str]) -> list[str]:
    """Returns a warning for each member who could not be told."""
    others = [name for name in voters if name != context.actor.name]
    return _tell(context, others, "A vote waits for you", f"You are asked to vote. {_SIGN_IN}")


def tell_of_hold(context: Context, id: str) -> None:
    """A failure loses nothing: the case itself says that it was held, and waits for its lead."""
    with context.reading() as session:
        case = session.load_for_rules(Case, id)
    people = [name for name, part in case.parts.items() if part != "analyst"]
    text = f"Something that was scheduled did not happen, and needs you. {_SIGN_IN}"
    _tell(context, people, "Something needs your attention", text)


def send_each(
    context: Context, addresses: Iterable[str], subject: str, text: str
) -> dict[str, str]:
    """One message for each address. Returns why, for those that it did not reach."""
    send, failures, down = context.channels.mail, {}, None
    assert send is not None
    for address in addresses:
        if down:
            failures[address] = down
            continue
        try:
            send(Mail(secrets.token_hex(16), address, subject, text, context.clock()))
        except Undelivered as error:
            failures[address] = str(error)
            down = str(error) if isinstance(error, MailServerDown) else None
    return failures


def _tell(context: Context, names: Iterable[str], subject: str, text: str) -> list[str]:
    if context.channels.mail is None:
        return []
    with context.reading() as session:
        users = [session.load_for_rules(User, name) for name in names]
    addresses = {user.key: user.email for user in users if user.active and user.email}
    failures = send_each(context, dict.fromkeys(addresses.values()), subject, text)
    return [
        f"{user.key} was not told by mail. {failures.get(user.email or '', _NO_ADDRESS)}"
        for user in users
        if user.key not in addresses or user.email in failures
    ]
