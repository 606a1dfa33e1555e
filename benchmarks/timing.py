"""Taking times and memory, and saying how they compare with a target."""

import re
import statistics
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from typing import Any, NamedTuple

HEADER = "| work | time | baseline | its time | ratio | target | |\n|---|--:|---|--:|--:|---|---|"


class Result(NamedTuple):
    """The target is `at_most` times the baseline's time, or at least so many times `faster`."""

    work: str
    seconds: float
    baseline: str
    baseline_seconds: float
    at_most: float | None = None
    faster: float | None = None
    note: str = ""

    def __str__(self) -> str:
        ratio = self.seconds / self.baseline_seconds
        if self.faster:
            shown, target = f"{1 / ratio:.1f}× faster", f"{self.faster:g}× faster"
            met = 1 / ratio >= self.faster
        else:
            shown, target = f"{ratio:.2f}×", f"at most {self.at_most:g}×"
            met = ratio <= (self.at_most or 0)
        work = f"{self.work} ({self.note})" if self.note else self.work
        cells = (
            work,
            span(self.seconds),
            self.baseline,
            span(self.baseline_seconds),
            shown,
            target,
        )
        return f"| {' | '.join(cells)} | {'met' if met else '**missed**'} |"


def span(seconds: float) -> str:
    return f"{seconds * 1000:.3g} ms" if seconds < 1 else f"{seconds:.1f} s"


def once(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def medians(rounds: int, *works: Callable[[int], object]) -> list[float]:
    """They take turns, so that a busy moment falls on all alike. Each gets the round's number."""
    times: list[list[float]] = [[] for _ in works]
    for number in range(rounds):
        for work, taken in zip(works, times, strict=True):
            start = time.perf_counter()
            work(number)
            taken.append(time.perf_counter() - start)
    return [statistics.median(taken) for taken in times]


def apart(work: Callable[..., float], *arguments: Any) -> tuple[float, int]:
    """What `work` returns in a process of its own, and that process's peak memory in MB."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(_with_peak, work, *arguments).result()


def _with_peak(work: Callable[..., float], *arguments: Any) -> tuple[float, int]:
    return work(*arguments), peak_memory()


def peak_memory() -> int:
    """Of this process so far, in MB."""
    return int(re.findall(r"VmHWM:\s+(\d+)", Path("/proc/self/status").read_text())[0]) // 1024
