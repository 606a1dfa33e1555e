"""`serve` and `scheduler`."""

import typer

app = typer.Typer()
