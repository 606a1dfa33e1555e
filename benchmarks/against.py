"""Measure this version beside another, in one run, and print the table as Markdown."""

import argparse
import os
import platform
import sqlite3
import statistics
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from datetime import UTC, datetime
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from benchmarks import baselines, traffic, workloads
from benchmarks.invented import ACTIONS_A_RATING, live_bank, write_history
from benchmarks.lock_watch import share_locked
from benchmarks.timing import medians, once, span
from benchmarks.versions import ROOT, Version
from tests.databases import new_database


class Side(NamedTuple):
    """A version with its book. Pairs of them are always the other version's, then this one's."""

    version: Version
    db: str
    call: Callable[..., Any]

    def time(self, work: Callable[..., float], *arguments: Any) -> float:
        return self.call(work, self.db, *arguments)


class Run(NamedTuple):
    sides: tuple[Side, Side]
    actions: int
    seconds: float
    folder: Path
    new_db: Callable[[], str]

    @property
    def ratings(self) -> int:
        return self.actions // ACTIONS_A_RATING


def row(work: str, other: str, ours: str, target: str, met: bool) -> str:
    return f"| {work} | {other} | {ours} | {target} | {'met' if met else '**missed**'} |"


def faster(work: str, other: float, ours: float, target: float) -> str:
    shown = f"{span(ours)}, {other / ours:.2f}× faster"
    return row(work, span(other), shown, f"{target:g}× faster", other / ours >= target)


def at_most(work: str, ratios: list[tuple[float, float]], of: str, target: float) -> str:
    other, ours = (f"{span(whole)}, {whole / base:.1f}×" for whole, base in ratios)
    return row(
        work, other, ours, f"at most {target:g}× {of}", ratios[1][0] / ratios[1][1] <= target
    )


def import_history(run: Run) -> Iterator[str]:
    """Twice each, in the order A B B A, so that a drift in the machine's speed cancels out."""
    history = run.folder / "history.csv"
    write_history(history, run.actions, datetime.now(UTC).date())
    spares = [side._replace(db=run.new_db()) for side in reversed(run.sides)]
    found = []
    for side in [*run.sides, *spares]:
        side.time(workloads.create)
        found.append(
            share_locked(side.db, lambda s=side: s.time(workloads.import_history, history))
        )
    other, ours = (
        [*map(statistics.fmean, zip(*pair, strict=True))] for pair in (found[::3], found[1:3])
    )
    yield faster(f"Import of {run.actions:,} actions", other[0], ours[0], 1.6)
    shares = (f"{side[1]:.0%}" for side in (other, ours))
    yield row("The write lock during it", *shares, "at most a third", ours[1] <= 1 / 3)


def export(run: Run) -> Iterator[str]:
    turns = (*run.sides, *reversed(run.sides))
    a, b, c, d = (side.time(workloads.export, run.folder / "export.zip") for side in turns)
    yield faster("XBRL export of them", (a + d) / 2, (b + c) / 2, 3)


def show(run: Run) -> Iterator[str]:
    def command(side: Side) -> Callable[[int], object]:
        return lambda turn: side.version.run("show", live_bank(turn, run.ratings), "--db", side.db)

    commands = [*map(command, run.sides)]
    medians(1, *commands)  # fills the bytecode cache
    yield faster("`show`, from start to exit", *medians(11, *commands), 2)


