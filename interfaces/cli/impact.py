"""`impact`, `rerating` and `deviations`."""

import typer

app = typer.Typer()
