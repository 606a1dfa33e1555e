"""Runs one function in a second Python process, so that bulk work can use a second core.

`multiprocessing` would fork a server with its threads and connections, or run the user's main
script again. The function and its result travel pickled, in files that have no name. An open
temporary file within them travels as a copy.
"""

import logging
import os
import pickle
import shutil
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from io import BytesIO, IOBase
from tempfile import TemporaryFile
from typing import IO, Any, TypeVar, cast

T = TypeVar("T")

_log = logging.getLogger(__name__)
_MIB = 2**20


@contextmanager
def second_process(work: Callable[[], T]) -> Iterator[Callable[[], T | None]]:
    """Yields a function that waits for the result, which is None if there is none to be had.

    The end of the block stops the process, and closes the files in the result.
    """
    with ExitStack() as cleanup:
        wait: Callable[[], T | None] = _no_result
        try:
            if _cores() > 1 and sys.executable:
                wait = _start(work, cleanup)
        except (OSError, TypeError, AttributeError, pickle.PicklingError) as error:
            _warn(error)
        yield wait


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


def _no_result() -> None:
    return None


def _start(work: Callable[[], object], cleanup: ExitStack) -> Callable[[], Any]:
    request, answer, errors = (cleanup.enter_context(TemporaryFile()) for _ in range(3))  # noqa: SIM115
    _send(work, request)
    request.seek(0)
    process = subprocess.Popen(
        [sys.executable, "-P", "-m", __name__],
        stdin=request,
        stdout=answer,
        stderr=errors,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
    )
    cleanup.enter_context(process)
    cleanup.callback(process.kill)
    return partial(_result, process, answer, errors, cleanup)


def _result(
    process: subprocess.Popen[bytes], answer: IO[bytes], errors: IO[bytes], cleanup: ExitStack
) -> Any:
    if status := process.wait():
        errors.seek(0)
        return _warn(errors.read().decode(errors="replace").strip().rpartition("\n")[2] or status)
    try:
        answer.seek(0)
        return _receive(answer, cleanup)
    except (OSError, EOFError, pickle.UnpicklingError) as error:
        return _warn(error)


def _warn(cause: object) -> Any:
    _log.warning("A second process failed (%s), so this one does all the work.", cause)


def _send(value: object, target: IO[bytes]) -> None:
    files: list[IO[bytes]] = []

    class Pickler(pickle.Pickler):
        def persistent_id(self, obj: Any) -> int | None:
            if not isinstance(obj, IOBase):
                return None
            files.append(cast(IO[bytes], obj))
            return len(files) - 1

    Pickler(pickled := BytesIO(), pickle.HIGHEST_PROTOCOL).dump(value)
    pickle.dump(([file.seek(0, os.SEEK_END) for file in files], pickled.getvalue()), target)
    for file in files:
        file.seek(0)
        shutil.copyfileobj(file, target, _MIB)
    target.flush()


def _receive(source: IO[bytes], cleanup: ExitStack) -> Any:
    sizes, pickled = pickle.load(source)
    files = [cleanup.enter_context(TemporaryFile()) for _ in sizes]  # noqa: SIM115
    for file, size in zip(files, sizes, strict=True):
        for done in range(0, size, _MIB):
            file.write(source.read(min(_MIB, size - done)))
        file.flush()

    class Unpickler(pickle.Unpickler):
        def persistent_load(self, pid: Any) -> IO[bytes]:
            return files[int(pid)]

    return Unpickler(BytesIO(pickled)).load()


if __name__ == "__main__":
    with ExitStack() as files:
        _send(_receive(sys.stdin.buffer, files)(), sys.stdout.buffer)