def action(run: Run) -> Iterator[str]:
    times: list[list[float]] = [[], [], []]
    with baselines.raw_insert(run.new_db()) as insert:
        for first in range(0, min(500, run.ratings // 10), 25):  # in short stretches, by turns
            turns = range(first, first + 25)
            for side, taken in zip(run.sides, times, strict=False):
                taken += side.call(workloads.affirm, side.db, [*turns], run.ratings)
            times[2] += [once(lambda turn=turn: insert(turn)) for turn in turns]
    other, ours, raw = map(statistics.median, times)
    yield at_most(
        "One durable action", [(other, raw), (ours, raw)], f"a raw commit, {span(raw)}", 4
    )


def batch(run: Run) -> Iterator[str]:
    ratios = []
    for side in run.sides:
        _, before, whole, after = (
            side.time(workloads.batch_on_one_rating, f"batch-{turn}", size)
            for turn, size in enumerate((10, 500, 5000, 500))
        )
        ratios.append((whole, (before + after) / 2))
    yield at_most("A batch of 5,000 actions on one rating", ratios, "one of 500", 11)


def http(run: Run) -> Iterator[str]:
    mixed, scaling = {1: [], 2: []}, []
    for side in run.sides:
        with ExitStack() as stack:
            one, two = (
                stack.enter_context(traffic.served(side.version, side.db, run.ratings, workers))
                for workers in (1, 2)
            )
            a, b, c, d = (
                each.measure(traffic.READS, run.seconds / 2).per_second
                for each in (one, two, two, one)
            )
            scaling.append(((b + c) / 2, (b + c) / (a + d)))
            for workers, clients in enumerate((one, two), 1):
                mixed[workers].append(clients.measure(traffic.MIXED, run.seconds))
    for workers, found in mixed.items():
        cells = (
            f"{t.per_second:.0f} a second; {span(t.p99)}, {t.p99 / t.mean:.1f}×" for t in found
        )
        work = f"HTTP, one write in five, {('one worker', 'two workers')[workers - 1]}: p99"
        yield row(work, *cells, "at most 4× the mean", found[1].p99 <= 4 * found[1].mean)
    cells = (f"{rate:.0f} a second, {ratio:.2f}×" for rate, ratio in scaling)
    yield row("HTTP, reads alone, two workers", *cells, "1.5× one worker", scaling[1][1] >= 1.5)


def case(run: Run) -> Iterator[str]:
    """For this version alone. Each is published by a new process, whose memory is measured."""
    version, found = run.sides[1].version, []
    sizes = (200, 2000) * 3
    dbs = [run.new_db() for _ in sizes]
    ids = [
        run.sides[1].call(workloads.approve_case, *each) for each in zip(dbs, sizes, strict=True)
    ]
    for db, id in zip(dbs, ids, strict=True):
        with version.worker() as call:
            small = run.new_db()  # a service has loaded its code long before it publishes
            call(workloads.publish_case, small, call(workloads.approve_case, small, 2))
            found.append(call(workloads.publish_case, db, id))
    tenth, whole = (statistics.median(time for time, _ in found[first::2]) for first in (0, 1))
    ratio, peak = whole / tenth, max(memory for _, memory in found)
    work = "Publishing a case of an issuer and 2,000 bonds"
    yield row(work, "", f"{span(whole)}, {ratio:.1f}×", "at most 11× one of 200", ratio <= 11)
    yield row("Its peak memory", "", f"{peak} MB", "under 500 MB", peak < 500)


# The import makes the books that the others use, so it always runs.
PARTS = {part.__name__: part for part in (export, show, action, batch, http, case)}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.against", description=__doc__)
    parser.add_argument("other", help="the other version: a git revision, or a checkout's path")
    parser.add_argument("--actions", type=int, default=100_000, help="in each book; 2,500 or more")
    parser.add_argument("--seconds", type=float, default=6, help="of each HTTP measurement")
    parser.add_argument("--only", nargs="*", choices=PARTS, default=PARTS, help="after the import")
    parser.add_argument("--postgres", metavar="URL", help="measure on that server, not on SQLite")
    parser.add_argument("--folder", help="where the files go; its disk sets the cost of a commit")
    options = parser.parse_args()
    if options.actions < 2500:
        parser.error("--actions must be 2,500 or more")
    kind = "postgresql" if options.postgres else "sqlite"

    with ExitStack() as stack:
        folder = Path(stack.enter_context(TemporaryDirectory(dir=options.folder)))

        def new_db() -> str:
            return stack.enter_context(new_database(kind, folder, options.postgres))

        versions = Version(options.other, folder / "other"), Version(ROOT, folder / "ours")
        other, ours = (Side(v, new_db(), stack.enter_context(v.worker())) for v in versions)
        run = Run((other, ours), options.actions, options.seconds, folder, new_db)
        print(
            f"On {kind}, with Python {platform.python_version()}, SQLite {sqlite3.sqlite_version} "
            f"and {os.cpu_count()} cores.\n\n| work | {options.other} | this version | target | |\n"
            "|---|--:|--:|---|---|"
        )
        for part in [import_history, *(PARTS[name] for name in options.only)]:
            for line in part(run):
                print(line, flush=True)


if __name__ == "__main__":
    main()
