"""A command for each rating action, with the options of its request; `batch`; and `reassign`."""

from inspect import Parameter, Signature
from typing import Annotated, Any, NamedTuple

import typer

from ratingbook.domain.ratings.requests import REQUESTS
from ratingbook.interfaces.cli.documents import list_in, mapping_in
from ratingbook.interfaces.cli.input_files import inputs_in
from ratingbook.interfaces.cli.invocation import Context
from ratingbook.interfaces.cli.options import (
    IdempotencyKey,
    RatingName,
    Reason,
    argument,
    flag,
    option,
)
from ratingbook.interfaces.cli.render.output import counted
from ratingbook.interfaces.cli.render.ratings import (
    PREVIEW_COLUMNS,
    RATING_COLUMNS,
    print_rating,
    warn,
)
from ratingbook.interfaces.cli.render.tables import table
from ratingbook.interfaces.cli.request_options import file_fields, parameters_of

app = typer.Typer()


class _Command(NamedTuple):
    summary: str
    example: str
    positional: tuple[str, ...] = ()


_COMMANDS = {
    "assign": _Command(
        "Give a first rating, or a new one after a withdrawal.",
        "northbank 'A(RU)' --outlook stable --sca a\n  --rationale \"Strong capital.\"",
        ("subject", "grade"),
    ),
    "finalize": _Command(
        "Make an expected rating final, on the registered issuance documents.",
        'northbank-2030 --documents "Prospectus 4B02-01"\n  --rationale "The terms are final."',
    ),
    "revise": _Command(
        "Upgrade or downgrade. The outlook stays unless one is given.",
        "northbank 'A-(RU)' --rationale \"Loan losses rose.\"",
        ("grade",),
    ),
    "affirm": _Command(
        "Review a rating, and keep its grade.", 'northbank --rationale "Annual review."'
    ),
    "outlook": _Command(
        "Change an entity's outlook alone.",
        'northbank negative --rationale "Funding costs more."',
        ("outlook",),
    ),
    "watch": _Command(
        "Place a rating on watch, or change its watch's direction or date.",
        'northbank developing --decision-by 2026-08-14\n  --rationale "A merger was announced."',
        ("direction",),
    ),
    "default": _Command(
        "Record a default.", 'northbank --cause declared --rationale "It is insolvent."'
    ),
    "withdraw": _Command(
        "End a rating, and with it every deadline.",
        'northbank-2030 --reason repaid --rationale "Redeemed early."',
    ),
    "assess": _Command(
        "Say whether a methodology change calls for a review of a rating under observation.",
        'northbank-2030 --no-needs-review\n  --rationale "The changed table does not apply."',
    ),
}
_SPELLINGS = {
    "solicited": "--solicited/--unsolicited",
    "issuer_paid": "--issuer-paid/--not-issuer-paid",
    "needs_review": "--needs-review/--no-needs-review",
    **dict.fromkeys(("grade", "sca"), "GRADE"),
    **dict.fromkeys(("methodology", "scale"), "ID"),
    **dict.fromkeys(("approver", "debt_class"), "NAME"),
}


def _add_command(action: str) -> None:
    model, (summary, example, positional) = REQUESTS[action], _COMMANDS[action]

    def command(context: Context, idempotency_key: str | None, **given: Any) -> None:
        given |= {name: mapping_in(given[name]) for name in file_fields(model) if name != "inputs"}
        if given.get("inputs") is not None:
            saved = inputs_in(context, given["inputs"], given["methodology"])
            sources = saved.sources | (given["sources"] or {})
            given |= {"inputs": saved.inputs, "sources": sources or None}
        item = {"action": action, **{k: v for k, v in given.items() if v is not None}}
        (done,) = context.obj.book.actions.batch([item], idempotency_key=idempotency_key)
        context.obj.show(done, print_rating)
        warn(done.warnings)

    named = Parameter.KEYWORD_ONLY
    rating = [] if "subject" in positional else [Parameter("rating", named, annotation=RatingName)]
    parameters = [
        Parameter("context", named, annotation=Context),
        *rating,
        *parameters_of(model, positional, _SPELLINGS),
        Parameter("idempotency_key", named, default=None, annotation=IdempotencyKey),
    ]
    command.__signature__ = Signature(parameters)  # type: ignore[attr-defined]
    command.__annotations__ = {each.name: each.annotation for each in parameters}
    command.__doc__ = f"{summary}\n\nExample: ratingbook {action} {example}"
    app.command(action)(command)


for _action in REQUESTS:
    _add_command(_action)


@app.command()
def batch(
    context: Context,
    file: Annotated[str, argument("A JSON or YAML list of actions, or - for stdin.", "FILE")],
    preview: Annotated[bool, flag("--preview", "Show what it would do; record nothing.")] = False,
    idempotency_key: IdempotencyKey = None,
) -> None:
    """Record a file of actions, in order: all of them, or none.

    Each has an `action`, a `rating` (for assign, a `subject`), and that action's options as
    keys: {action: revise, rating: northbank, grade: A-(RU), rationale: Losses rose.}

    Example: ratingbook batch follow-up.yaml
    """
    actions = context.obj.book.actions
    if preview:
        tried = actions.preview(list_in(file))
        context.obj.show({"items": tried, "next": None}, lambda _: table(tried, PREVIEW_COLUMNS))
        return
    done = actions.batch(list_in(file), idempotency_key=idempotency_key)
    context.obj.show({"items": done, "next": None}, lambda _: table(done, RATING_COLUMNS))
    warn(f"{rating.id}: {warning}" for rating in done for warning in rating.warnings)


@app.command()
def reassign(
    context: Context,
    analyst: Annotated[str, argument("The user who takes them over.", "ANALYST")],
    reason: Reason,
    rating: Annotated[str | None, option("One rating.", "RATING")] = None,
    issuer: Annotated[str | None, option("An entity's ratings and its issues'.", "SUBJECT")] = None,
    leaver: Annotated[str | None, option("All that this person answers for.", "NAME")] = None,
) -> None:
    """Make an analyst answer for some ratings. It is no rating action.

    Example: ratingbook reassign analyst-2 --issuer northbank --reason "Rotation."
    """
    done = context.obj.book.ratings.reassign(
        analyst, reason=reason, rating=rating, issuer=issuer, leaver=leaver
    )
    context.obj.show(done, f"{done.analyst} took over {counted(len(done.ratings), 'rating')}.")
