"""Prometheus metrics. Those of the book are read from it, so every process gives the same."""

import math
import os
from collections.abc import Iterator
from datetime import datetime

from prometheus_client import CollectorRegistry, Counter, Histogram, Metric, generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily
from prometheus_client.multiprocess import MultiProcessCollector
from prometheus_client.registry import Collector

from ratingbook.application.book import Book
from ratingbook.interfaces.http.write_probe import WriteProbe

# Where workers keep their counts. prometheus_client reads it once, as it is imported.
SHARED_FOLDER = "PROMETHEUS_MULTIPROC_DIR"


class Metrics:
    def __init__(self, book: Book) -> None:
        self._of_the_book = _OfTheBook(book)
        self._own = CollectorRegistry()
        self._requests = Counter(
            "ratingbook_http_requests",
            "HTTP requests that were answered.",
            ["method", "route", "status"],
            registry=self._own,
        )
        self._seconds = Histogram(
            "ratingbook_http_request_duration_seconds",
            "How long HTTP requests took.",
            ["method", "route"],
            registry=self._own,
        )

    def count(self, method: str, route: str, status: int, seconds: float) -> None:
        self._requests.labels(method, route, status).inc()
        self._seconds.labels(method, route).observe(seconds)

    def exposition(self) -> bytes:
        requests: Collector = self._own
        if SHARED_FOLDER in os.environ:
            requests = MultiProcessCollector(None)  # type: ignore[no-untyped-call]
        return generate_latest(self._of_the_book) + generate_latest(requests)


class _OfTheBook(Collector):
    def __init__(self, book: Book) -> None:
        self._book, self._writable = book, WriteProbe(book)
        self._any_reader = book.acting_as_any_reader()  # so that no count tells of a case

    def collect(self) -> Iterator[Metric]:
        book = self._book
        yield GaugeMetricFamily(
            "ratingbook_writable",
            "1 if a write could begin within three seconds, and else 0.",
            self._writable.succeeds(),
        )
        yield GaugeMetricFamily(
            "ratingbook_last_publication_run_age_seconds",
            "Since a scheduler last dealt with all that was due, if anything. Infinite if never.",
            self._age(book.monitoring.last_publication_run()),
        )
        overdue = GaugeMetricFamily("ratingbook_overdue_items", "Overdue today.", labels=["kind"])
        for kind, count in self._any_reader.deadlines.count(overdue=True).items():
            overdue.add_metric([kind], count)
        yield overdue
        yield GaugeMetricFamily(
            "ratingbook_last_sweep_age_seconds",
            "Since the sweep last ran, in any process. Infinite if it never has.",
            self._age(book.deadlines.last_sweep()),
        )
        failing = GaugeMetricFamily(
            "ratingbook_failing_deliveries", "Receivers whose last try failed.", labels=["channel"]
        )
        webhooks, digests = book.notifications.webhooks.list(), book.notifications.digests.list()
        failing.add_metric(["webhook"], sum(each.failures > 0 for each in webhooks.items))
        failing.add_metric(["digest"], sum(each.failures > 0 for each in digests.items))
        signed = book.checkpoints.destinations()
        failing.add_metric(["checkpoint"], sum(each.failures > 0 for each in signed))
        yield failing
        events = book.record.checkpoint().events
        yield CounterMetricFamily("ratingbook_events", "Events on the record.", events)

    def _age(self, then: datetime | None) -> float:
        """A time that lies ahead is as wrong as one long past."""
        return abs((self._book.now() - then).total_seconds()) if then else math.inf
