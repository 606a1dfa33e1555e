"""The `report` group and `export`."""

import typer

app = typer.Typer()
