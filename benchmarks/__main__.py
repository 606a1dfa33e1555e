"""Build two invented books, measure each piece of work beside its baseline, and print Markdown."""

import argparse
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks import comparisons, timing
from benchmarks.specimen import Specimen
from tests.databases import new_database


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("--actions", type=int, default=1_000_000, help="in the larger book")
    parser.add_argument("--postgres", metavar="URL", help="a server to measure too")
    parser.add_argument("--no-sqlite", action="store_true", help="measure only that server")
    parser.add_argument("--folder", help="where the files go; its disk sets the cost of a commit")
    options = parser.parse_args()
    kinds = ["sqlite"] * (not options.no_sqlite) + ["postgresql"] * bool(options.postgres)

    print(f"{timing.HEADER}\n{comparisons.start_up()}", flush=True)
    for kind in kinds:
        with ExitStack() as stack:
            folder = Path(stack.enter_context(TemporaryDirectory(dir=options.folder)))
            small_db, large_db, spare_db = (
                stack.enter_context(new_database(kind, folder, options.postgres)) for _ in range(3)
            )
            small = Specimen(small_db, options.actions // 10, folder)
            large = Specimen(large_db, options.actions, folder)
            stack.enter_context(small.book)
            stack.enter_context(large.book)
            print(f"\n{kind}, {options.actions:,} actions\n\n{timing.HEADER}", flush=True)
            for result in comparisons.on_books(small, large, spare_db):
                print(result, flush=True)


if __name__ == "__main__":
    main()
