"""Checks ratingbook's transition matrices against the transitionMatrix package's estimator.

    pip install -e ".[bench]"
    python benchmarks/check_transitions.py HISTORY.csv

HISTORY.csv has the columns CustomerId, Date (31-12-2000) and Rating, with NR for a withdrawal
and D for a default. This script imports nothing of ratingbook's: it runs the command line.

The estimator sees a rating only at the two ends of a window, and ratingbook keeps a default or a
withdrawal that came in between. Those few ratings are moved in the estimator's counts, and their
number is printed. Every cell must then be equal.
"""

import argparse
import csv
import json
import subprocess
import sys
from collections import Counter, defaultdict
from datetime import date, datetime
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd
from transitionMatrix import StateSpace
from transitionMatrix.estimators.cohort_estimator import CohortEstimator

History = list[tuple[date, str]]
Cells = Counter[tuple[str, str]]  # how many went from a grade to a grade, D or NR

HORIZONS = (1, 3, 10)
EXITS = {"default": "D", "withdrawn": "NR"}


def read_histories(path: Path) -> list[History]:
    histories: dict[str, History] = defaultdict(list)
    with path.open(newline="") as file:
        for row in csv.DictReader(file):
            day = datetime.strptime(row["Date"], "%d-%m-%Y").date()  # noqa: DTZ007
            histories[row["CustomerId"]].append((day, row["Rating"]))
    return [sorted(each, key=lambda row: row[0]) for each in histories.values()]


def grade_on(history: History, day: date) -> str:
    return next((grade for on, grade in reversed(history) if on <= day), "NR")


def estimated(pairs: list[tuple[str, str]]) -> Cells:
    """The estimator's counts. It counts its last rating twice, so a spare one goes last."""
    states = [*sorted({grade for pair in pairs for grade in pair}), "spare"]
    rows = [
        (id, time, states.index(grade))
        for id, pair in enumerate([*pairs, ("spare", "spare")])
        for time, grade in enumerate(pair)
    ]
    space = StateSpace([(str(index), grade) for index, grade in enumerate(states)])
    estimator = CohortEstimator(states=space, cohort_bounds=[0, 1])
    estimator.fit(pd.DataFrame(rows, columns=["ID", "Time", "State"]))
    counts, real = estimator.count_set[0], [*enumerate(states[:-1])]
    return +Counter({(a, b): int(counts[i, j]) for i, a in real for j, b in real})


def expected(histories: list[History], start: date, end: date) -> tuple[Cells, Counter[str]]:
    """The estimator's matrix with ratingbook's definition applied, and the ratings that moved."""
    cohort = [each for each in histories if grade_on(each, start) not in EXITS.values()]
    pairs = [(grade_on(each, start), grade_on(each, end)) for each in cohort]
    cells, moved = estimated(pairs), Counter[str]()
    for history, (first, last) in zip(cohort, pairs, strict=True):
        between = {grade for on, grade in history if start < on <= end}
        exit = next((each for each in EXITS.values() if each in between), last)
        if exit != last:
            cells[first, last] -= 1
            cells[first, exit] += 1
            moved[exit] += 1
    return +cells, moved


def reported(command: list[str], start: date, end: date) -> Cells:
    window = ["--start", str(start), "--end", str(end)]
    cells: Cells = Counter()
    for row in run([*command, "report", "transitions", *window])["items"]:
        for column, count in row.items() if row["measure"] == "count" else ():
            if column.startswith("to_") or column in (*EXITS, "paid_off", "unranked"):
                cells[row["grade"], EXITS.get(column, column.removeprefix("to_"))] = count
    return +cells


def run(command: list[str]) -> dict:
    done = subprocess.run([*command, "--json"], stdout=subprocess.PIPE, check=True)
    return json.loads(done.stdout)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("history", type=Path)
    parser.add_argument("--ratingbook", default="ratingbook", help="the command's path")
    arguments = parser.parse_args()
    histories = read_histories(arguments.history)
    years = [on.year for each in histories for on, _ in each]
    failed = False
    with TemporaryDirectory() as folder:
        command = [arguments.ratingbook, "--db", f"{folder}/book.db"]
        run([*command, "import", str(arguments.history), "--date-order", "dmy"])
        print("start       years  cohort  left default  rated again  cells that differ")
        for horizon in HORIZONS:
            for year in range(min(years), max(max(years) - horizon, min(years)) + 1):
                start, end = date(year, 12, 31), date(year + horizon, 12, 31)
                theirs, moved = expected(histories, start, end)
                ours = reported(command, start, end)
                wrong = sorted({*(ours - theirs), *(theirs - ours)})
                failed |= bool(wrong)
                counts = f"{theirs.total():6}  {moved['D']:12}  {moved['NR']:11}"
                print(f"{start}  {horizon:5}  {counts}  {wrong or 'none'}")
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
