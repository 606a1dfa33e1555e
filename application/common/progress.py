"""How long work reports its progress."""

from collections.abc import Callable

Progress = Callable[[str, int, int | None], None]  # the stage, how many are done, and of how many


def no_progress(stage: str, done: int, total: int | None) -> None:
    """The default: tell nobody."""
