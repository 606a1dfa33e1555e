"""Run ratingbook from a checkout, with nothing installed but Python 3.11 or later.

    python3 run.py demo    serve an invented agency's book
    python3 run.py test    run the tests

The first run makes `.venv` and installs the locked dependencies there. Further arguments go to
`ratingbook demo --serve`, such as `--port 8001`, or to pytest.
"""

import os
import subprocess
import sys
import venv
from pathlib import Path

HERE = Path(__file__).resolve().parent
ENVIRONMENT = HERE / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
# A file's tests stay in one process, which then builds their shared fixtures once.
IN_PARALLEL = ["--numprocesses=auto", "--maxprocesses=4", "--dist=loadfile"]
TASKS = {
    "demo": ("ratingbook", ".", ["ratingbook.interfaces.cli", "demo", "--serve"]),
    "test": ("the test tools", ".[test]", ["pytest", *IN_PARALLEL]),
}


def install(what: str, target: str) -> None:
    """Once for each task, and again whenever the dependencies change."""
    wanted = "".join(
        (HERE / name).read_text("utf-8") for name in ("pyproject.toml", "requirements.lock")
    )
    installed = ENVIRONMENT / f"installed{target}"
    if installed.exists() and installed.read_text("utf-8") == wanted:
        return
    print(f"Installing {what} into {ENVIRONMENT}. It takes a minute or two, once.", flush=True)
    venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if subprocess.call([*pip, "-c", "requirements.lock", "-e", target], cwd=HERE):
        sys.exit("The installation failed; pip's message is above.")
    installed.write_text(wanted, "utf-8")


def main() -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("ratingbook needs Python 3.11 or later.")
    if len(sys.argv) < 2 or sys.argv[1] not in TASKS:
        sys.exit(__doc__)
    what, target, module = TASKS[sys.argv[1]]
    install(what, target)
    command = [str(PYTHON), "-m", *module, *sys.argv[2:]]
    os.chdir(HERE)
    # Without a bytecode cache, each process that a test starts would compile the source again.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    if os.name == "nt":
        sys.exit(subprocess.call(command))
    os.execv(PYTHON, command)


if __name__ == "__main__":
    main()
