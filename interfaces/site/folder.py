"""The site's folder, which is built beside the old one and then takes its place."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from ratingbook.domain.errors import InvalidInput

MANIFEST = ".ratingbook-site"  # lists the files that the next run may replace or remove


class SiteFolder:
    """The new site, while it is being written."""

    def __init__(self, draft: Path, name: Path) -> None:
        self._draft, self._name = draft, name
        self.files: list[str] = []

    def write(self, file: str, content: str | bytes) -> None:
        path = self._draft / file
        path.parent.mkdir(exist_ok=True)
        try:
            with path.open("xb") as out:
                out.write(content.encode() if isinstance(content, str) else content)
        except FileExistsError:
            raise InvalidInput(
                f"Cannot write {self._name / file}: a file of your own has that name.",
                "Move it, and try again. The site is as it was.",
            ) from None
        self.files.append(file)


@contextmanager
def replacing_site(folder: Path) -> Iterator[SiteFolder]:
    """After any failure the folder is as it was. Files that the site did not write are kept."""
    target = Path(os.path.realpath(folder))
    try:
        earlier = _earlier_files(folder, target)
        with TemporaryDirectory(".part", f".{target.name[:40]}.", target.parent) as scratch:
            draft = Path(scratch, "new")
            _start_draft(draft, target, earlier)
            yield (site := SiteFolder(draft, folder))
            (draft / MANIFEST).write_text("".join(f"{file}\n" for file in site.files))
            _swap(draft, target, Path(scratch, "old"))
    except OSError as error:
        raise InvalidInput(
            f"Cannot write the site to {folder}: {error.strerror or error}.",
            "Check the free space, and that you may write in the folder that holds it. "
            "The site is as it was.",
        ) from None


def _earlier_files(folder: Path, target: Path) -> set[Path]:
    """What the last run wrote. Refuses a folder that is in use for something else."""

    def refusal(cause: str, remedy: str) -> InvalidInput:
        return InvalidInput(f"Cannot write the site to {folder}: {cause}.", remedy)

    if not target.parent.is_dir():
        raise refusal(f"there is no folder {target.parent}", "Create it, or give another path.")
    if not target.exists():
        return set()
    if Path.cwd().is_relative_to(target):
        raise refusal(
            "the folder is replaced whole, and you are in it", "Run this from outside it."
        )
    if (target / MANIFEST).is_file():
        names = (target / MANIFEST).read_text(errors="replace").splitlines()
        return {target / name for name in (*names, MANIFEST)}
    if not target.is_dir() or any(not each.name.startswith(".") for each in target.iterdir()):
        raise refusal("it exists, and holds no earlier site", "Give a new or an empty folder.")
    return set()


def _start_draft(draft: Path, target: Path, earlier: set[Path]) -> None:
    """Begin with the owner's own files, such as `CNAME` or `.git`."""

    def generated(parent: str, names: list[str]) -> list[str]:
        return [name for name in names if Path(parent, name) in earlier]

    if target.exists():
        shutil.copytree(target, draft, symlinks=True, ignore=generated)
    else:
        draft.mkdir()


def _swap(draft: Path, target: Path, old: Path) -> None:
    try:
        with suppress(FileNotFoundError):
            target.rename(old)
        draft.rename(target)
    finally:
        if old.exists() and not target.exists():
            old.rename(target)
