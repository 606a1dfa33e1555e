"""`prefill` and `workbook`, which prepare a calculator's inputs. Neither writes to a book."""

from pathlib import Path
from typing import Annotated

import typer

from ratingbook.domain.errors import InvalidInput
from ratingbook.interfaces.cli.input_files import inputs_in
from ratingbook.interfaces.cli.invocation import Context
from ratingbook.interfaces.cli.options import MethodologyId, argument, option
from ratingbook.interfaces.cli.render.inputs import print_prefill

app = typer.Typer()

LastReview = Annotated[str | None, option("Show its last inputs in the workbook.", "RATING")]


@app.command()
def prefill(
    context: Context,
    methodology: Annotated[str, argument("raex-sovereign.", "METHODOLOGY")],
    files: Annotated[list[str], argument("Downloads, or folders or ZIPs of them.", "FILE...")],
    country: Annotated[str, option("Its ISO code, such as KAZ.", "ISO3")],
    year: Annotated[int, option("The last year of every series.", "YEAR")],
    workbook: Annotated[str | None, option("Write the inputs to this workbook.", "FILE")] = None,
    rating: LastReview = None,
) -> None:
    """Fill in inputs from the IMF's and the World Bank's downloads, each with its source.

    It needs no book.

    Example: ratingbook prefill raex-sovereign weo.xls wdi.zip wgi.xlsx --country KAZ --year 2025
      --workbook inputs.xlsx
    """
    if rating and not workbook:
        context.fail("--rating needs --workbook.")
    calculations = context.obj.book.calculations
    found = calculations.prefill(methodology, files, country=country, year=year)
    if workbook:
        inputs = found.with_partial_series()
        content = calculations.workbook(
            methodology, inputs=inputs, sources=found.sources, rating=rating
        )
        _save(workbook, content)
    context.obj.show(found, print_prefill)


@app.command()
def workbook(
    context: Context,
    methodology: MethodologyId,
    output: Annotated[str, argument("The workbook to write.", "FILE")],
    inputs: Annotated[str | None, option("Inputs to start from.", "FILE")] = None,
    rating: LastReview = None,
) -> None:
    """Write an Excel workbook of inputs to fill in. Every command that takes inputs reads it.

    Example: ratingbook workbook acra-ifi inputs.xlsx

    Example: ratingbook workbook raex-sovereign inputs.xlsx --rating northland
    """
    saved = None if inputs is None else inputs_in(context, inputs, methodology)
    content = context.obj.book.calculations.workbook(
        methodology,
        inputs=saved.inputs if saved else None,
        sources=saved.sources if saved else None,
        rating=rating,
    )
    _save(output, content)
    context.obj.show({"file": output}, f"Wrote {output}.")


def _save(path: str, content: bytes) -> None:
    """A workbook that is already there may hold hours of typing."""
    from ratingbook.infrastructure.files.output import atomic_output

    if Path(path).is_file():
        raise InvalidInput(f"{path} already exists.", "Remove it, or give another name.")
    with atomic_output(path) as out:
        out.write(content)
