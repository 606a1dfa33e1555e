"""Files and folders that appear whole or not at all."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from ratingbook.domain.errors import InvalidInput


@contextmanager
def atomic_output(path: str | Path) -> Iterator[BinaryIO]:
    """A stream that becomes the file at `path` when the block ends without an error.

    Until then, and after any failure, an earlier file of that name is as it was.
    """
    path = Path(path)
    with _writing(path):
        if path.is_dir():
            raise InvalidInput(f"Cannot write {path}: it is a folder.", "Give a file's name.")
        if path.exists() and not path.is_file():  # a pipe or a device must not be replaced
            with path.open("wb") as out:
                yield out
            return
        target, draft = _target_and_draft(path)
        try:
            with draft.open("xb") as out:
                if target.exists():
                    shutil.copymode(target, draft)
                yield out
                out.flush()
                os.fsync(out.fileno())
            draft.replace(target)
        finally:
            with suppress(OSError):
                draft.unlink()


@contextmanager
def atomic_folder(path: Path) -> Iterator[Path]:
    """As `atomic_output`, for a folder, which must be new or empty."""
    with _writing(path):
        if path.exists() and (not path.is_dir() or any(path.iterdir())):
            problem = f"Cannot write {path}: it exists and is not an empty folder."
            raise InvalidInput(problem, "Give a new folder's name.")
        target, draft = _target_and_draft(path)
        draft.mkdir()
        try:
            yield draft
            if target.exists():
                shutil.copymode(target, draft)
                target.rmdir()
            draft.rename(target)
        finally:
            shutil.rmtree(draft, ignore_errors=True)


def _target_and_draft(path: Path) -> tuple[Path, Path]:
    target = Path(os.path.realpath(path))
    if not target.parent.is_dir():
        problem = f"Cannot write {path}: there is no folder {target.parent}."
        raise InvalidInput(problem, "Create it, or give another path.")
    return target, target.with_name(f".{target.name[:40]}.{secrets.token_hex(4)}.part")


@contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InvalidInput(
            f"Cannot write {path}: {error.strerror or error}.",
            "Check the permissions and the free space, and that no other program has it open.",
        ) from None
