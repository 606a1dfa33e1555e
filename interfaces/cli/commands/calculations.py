"""The commands that run a calculator. None of them writes to a book."""

import json
from typing import Annotated

import typer

from ratingbook.domain.errors import NotFound
from ratingbook.domain.vocabulary import Currency
from ratingbook.interfaces.cli.input_files import inputs_in
from ratingbook.interfaces.cli.invocation import Context
from ratingbook.interfaces.cli.options import AsOf, KnownAt, argument, flag, option
from ratingbook.interfaces.cli.render.input_template import template_of
from ratingbook.interfaces.cli.render.inputs import print_peers, print_trial
from ratingbook.interfaces.cli.render.scorecard import (
    print_basis,
    print_calculation,
    print_sensitivity,
    print_sources,
)

app = typer.Typer()

_CALCULATOR = argument("acra-issue, acra-ifi, raex-sovereign or raex-corporate.", "METHODOLOGY")
_FILE = argument("The inputs, as JSON, YAML or a workbook, or - for stdin.", "FILE")
Calculator = Annotated[str, _CALCULATOR]
Version = Annotated[
    str | None, option("One of the book's versions, even a proposal.", "NAME", "--version")
]
Inputs = Annotated[
    str | None, option("JSON, YAML or a workbook. By default, the last inputs.", "FILE")
]


@app.command()
def calc(
    context: Context, methodology: Calculator, file: Annotated[str, _FILE], version: Version = None
) -> None:
    """Run a methodology on a file of inputs: the grade, its range, warnings and the scorecard.

    It needs no book. If there is one, the version in force there is used.

    Example: ratingbook calc acra-issue inputs.yaml
    """
    saved = inputs_in(context, file, methodology)
    result = context.obj.book.calculations.calculate(methodology, saved.inputs, version=version)
    context.obj.show(result, print_calculation)
    if not context.obj.json:
        print_sources(saved.sources, saved.inputs)


@app.command()
def trial(
    context: Context, methodology: Calculator, file: Annotated[str, _FILE], version: Version = None
) -> None:
    """Show the grades still possible while inputs are missing, and the gaps that matter most.

    No decision can rest on it.

    Example: ratingbook trial raex-sovereign inputs.xlsx
    """
    inputs = inputs_in(context, file, methodology).inputs
    found = context.obj.book.calculations.trial(methodology, inputs, version=version)
    context.obj.show(found, print_trial)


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
        inputs=None if inputs is None else inputs_in(context, inputs, methodology).inputs,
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
        inputs = inputs_in(context, file, methodology).inputs
        found = book.calculations.sensitivity(methodology, inputs, version=version)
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
def peers(
    context: Context,
    ratings: Annotated[
        list[str] | None, argument("Ratings' ids, or their subjects'.", "RATING...")
    ] = None,
    methodology: Annotated[str | None, option("Every active rating under it.", "ID")] = None,
    scorecard: Annotated[bool, flag("--scorecard", "Show each step's result too.")] = False,
    as_of: AsOf = None,
    known_at: KnownAt = None,
) -> None:
    """Show the stored inputs and scores of several ratings side by side.

    Example: ratingbook peers northland southland

    Example: ratingbook peers --methodology raex-sovereign
    """
    if not (ratings or methodology):
        context.fail("Give some ratings, or --methodology.")
    found = context.obj.book.calculations.peers(
        ratings or (), methodology=methodology, as_of=as_of, known_at=known_at
    )
    context.obj.show(found, lambda each: print_peers(each, scorecard))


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
