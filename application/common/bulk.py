"""Work over a whole book, or a large case, makes very many objects, none of them in a cycle."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Lock

_ALLOCATIONS_BETWEEN_COLLECTIONS = 300_000
_in_progress = Lock()


@contextmanager
def in_bulk() -> Iterator[None]:
    """Runs the cycle collector less often: at its usual pace it takes a fifth of the time.

    The setting is the whole process's, so only the first of several threads moves it.
    """
    if not _in_progress.acquire(blocking=False):
        yield
        return
    usual = gc.get_threshold()
    gc.set_threshold(usual[0] and max(usual[0], _ALLOCATIONS_BETWEEN_COLLECTIONS))
    try:
        yield
    finally:
        gc.set_threshold(*usual)
        _in_progress.release()
