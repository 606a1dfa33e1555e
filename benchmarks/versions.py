"""Running another version of ratingbook beside this one, with the same Python and libraries."""

import os
import subprocess
import sys
import tarfile
from concurrent.futures import ProcessPoolExecutor
from io import BytesIO
from multiprocessing import get_context
from pathlib import Path

ROOT = Path(__file__).parents[1]
_LAYERS = ("application", "domain", "infrastructure", "interfaces", "scheduler")


class Version:
    def __init__(self, source: str | Path, folder: Path) -> None:
        """`source` is a checkout's path or a git revision. `folder` is new, and becomes its own."""
        self.folder, self._path = folder, folder / "path"
        (self._path / "ratingbook").mkdir(parents=True)
        checkout = Path(source) if Path(source, "domain").is_dir() else self._extract(str(source))
        for layer in _LAYERS:
            (self._path / "ratingbook" / layer).symlink_to(checkout.absolute() / layer)
        # Both versions get a bytecode cache, whatever the caller's environment says.
        self.environment = {k: v for k, v in os.environ.items() if k != "PYTHONDONTWRITEBYTECODE"}
        self.environment |= {
            "PYTHONPATH": str(self._path),
            "PYTHONPYCACHEPREFIX": str(folder.parent / "bytecode"),
        }

    def command(self, *arguments: object) -> list[str]:
        return [sys.executable, "-m", "ratingbook.interfaces.cli", *map(str, arguments)]

    def run(self, *arguments: object) -> str:
        return subprocess.check_output(self.command(*arguments), env=self.environment, text=True)

    def process(self) -> ProcessPoolExecutor:
        """A process in which `ratingbook` is this version. Its work must keep to promised names."""
        return ProcessPoolExecutor(1, get_context("spawn"), _use, (str(self._path),))

    def _extract(self, revision: str) -> Path:
        done = subprocess.run(["git", "-C", ROOT, "archive", revision], capture_output=True)
        if done.returncode:
            raise SystemExit(f"{revision} is neither a checkout nor a git revision.")
        with tarfile.open(fileobj=BytesIO(done.stdout)) as archive:
            archive.extractall(self.folder / "checkout", filter="data")
        return self.folder / "checkout"


def _use(path: str) -> None:
    sys.path.insert(0, path)
    os.environ["PYTHONPATH"] = path  # for the processes that it starts
    from ratingbook import domain

    if not domain.__file__.startswith(path):
        raise RuntimeError(f"The wrong version was imported: {domain.__file__}")
