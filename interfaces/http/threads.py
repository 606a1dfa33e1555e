"""The threads on which the book is called, since it blocks.

Writers have their own, and fewer than the database has connections. So while they queue for the
lock, as behind a long import, reads, calculations and `/health` are still answered.
"""

import asyncio
from collections.abc import Awaitable, Callable
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from functools import partial
from typing import ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")


class Threads:
    def __init__(self, name: str, count: int) -> None:
        self._pool = ThreadPoolExecutor(count, name)

    def run(self, call: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> Awaitable[T]:
        loop = asyncio.get_running_loop()
        # The context holds the transaction that a request with an idempotency key shares.
        return loop.run_in_executor(self._pool, copy_context().run, partial(call, *args, **kwargs))


readers = Threads("reader", 24)
writers = Threads("writer", 12)
