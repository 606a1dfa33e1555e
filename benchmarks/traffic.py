"""Clients that mix reads and writes, against `ratingbook serve` on loopback."""

import json
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from http.client import HTTPConnection

from benchmarks.specimen import WHY, Specimen

CLIENTS = 32
HEADER = (
    "| workers | requests a second | median | 99th percentile | errors |\n|--:|--:|--:|--:|--:|"
)


def measure(specimen: Specimen, workers: int, seconds: float) -> str:
    """Of five requests, three read a rating, one reads a history, and one affirms."""
    token = specimen.book.users.add(f"client-{workers}", role="analyst").token
    headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}
    affirm = json.dumps({"action": "affirm", **WHY})
    mix = [("GET", "", None)] * 3 + [("GET", "/history", None), ("POST", "/actions", affirm)]

    def client(number: int, port: int, until: float) -> list[tuple[float, bool]]:
        connection, answers = HTTPConnection("127.0.0.1", port, timeout=60), []
        while (start := time.perf_counter()) < until:
            method, tail, body = mix[(number + len(answers)) % len(mix)]
            rating = f"{specimen.live_bank(number + CLIENTS * len(answers))}.acra-national"
            connection.request(method, f"/api/ratings/{rating}{tail}", body, headers)
            with connection.getresponse() as response:
                response.read()
            answers.append((time.perf_counter() - start, response.status < 300))
        connection.close()
        return answers

    def run(port: int, seconds: float) -> list[tuple[float, bool]]:
        until = time.perf_counter() + seconds
        with ThreadPoolExecutor(CLIENTS) as pool:
            each = pool.map(lambda number: client(number, port, until), range(CLIENTS))
            return sorted(answer for answers in each for answer in answers)

    with _served(specimen.db, workers) as port:
        run(port, 3)  # until every worker is warm
        answers = run(port, seconds)
    median, slow = (answers[int(len(answers) * share)][0] * 1000 for share in (0.5, 0.99))
    errors = sum(not ok for _, ok in answers)
    return (
        f"| {workers} | {len(answers) / seconds:.0f} | {median:.0f} ms | {slow:.0f} ms | {errors} |"
    )


@contextmanager
def _served(db: str, workers: int) -> Iterator[int]:
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    serve = ["serve", "--db", db, "--port", str(port), "--workers", str(workers), "--no-scheduler"]
    command = [sys.executable, "-m", "ratingbook.interfaces.cli", *serve]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as server:
        try:
            for _ in range(300):
                with suppress(OSError):
                    probe = HTTPConnection("127.0.0.1", port, timeout=60)
                    probe.request("GET", "/health")
                    probe.getresponse().close()
                    break
                time.sleep(0.1)
            yield port
        finally:
            server.terminate()
