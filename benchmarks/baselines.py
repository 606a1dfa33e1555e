"""What ratingbook is measured against: the bare driver, and the libraries as they come."""

import sqlite3
import warnings
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from datetime import date
from hashlib import sha256
from typing import Any
from uuid import NAMESPACE_URL, UUID, uuid5

from eventsourcing.application import Application
from eventsourcing.domain import Aggregate, event

from benchmarks.invented import ACTIONS_A_RATING, GRADES
from benchmarks.timing import once
from ratingbook.infrastructure.storage.location import Location

_RATINGS_A_BATCH = 500


class StockRating(Aggregate):
    """The least that a rating could be: no rules, no read models and no chain."""

    def __init__(self, number: int, grade: str, on: str, actor: str) -> None:
        self.number, self.grade, self.on, self.actor = number, grade, on, actor

    @staticmethod
    def create_id(number: int) -> UUID:
        return uuid5(NAMESPACE_URL, str(number))

    @event("Reviewed")
    def review(self, grade: str, on: str, actor: str) -> None:
        self.grade, self.on, self.actor = grade, on, actor


class StockBook:
    """eventsourcing-sqlalchemy with its defaults. On SQLite they are WAL and a full sync."""

    def __init__(self, db: str) -> None:
        url = Location(db).url.render_as_string(hide_password=False)
        self._app: Application[UUID] = Application(
            env={"PERSISTENCE_MODULE": "eventsourcing_sqlalchemy", "SQLALCHEMY_URL": url}
        )

    def fill(self, numbers: range) -> float:
        """The time spent saving. Making the events is left out, in the baseline's favour."""
        seconds = 0.0
        for first in range(0, len(numbers), _RATINGS_A_BATCH):
            batch = [*map(_rated, numbers[first : first + _RATINGS_A_BATCH])]
            seconds += once(lambda batch=batch: self._app.save(*batch))
        return seconds

    def act(self, number: int) -> None:
        rating = self._load(number)
        rating.review(rating.grade, "2026-01-01", "benchmark")
        self._app.save(rating)

    def replay(self, ratings: int) -> list[str]:
        return [self._load(number).grade for number in range(ratings)]

    def _load(self, number: int) -> StockRating:
        return self._app.repository.get(StockRating.create_id(number))


def _rated(number: int) -> StockRating:
    rating = StockRating(number, GRADES[0], "2020-01-01", "benchmark")
    for step in range(1, ACTIONS_A_RATING):
        rating.review(GRADES[step], "2021-01-01", "benchmark")
    return rating


def connect(db: str) -> Any:
    location = Location(db)
    if location.path:
        connection = sqlite3.connect(location.path)
        connection.execute("PRAGMA journal_mode=WAL")
        connection.execute("PRAGMA synchronous=FULL")
        return connection
    import psycopg

    arguments = location.url.translate_connect_args(username="user", database="dbname")
    return psycopg.connect(**arguments, **location.url.query)


@contextmanager
def raw_insert(db: str) -> Iterator[Callable[[int], None]]:
    """One row of an event's size, committed as durably as the book commits."""
    with closing(connect(db)) as connection:
        connection.execute("CREATE TABLE raw (id INTEGER PRIMARY KEY, state TEXT)")
        connection.commit()
        mark = "?" if isinstance(connection, sqlite3.Connection) else "%s"

        def insert(number: int) -> None:
            connection.execute(f"INSERT INTO raw VALUES ({mark}, {mark})", (number, "x" * 300))
            connection.commit()

        yield insert


def read_and_hash(db: str) -> None:
    """Each event's stored bytes, through the bare driver."""
    with closing(connect(db)) as connection:
        for (state,) in connection.execute("SELECT state FROM events ORDER BY id"):
            sha256(state).digest()


def cohort_estimator(history: str, start: date, end: date) -> float:
    """The time of transitionMatrix's `fit` alone. Reducing the history to each rating's state at
    the two dates, which it needs first and ratingbook does itself, is left out in its favour."""
    warnings.simplefilter("ignore", SyntaxWarning)  # from compiling transitionMatrix
    import pandas
    import transitionMatrix
    from transitionMatrix.estimators.cohort_estimator import CohortEstimator

    rows = pandas.read_csv(history, parse_dates=["date"])
    states = {grade: index for index, grade in enumerate([*GRADES, "D(RU)", "WR"])}
    rows["ID"], rows["State"] = rows["subject"].factorize()[0], rows["grade"].map(states)
    panel = pandas.concat(
        rows[rows["date"] <= str(day)]
        .groupby("ID", as_index=False)["State"]
        .last()
        .assign(Time=time)
        for time, day in enumerate((start, end))
    ).sort_values(["ID", "Time"])
    space = transitionMatrix.StateSpace([(str(index), grade) for grade, index in states.items()])
    estimator = CohortEstimator([0, 1], space, ci={"method": "goodman", "alpha": 0.05})
    return once(lambda: estimator.fit(panel))
