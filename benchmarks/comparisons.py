"""Each piece of work beside its baseline."""

import subprocess
import sys
from collections.abc import Callable, Iterator
from importlib.util import find_spec
from pathlib import Path

from benchmarks import baselines
from benchmarks.invented import WHY
from benchmarks.specimen import Specimen
from benchmarks.timing import Result, apart, medians, once

TENTH = "a tenth of the size"


def on_books(small: Specimen, large: Specimen, spare_db: str) -> Iterator[Result]:
    """`spare_db` is an empty database of the same kind, for the baselines."""
    # A machine's speed drifts, so a long baseline runs half before the work and half after it.
    stock, half = baselines.StockBook(spare_db), large.ratings // 2
    saving = stock.fill(range(half))
    (small_import, _), (large_import, peak) = small.load(), large.load()
    saving += stock.fill(range(half, large.ratings))
    yield Result(
        "import", large_import, "the adapter saving in batches", saving, None, 1.5, f"{peak} MB"
    )
    yield Result("import", large_import, TENTH, small_import, 11)

    past = large.year_ago
    [listing] = medians(3, lambda _: large.book.ratings.list(as_of=past))
    replay = once(lambda: stock.replay(large.ratings))
    yield Result(
        "the whole book a year ago", listing, "replaying with the library", replay, None, 20
    )

    yield from _lookups(small, large)
    yield from _chain(small, large)
    yield from _matrix(large)

    with baselines.raw_insert(spare_db) as insert:
        action, raw, adapter = medians(
            min(500, large.ratings // 10),
            lambda turn: large.book.actions.affirm(f"{large.live_bank(turn)}.acra-national", **WHY),
            insert,
            stock.act,
        )
    yield Result("one durable action", action, "raw insert and commit", raw, 4)
    yield Result("one durable action", action, "the adapter's load and save", adapter, None, 2)

    for specimen in (small, large):
        specimen.give_bonds_their_inputs()
    for work in ("export", "rebuild", "impact_analysis"):
        before, whole, after = (once(getattr(each, work)) for each in (small, large, small))
        yield Result(work.replace("_", " "), whole, TENTH, (before + after) / 2, 11)
    tenth, whole = once(small.adoption), once(large.adoption)
    yield Result("adoption", whole, TENTH, tenth, 11)


def _lookups(small: Specimen, large: Specimen) -> Iterator[Result]:
    lookups: dict[str, Callable[[Specimen, int], object]] = {
        "a rating as of a date": lambda s, n: s.book.ratings.get(s.live_bank(n), as_of=s.year_ago),
        "a rating's history": lambda s, n: s.book.ratings.history(s.live_bank(n)),
        "the first page of `due`": lambda s, _: s.book.deadlines.due(limit=100),
        "a sweep with nothing to do": lambda s, _: s.book.deadlines.sweep(),
    }
    for work, lookup in lookups.items():
        tenth, whole = medians(
            100, lambda n, do=lookup: do(small, n), lambda n, do=lookup: do(large, n)
        )
        yield Result(work, whole, TENTH, tenth, 1.5)


def _chain(small: Specimen, large: Specimen) -> Iterator[Result]:
    (_, small_peak), (check, peak) = small.check_chain(), large.check_chain()
    hashing = once(lambda: baselines.read_and_hash(large.db))
    memory = f"{peak} MB; {small_peak} MB at a tenth"
    yield Result("`verify`'s chain check", check, "reading and hashing", hashing, 3, note=memory)


def _matrix(large: Specimen) -> Iterator[Result]:
    if not find_spec("transitionMatrix"):
        print("transitionMatrix is not installed, so its row is left out.", file=sys.stderr)
        return
    start, end = large.year_ago, large.book.today()
    [ours] = medians(
        3, lambda _: large.book.reports.transitions(scale="acra-national", start=start, end=end)
    )
    theirs, _ = apart(baselines.cohort_estimator, str(large.history), start, end)
    yield Result("a one-year transition matrix", ours, "transitionMatrix's `fit`", theirs, None, 10)


def start_up() -> Result:
    def timed(*command: str) -> Callable[[int], object]:
        return lambda _: subprocess.run(command, check=True, stdout=subprocess.DEVNULL)

    program = str(Path(sys.executable).with_name("ratingbook"))
    ours, python = medians(20, timed(program, "--help"), timed(sys.executable, "-c", "pass"))
    return Result("`ratingbook --help`", ours, "`python -c pass`", python, 10)
