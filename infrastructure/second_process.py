"""Runs one generator in a second Python process, so that bulk work can use a second core.

`multiprocessing` would fork a server with its threads and connections, or run the user's main
script again. The generator and its results travel pickled, in a pipe and in files that have no
name. An open temporary file within them travels as a copy.
"""

import logging
import os
import pickle
import shutil
import subprocess
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from io import BytesIO, IOBase
from tempfile import TemporaryFile
from typing import IO, Any, TypeVar, cast

T = TypeVar("T")

_log = logging.getLogger(__name__)
_MIB = 2**20


@contextmanager
def second_process(work: Callable[[], Iterable[T]]) -> Iterator[Iterator[T]]:
    """Yields the results as they come. They end early if the process fails, and there are none
    if the machine has one core.

    The end of the block stops the process, and closes the files in the results.
    """
    with ExitStack() as cleanup:
        results: Iterator[T] = iter(())
        try:
            if _cores() > 1 and sys.executable:
                results = _start(work, cleanup)
        except (OSError, TypeError, AttributeError, pickle.PicklingError) as error:
            _warn(error)
        yield results


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


def _start(work: Callable[[], object], cleanup: ExitStack) -> Iterator[Any]:
    request, errors = (cleanup.enter_context(TemporaryFile()) for _ in range(2))  # noqa: SIM115
    _send(work, request)
    request.seek(0)
    process = subprocess.Popen(
        [sys.executable, "-P", "-m", __name__],
        stdin=request,
        stdout=subprocess.PIPE,
        stderr=errors,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
    )
    cleanup.enter_context(process)
    cleanup.callback(process.kill)
    return _results(process, errors, cleanup)


def _results(
    process: subprocess.Popen[bytes], errors: IO[bytes], cleanup: ExitStack
) -> Iterator[Any]:
    assert process.stdout
    try:
        while True:
            yield _receive(process.stdout, cleanup)
    except EOFError:
        if status := process.wait():
            errors.seek(0)
            _warn(errors.read().decode(errors="replace").strip().rpartition("\n")[2] or status)
    except (OSError, pickle.UnpicklingError) as error:
        _warn(error)


def _warn(cause: object) -> None:
    _log.warning("A second process failed (%s), so this one does the rest.", cause)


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
        if file.tell() < size:
            raise EOFError

    class Unpickler(pickle.Unpickler):
        def persistent_load(self, pid: Any) -> IO[bytes]:
            return files[int(pid)]

    return Unpickler(BytesIO(pickled)).load()


if __name__ == "__main__":
    with ExitStack() as files:
        for result in _receive(sys.stdin.buffer, files)():
            _send(result, sys.stdout.buffer)
