"""The actions that run no calculator, and batches of any."""

from typing import Annotated

import typer

from ratingbook.domain.vocabulary import (
    ChosenWithdrawalReason,
    DefaultCause,
    Outlook,
    WatchDirection,
)
from ratingbook.interfaces.cli.action_options import Approver, IssuerPaid, Solicited, shared
from ratingbook.interfaces.cli.documents import list_in
from ratingbook.interfaces.cli.invocation import Context
from ratingbook.interfaces.cli.options import (
    ExpectedVersion,
    IdempotencyKey,
    On,
    RatingName,
    Rationale,
    argument,
    flag,
    option,
)
from ratingbook.interfaces.cli.render.ratings import RATING_COLUMNS, print_rating
from ratingbook.interfaces.cli.render.tables import table

app = typer.Typer()


@app.command()
def outlook(
    context: Context,
    rating: RatingName,
    outlook: Annotated[Outlook, argument("The new outlook.", "OUTLOOK")],
    rationale: Rationale,
    on: On = None,
    approver: Approver = None,
    solicited: Solicited = None,
    issuer_paid: IssuerPaid = None,
    expected_version: ExpectedVersion = None,
    idempotency_key: IdempotencyKey = None,
) -> None:
    """Change an entity's outlook alone.

    Example: ratingbook outlook northbank negative --rationale "Funding costs more."
    """
    done = context.obj.book.actions.outlook(rating, outlook, rationale=rationale, **shared(context))
    context.obj.show(done, print_rating)


@app.command()
def watch(
    context: Context,
    rating: RatingName,
    direction: Annotated[WatchDirection, argument("Where the grade may go.", "DIRECTION")],
    decision_by: Annotated[str, option("30 to 90 days after it was placed on watch.", "DATE")],
    rationale: Rationale,
    justification: Annotated[str | None, option("Needed for more than 90 days.", "TEXT")] = None,
    on: On = None,
    approver: Approver = None,
    solicited: Solicited = None,
    issuer_paid: IssuerPaid = None,
    expected_version: ExpectedVersion = None,
    idempotency_key: IdempotencyKey = None,
) -> None:
    """Place a rating on watch, or change its watch's direction or date.

    Example: ratingbook watch northbank developing --decision-by 2026-08-14
      --rationale "A merger was announced."
    """
    done = context.obj.book.actions.watch(
        rating,
        direction,
        decision_by=decision_by,
        justification=justification,
        rationale=rationale,
        **shared(context),
    )
    context.obj.show(done, print_rating)


@app.command()
def default(
    context: Context,
    rating: RatingName,
    rationale: Rationale,
    grade: Annotated[str | None, option("The scale's RD or SD; else its D.", "SYMBOL")] = None,
    cause: Annotated[DefaultCause | None, option("Needed under raex-sovereign.")] = None,
    since: Annotated[
        str | None, option("When the payment was due, or the debt was restructured.", "DATE")
    ] = None,
    grace_days: Annotated[
        int | None, option("A bond's contractual period, if under 10 business days.", "N")
    ] = None,
    on: On = None,
    approver: Approver = None,
    solicited: Solicited = None,
    issuer_paid: IssuerPaid = None,
    expected_version: ExpectedVersion = None,
    idempotency_key: IdempotencyKey = None,
) -> None:
    """Record a default.

    Example: ratingbook default northbank --cause declared --rationale "It is insolvent."
    """
    done = context.obj.book.actions.default(
        rating,
        rationale=rationale,
        grade=grade,
        cause=cause,
        since=since,
        grace_days=grace_days,
        **shared(context),
    )
    context.obj.show(done, print_rating)


@app.command()
def withdraw(
    context: Context,
    rating: RatingName,
    reason: Annotated[ChosenWithdrawalReason, option("The ground that is published.")],
    rationale: Rationale,
    on: On = None,
    approver: Approver = None,
    solicited: Solicited = None,
    issuer_paid: IssuerPaid = None,
    expected_version: ExpectedVersion = None,
    idempotency_key: IdempotencyKey = None,
) -> None:
    """End a rating, and with it every deadline.

    Example: ratingbook withdraw northbank-2030 --reason repaid --rationale "Redeemed early."
    """
    done = context.obj.book.actions.withdraw(rating, reason, rationale=rationale, **shared(context))
    context.obj.show(done, print_rating)


@app.command()
def assess(
    context: Context,
    rating: RatingName,
    needs_review: Annotated[
        bool, flag("--needs-review/--no-needs-review", "What the assessment found.")
    ],
    rationale: Rationale,
    on: On = None,
    approver: Approver = None,
    solicited: Solicited = None,
    issuer_paid: IssuerPaid = None,
    expected_version: ExpectedVersion = None,
    idempotency_key: IdempotencyKey = None,
) -> None:
    """Say whether a methodology change calls for a review of a rating under observation.

    Example: ratingbook assess northbank-2030 --no-needs-review
      --rationale "The changed table does not apply."
    """
    done = context.obj.book.actions.assess(
        rating, needs_review=needs_review, rationale=rationale, **shared(context)
    )
    context.obj.show(done, print_rating)


@app.command()
def batch(
    context: Context,
    file: Annotated[str, argument("A JSON or YAML list of actions, or - for stdin.", "FILE")],
    idempotency_key: IdempotencyKey = None,
) -> None:
    """Record a file of actions, in order: all of them, or none.

    Each has an `action`, a `rating` (for assign, a `subject`), and that action's options as
    keys: {action: revise, rating: northbank, grade: A-(RU), rationale: Losses rose.}

    Example: ratingbook batch follow-up.yaml
    """
    done = context.obj.book.actions.batch(list_in(file), idempotency_key=idempotency_key)
    context.obj.show({"items": done, "next": None}, lambda _: table(done, RATING_COLUMNS))
