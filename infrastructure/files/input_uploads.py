"""Gives an uploaded file a path, so that one reader serves both."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from ratingbook.application.calculations.ports import File
from ratingbook.domain.errors import Unavailable


@contextmanager
def on_disk(file: File) -> Iterator[Path]:
    if not isinstance(file, tuple):
        yield Path(file)
        return
    name, content = file
    # The sender chose the name, so it must not choose a folder too.
    plain = re.sub(r"[^\w .,()+-]", "_", re.split(r"[/\\]", name)[-1]).lstrip(". ")[-60:]
    with TemporaryDirectory() as folder:
        path = Path(folder, plain or "upload")
        try:
            path.write_bytes(content)
        except OSError as error:
            problem = f"There is no room to read {path.name}: {error.strerror}."
            raise Unavailable(problem, "Free some space in the temporary folder.") from error
        yield path
