"""A calculator's inputs, in a file named on the command line. `-` is standard input."""

import sys
from typing import TYPE_CHECKING

from ratingbook.interfaces.cli.invocation import Context
from ratingbook.interfaces.cli.render.output import note

if TYPE_CHECKING:
    from ratingbook.application.calculations.saved_inputs import SavedInputs


def inputs_in(context: Context, file: str, methodology: str | None = None) -> "SavedInputs":
    """Anything that the file holds and that was not read is noted on standard error."""
    from ratingbook.application.calculations.ports import File, Upload
    from ratingbook.infrastructure.files import limits

    source: File = file
    if file == "-":
        content = sys.stdin.buffer.read(limits.DOCUMENT_BYTES + 1) if sys.stdin else b""
        source = Upload("Standard input", content)
    saved = context.obj.book.calculations.read_inputs(source, methodology=methodology)
    for warning in saved.warnings:
        note(f"Warning: {warning}")
    return saved
