"""The long-running processes: the web service, with or without the scheduler, or that alone."""

import errno
import gc
import logging
import multiprocessing
import os
import signal
import socket
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from datetime import timedelta
from functools import partial
from tempfile import TemporaryDirectory
from typing import Any

import uvicorn
from starlette.types import ASGIApp

from ratingbook.application.book import Book
from ratingbook.domain.errors import InvalidInput, Unavailable
from ratingbook.interfaces.bootstrap import open_book
from ratingbook.interfaces.http.metrics import SHARED_FOLDER
from ratingbook.interfaces.http.workers import Workers, listen, one_for_each
from ratingbook.interfaces.logs import start_logging
from ratingbook.interfaces.settings import Settings
from ratingbook.scheduler.jobs import scheduled

LOOPBACK = "127.0.0.1"
_UVICORN: dict[str, Any] = {
    "log_config": None,
    "access_log": False,
    "server_header": False,
    "ws": "none",
    "timeout_keep_alive": 75,  # longer than a proxy's usual 60, so that the proxy closes first
    "timeout_graceful_shutdown": 30,
    "timeout_worker_healthcheck": 60,
}

log = logging.getLogger("ratingbook.service")


def serve(
    settings: Settings,
    *,
    port: int,
    host: str = LOOPBACK,
    workers: int = 1,
    scheduler: bool = True,
    announce: Callable[[str], None],
) -> None:
    """Serve the book at `settings.db` until SIGINT or SIGTERM, then finish what has begun.

    `announce` is given the address once connections are accepted. Port 0 is any free one.
    """
    with _listening(host, port) as listener, _opened(settings) as book, ExitStack() as running:
        url = _address(host, listener)
        run: Callable[[], None]
        if workers == 1:
            server = uvicorn.Server(uvicorn.Config(_app(book, settings), **_UVICORN))
            running.enter_context(_on_stop(lambda: setattr(server, "should_exit", True)))
            run = partial(server.run, [listener])
        else:
            running.enter_context(_shared_metrics())
            app = partial(_worker_app, settings)
            config = uvicorn.Config(app, factory=True, workers=1, **_UVICORN)
            run = Workers(config, running.enter_context(one_for_each(listener, workers))).run
        if scheduler:
            running.enter_context(_scheduled(book, settings))
        announce(url)
        log.info("started", extra={"url": url, "workers": workers, "scheduler": scheduler})
        run()
    log.info("stopped")


def run_scheduler(settings: Settings, *, announce: Callable[[], None]) -> None:
    """Sweep and deliver until SIGINT or SIGTERM."""
    stopped = threading.Event()
    with _opened(settings) as book, _on_stop(stopped.set), _scheduled(book, settings):
        announce()
        while not stopped.wait(1):  # an endless wait cannot be interrupted on Windows
            pass
    log.info("stopped")


@contextmanager
def _opened(settings: Settings) -> Iterator[Book]:
    with open_book(settings=settings) as book:
        start_logging(settings)
        if not book.exists():
            book.create()
            log.warning("There was no book, so an empty one was made.")
        yield book


def _scheduled(book: Book, settings: Settings) -> AbstractContextManager[None]:
    return scheduled(
        book,
        sweep_every=timedelta(minutes=settings.sweep_interval_minutes),
        deliver_every=timedelta(seconds=settings.delivery_interval_seconds),
    )


def _listening(host: str, port: int) -> socket.socket:
    try:
        found = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)
    except (OSError, UnicodeError):
        raise InvalidInput(
            f"Cannot listen on {host}: it is not a host that is known.",
            "Give --host one of this machine's addresses, or 0.0.0.0 for all of them.",
        ) from None
    family, *_, address = min(found, key=lambda each: each[0] != socket.AF_INET)
    try:
        return listen(address, family)
    except OSError as error:
        taken = error.errno == errno.EADDRINUSE
        cause = "it is taken" if taken else os.strerror(error.errno or 0).lower()
        raise Unavailable(
            f"Cannot listen on {host}, port {port}: {cause}.",
            "Stop what holds it, or choose another --port."
            if taken
            else "Check --host and --port.",
        ) from None


def _address(host: str, listener: socket.socket) -> str:
    return f"http://{f'[{host}]' if ':' in host else host}:{listener.getsockname()[1]}"


@contextmanager
def _on_stop(stop: Callable[[], None]) -> Iterator[None]:
    """uvicorn raises the signal again once it has stopped, which must not cut the scheduler off."""
    signals = (signal.SIGINT, signal.SIGTERM)
    before = {number: signal.signal(number, lambda *_: stop()) for number in signals}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


@contextmanager
def _shared_metrics() -> Iterator[None]:
    with TemporaryDirectory(prefix="ratingbook-metrics-") as folder:
        os.environ[SHARED_FOLDER] = folder
        try:
            yield
        finally:
            del os.environ[SHARED_FOLDER]


def _app(book: Book, settings: Settings) -> ASGIApp:
    from ratingbook.interfaces.http.app import create_app  # slow, and only a worker needs it

    app = create_app(book, settings)
    gc.freeze()  # or else a full collection walks every module, and stalls all requests
    return app


def _worker_app(settings: Settings) -> ASGIApp:
    start_logging(settings)
    threading.Thread(target=_stop_with_the_parent, daemon=True).start()
    return _app(open_book(settings=settings), settings)


def _stop_with_the_parent() -> None:
    """A parent that is killed outright must leave no worker behind to hold the port."""
    if parent := multiprocessing.parent_process():
        parent.join()
        signal.raise_signal(signal.SIGTERM)
