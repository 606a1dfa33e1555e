"""The option that names a file of a calculator's inputs."""

from typing import Annotated

from ratingbook.interfaces.cli.options import option

Inputs = Annotated[
    str | None, option("The calculator's inputs, JSON or YAML. By default, the last ones.", "FILE")
]
