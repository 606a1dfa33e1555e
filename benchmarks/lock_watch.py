"""Measures from outside how much of some work's time the book's write lock is held."""

import sqlite3
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import closing
from typing import Any

from benchmarks.baselines import connect


def share_locked(db: str, work: Callable[[], float]) -> tuple[float, float]:
    """What `work` returns, and that share. The lock is tried every 20 ms."""
    locked, started = 0.0, time.perf_counter()
    with closing(connect(db)) as connection, ThreadPoolExecutor(1) as thread:
        running, last = thread.submit(work), started
        while not wait([running], 0.02).done:
            now = time.perf_counter()
            locked, last = locked + (now - last) * _is_locked(connection), now
    return running.result(), locked / (time.perf_counter() - started)


def _is_locked(connection: Any) -> bool:
    try:
        if isinstance(connection, sqlite3.Connection):
            connection.execute("PRAGMA busy_timeout=0")
            connection.execute("BEGIN IMMEDIATE")
            return False
        return not connection.execute("SELECT 1 FROM chain_head FOR UPDATE SKIP LOCKED").fetchall()
    except sqlite3.OperationalError:
        return True
    finally:
        connection.rollback()
