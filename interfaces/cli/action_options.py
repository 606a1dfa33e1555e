"""The options that rating actions share, and how they reach the application."""

from typing import TYPE_CHECKING, Annotated

from ratingbook.interfaces.cli.invocation import Context
from ratingbook.interfaces.cli.options import flag, option

if TYPE_CHECKING:
    from ratingbook.application.ratings.actions import Options

Approver = Annotated[str | None, option("The person or committee that approved it.", "NAME")]
Solicited = Annotated[
    bool | None, flag("--solicited/--unsolicited", "Whether the rating was asked for.")
]
IssuerPaid = Annotated[
    bool | None, flag("--issuer-paid/--not-issuer-paid", "Whether the issuer pays for it.")
]
Inputs = Annotated[
    str | None, option("The calculator's inputs, JSON or YAML. By default, the last ones.", "FILE")
]


def shared(context: Context) -> "Options":
    """What every action takes. Each command declares these, and passes them on through here."""
    given = context.params
    return {
        "on": given["on"],
        "approver": given["approver"],
        "solicited": given["solicited"],
        "issuer_paid": given["issuer_paid"],
        "expected_version": given["expected_version"],
        "idempotency_key": given["idempotency_key"],
    }
