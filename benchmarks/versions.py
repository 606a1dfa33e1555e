"""Running another version of ratingbook beside this one, with the same Python and libraries."""

import json
import os
import subprocess
import sys
import tarfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path
from subprocess import PIPE, Popen
from typing import Any

from benchmarks import workloads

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

    @contextmanager
    def worker(self) -> Iterator[Callable[..., Any]]:
        """Yields a way to call a function of `workloads` in a process that runs this version."""

        def call(work: Callable[..., Any], *arguments: object) -> Any:
            print(json.dumps([work.__name__, *arguments], default=str), file=pipe.stdin, flush=True)
            assert pipe.stdout
            return json.loads(pipe.stdout.readline() or sys.exit(f"{work.__name__} failed."))

        command = [sys.executable, "-m", "benchmarks.workloads"]
        with Popen(
            command, stdin=PIPE, stdout=PIPE, text=True, cwd=ROOT, env=self.environment
        ) as pipe:
            if not call(workloads.source).startswith(str(self._path)):
                sys.exit("Python imports the installed ratingbook ahead of PYTHONPATH.")
            yield call

    def _extract(self, revision: str) -> Path:
        done = subprocess.run(["git", "-C", ROOT, "archive", revision], capture_output=True)
        if done.returncode:
            raise SystemExit(f"{revision} is neither a checkout nor a git revision.")
        with tarfile.open(fileobj=BytesIO(done.stdout)) as archive:
            archive.extractall(self.folder / "checkout", filter="data")
        return self.folder / "checkout"
