"""Several worker processes behind one port."""

import signal
import socket
import sys
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from contextlib import ExitStack, contextmanager

import uvicorn
from uvicorn.supervisors.multiprocess import SIGNALS, Multiprocess


def listen(
    address: tuple[object, ...], family: socket.AddressFamily, *, shared: bool = False
) -> socket.socket:
    listener = socket.create_server(address, family=family, backlog=2048, reuse_port=shared)
    # asyncio leaves Nagle's algorithm on for a socket made so, which adds 40 ms to each answer.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


@contextmanager
def one_for_each(listener: socket.socket, workers: int) -> Iterator[list[socket.socket]]:
    """From one socket, the worker that wakes first may take every connection, and keep it. Linux
    deals them out evenly among several sockets on one port.

    `listener` is not of that kind, so it has proved that no other service has the port.
    """
    if sys.platform != "linux":
        yield [listener] * workers
        return
    address, family = listener.getsockname(), listener.family
    listener.close()
    with ExitStack() as stack:
        yield [stack.enter_context(listen(address, family, shared=True)) for _ in range(workers)]


class Workers:
    """A worker on each socket. One that dies is replaced, and its connections wait for that."""

    def __init__(self, config: uvicorn.Config, listeners: list[socket.socket]) -> None:
        self._supervisors = [Multiprocess(config, [listener]) for listener in listeners]
        for number in SIGNALS:  # each supervisor has just claimed these for itself
            signal.signal(number, lambda number, _: self._pass_on(number))

    def run(self) -> None:
        """Until a signal says to stop, or a worker cannot start."""
        with ThreadPoolExecutor(len(self._supervisors)) as threads:
            running = [threads.submit(supervisor.run) for supervisor in self._supervisors]
            while not wait(running, 1, FIRST_COMPLETED).done:  # Windows cannot interrupt a wait
                pass
            self._pass_on(signal.SIGTERM)
        for each in running:
            each.result()

    def _pass_on(self, number: int) -> None:
        for supervisor in self._supervisors:
            supervisor.signal_queue.append(number)
