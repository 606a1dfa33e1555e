"""The `webhook` and `digest` groups, `deliver`, `feed` and `calendar`."""

import typer

app = typer.Typer()
