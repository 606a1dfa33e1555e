"""Requests begin in the order that they arrived, and not all at once."""

import asyncio
from weakref import WeakKeyDictionary

from starlette.types import ASGIApp, Receive, Scope, Send

_AT_ONCE = 2  # one can work while the other waits for the database
_TURN_SECONDS = 0.02


class TakeTurns:
    """Python runs one thread at a time, and threads that compete for that waste much of it. Worse,
    a write yields at every statement while it holds the book's lock, so reads starve the writes.

    A request that outlasts its turn goes on beside the next, so a slow one holds nobody up.
    """

    def __init__(self, app: ASGIApp) -> None:
        self._app = app
        self._queues: WeakKeyDictionary[asyncio.AbstractEventLoop, asyncio.Semaphore] = (
            WeakKeyDictionary()
        )

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        loop = asyncio.get_running_loop()
        queue = self._queues.setdefault(loop, asyncio.Semaphore(_AT_ONCE))
        await queue.acquire()
        has_turn = True

        def end_turn() -> None:
            nonlocal has_turn
            if has_turn:
                has_turn = False
                queue.release()

        timer = loop.call_later(_TURN_SECONDS, end_turn)
        try:
            return await self._app(scope, receive, send)
        finally:
            timer.cancel()
            end_turn()
