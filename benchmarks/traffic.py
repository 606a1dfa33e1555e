"""Clients that each wait for an answer before they ask again, against `serve` on loopback."""

import asyncio
import json
import re
import statistics
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from typing import NamedTuple

from benchmarks.invented import WHY, live_bank
from benchmarks.versions import Version

CLIENTS = 32
READS = [("GET", "", "")] * 3 + [("GET", "/history", "")]
MIXED = [*READS, ("POST", "/actions", json.dumps({"action": "affirm", **WHY}))]


class Traffic(NamedTuple):
    per_second: float
    mean: float
    p99: float


class Clients:
    """They write and read bytes, since they share the machine's cores with the service."""

    def __init__(self, port: int, token: str, ratings: int) -> None:
        self._port, self._token, self._ratings, self._turns = port, token, ratings, count()

    def measure(self, mix: list[tuple[str, str, str]], seconds: float) -> Traffic:
        async def together() -> list[list[float]]:
            until = time.perf_counter() + seconds
            return await asyncio.gather(*(self._client(n, mix, until) for n in range(CLIENTS)))

        started = time.perf_counter()
        times = sorted(taken for client in asyncio.run(together()) for taken in client)
        rate = len(times) / (time.perf_counter() - started)
        return Traffic(rate, statistics.fmean(times), times[int(len(times) * 0.99)])

    async def _client(
        self, number: int, mix: list[tuple[str, str, str]], until: float
    ) -> list[float]:
        reader, writer = await asyncio.open_connection("127.0.0.1", self._port)
        times: list[float] = []
        while (start := time.perf_counter()) < until:
            method, tail, body = mix[(number + len(times)) % len(mix)]
            rating = f"{live_bank(next(self._turns), self._ratings)}.acra-national"
            writer.write(
                f"{method} /api/ratings/{rating}{tail} HTTP/1.1\r\nHost: 127.0.0.1\r\n"
                f"Authorization: Bearer {self._token}\r\n"
                f"Content-Length: {len(body)}\r\n\r\n{body}".encode()
            )
            head = await reader.readuntil(b"\r\n\r\n")
            answer = await reader.readexactly(int(re.findall(rb"content-length: (\d+)", head)[0]))
            if not head.startswith(b"HTTP/1.1 200"):
                raise RuntimeError(f"A request failed: {answer!r}")
            times.append(time.perf_counter() - start)
        writer.close()
        return times


@contextmanager
def served(version: Version, db: str, ratings: int, workers: int) -> Iterator[Clients]:
    """Clients of a service whose workers have all started, and are warm."""
    user = version.run(
        "user", "add", f"client-{workers}", "--role", "analyst", "--db", db, "--json"
    )
    command = version.command(
        "serve", "--db", db, "--port", 0, "--workers", workers, "--no-scheduler", "--json"
    )
    with subprocess.Popen(
        command, env=version.environment, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    ) as server:
        try:
            assert server.stdout
            port = int(json.loads(server.stdout.readline())["url"].rpartition(":")[2])
            clients = Clients(port, json.loads(user)["token"], ratings)
            for _ in range(2):  # the first connections may all go to the worker that starts first
                clients.measure(MIXED, 1)
            yield clients
        finally:
            server.terminate()
