"""Progress of long work, on standard error."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from time import monotonic
from typing import TYPE_CHECKING

from ratingbook.interfaces.cli.render.output import harmless, note

if TYPE_CHECKING:
    from ratingbook.application.common.progress import Progress

_SECONDS_BETWEEN_LINES = 5


@contextmanager
def showing_progress() -> Iterator["Progress"]:
    """A bar on a terminal; in a log, a line every few seconds. Print the result after the block."""
    if not sys.stderr.isatty():
        yield _Lines()
        return
    from rich import progress
    from rich.console import Console

    with progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        progress.TimeElapsedColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
        refresh_per_second=4,
    ) as bars:
        tasks: dict[str, progress.TaskID] = {}

        def advance(stage: str, done: int, total: int | None) -> None:
            if stage not in tasks:
                tasks[stage] = bars.add_task(harmless(stage), total=total)
            bars.update(tasks[stage], completed=done, total=total)

        yield advance


class _Lines:
    def __init__(self) -> None:
        self._last = monotonic()

    def __call__(self, stage: str, done: int, total: int | None) -> None:
        if monotonic() - self._last >= _SECONDS_BETWEEN_LINES:
            self._last = monotonic()
            note(f"{stage}: {done:,}" + (f" of {total:,}" if total else ""))
