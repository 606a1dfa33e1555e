"""Keeps a writer that is only busy, as with a long calculation, from seeming silent."""

import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from threading import Lock, Thread
from typing import Any


class Heartbeat:
    """One thread serves write after write, and ends when it finds none under way."""

    def __init__(self, seconds: float) -> None:
        self._seconds, self._lock = seconds, Lock()
        self._connections: set[Any] = set()
        self._thread: Thread | None = None

    @contextmanager
    def on(self, connection: Any) -> Iterator[None]:
        """`connection` is psycopg's, which threads may share."""
        with self._lock:
            self._connections.add(connection)
            if not (self._thread and self._thread.is_alive()):
                self._thread = Thread(target=self._beat, name="heartbeat", daemon=True)
                self._thread.start()
        try:
            yield
        finally:
            with self._lock:
                self._connections.discard(connection)

    def _beat(self) -> None:
        while True:
            time.sleep(self._seconds)
            with self._lock:
                if not self._connections:
                    self._thread = None
                    return
                for connection in self._connections:
                    with suppress(connection.Error):  # the writer's next statement fails too
                        connection.execute("", prepare=False)
