"""`calc`, `indicate`, `sensitivity`, `template` and `schema`. None of them writes to a book."""

import json
from typing import Annotated

import typer

from ratingbook.domain.errors import NotFound
from ratingbook.domain.vocabulary import Currency
from ratingbook.interfaces.cli.action_options import Inputs
from ratingbook.interfaces.cli.documents import document, mapping_in
from ratingbook.interfaces.cli.invocation import Context
from ratingbook.interfaces.cli.options import AsOf, KnownAt, argument, option
from ratingbook.interfaces.cli.render.input_template import template_of
from ratingbook.interfaces.cli.render.scorecard import (
    print_basis,
    print_calculation,
    print_sensitivity,
)

app = typer.Typer()

_CALCULATOR = argument("acra-issue, acra-ifi, raex-sovereign or raex-corporate.", "METHODOLOGY")
_FILE = argument("The inputs, as JSON or YAML, or - for stdin.", "FILE")
Calculator = Annotated[str, _CALCULATOR]
Version = Annotated[
    str | None, option("One of the book's versions, even a proposal.", "NAME", "--version")
]


@app.command()
def calc(
    context: Context, methodology: Calculator, file: Annotated[str, _FILE], version: Version = None
) -> None:
    """Run a methodology on a file of inputs: the grade, its range, warnings and the scorecard.

    It needs no book. If there is one, the version in force there is used.

    Example: ratingbook calc acra-issue inputs.yaml
    """
    result = context.obj.book.calculations.calculate(methodology, document(file), version=version)
    context.obj.show(result, print_calculation)


@app.command()
def indicate(
    context: Context,
    rating: Annotated[
        str | None, argument("A rating's id, or its subject's id, LEI or ISIN.", "RATING")
    ] = None,
    subject: Annotated[str | None, option("One that has no rating yet.", "SUBJECT")] = None,
    currency: Annotated[Currency, option("With --subject; by default, foreign.")] = "foreign",
    methodology: Annotated[str | None, option("By default, the rating's.", "ID")] = None,
    inputs: Inputs = None,
    on: Annotated[str | None, option("The decision's day; today by default.", "DATE")] = None,
) -> None:
    """Calculate as a decision would, with the book's own grades filled in. Nothing is recorded.

    Example: ratingbook indicate northbank-2030

    Example: ratingbook indicate --subject northbank-2030 --methodology acra-issue
      --inputs inputs.yaml
    """
    if (rating is None) == (subject is None):
        context.fail("Give either a RATING or --subject.")
    basis = context.obj.book.calculations.indicate(
        rating=rating,
        subject=subject,
        currency=currency,
        methodology=methodology,
        inputs=mapping_in(inputs),
        on=on,
    )
    if basis is None:
        context.obj.show(None, "It is under no methodology. Give --methodology and --inputs.")
    else:
        context.obj.show(basis, print_basis)


@app.command()
def sensitivity(
    context: Context,
    methodology: Annotated[
        str | None, argument("acra-ifi or raex-sovereign.", "METHODOLOGY")
    ] = None,
    file: Annotated[str | None, _FILE] = None,
    rating: Annotated[
        str | None, option("Use the inputs and version of its decision in force.", "RATING")
    ] = None,
    as_of: AsOf = None,
    known_at: KnownAt = None,
    version: Version = None,
) -> None:
    """Show how far the score is from the next grades, and which single inputs would get it there.

    Example: ratingbook sensitivity raex-sovereign inputs.yaml

    Example: ratingbook sensitivity --rating northland
    """
    book = context.obj.book
    if methodology and file and not (rating or as_of or known_at):
        found = book.calculations.sensitivity(methodology, document(file), version=version)
    elif rating and not methodology:
        decision = book.ratings.explain(rating, as_of=as_of, known_at=known_at)
        if not (basis := decision.basis) or basis.inputs is None:
            raise NotFound(
                f"The decision on {decision.rating} has no stored inputs.",
                "Give a methodology and a file of inputs instead.",
            )
        version = version or basis.version
        found = book.calculations.sensitivity(basis.methodology, basis.inputs, version=version)
    else:
        context.fail("Give METHODOLOGY and FILE, or else --rating, which alone takes a time.")
    context.obj.show(found, print_sensitivity)


@app.command()
def template(context: Context, methodology: Calculator) -> None:
    """Print a commented YAML file of invented inputs, to start your own from.

    Example: ratingbook template acra-issue > inputs.yaml
    """
    calculations = context.obj.book.calculations
    example = calculations.example(methodology)
    context.obj.show(example, template_of(methodology, calculations.schema(methodology), example))


@app.command()
def schema(context: Context, methodology: Calculator) -> None:
    """Print the JSON Schema of a methodology's inputs, for an editor or another program.

    Example: ratingbook schema acra-issue > acra-issue.schema.json
    """
    found = context.obj.book.calculations.schema(methodology)
    context.obj.show(found, json.dumps(found, indent=2))
