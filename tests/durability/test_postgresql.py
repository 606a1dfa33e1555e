"""A PostgreSQL server whose defaults are all against us, a pooler, and connections that stall."""

import os
import signal
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from uuid import uuid4

import psycopg
import pytest

from ratingbook.domain.errors import Unavailable
from ratingbook.infrastructure.storage.databases.postgresql import Postgresql
from ratingbook.interfaces import Settings, open_book, open_history
from tests.clock import Clock
from tests.durability.processes import PATIENCE, heard, worker
from tests.durability.servers import pgbouncer, postgres
from tests.given import WHY, actions, entity, rated
from tests.http.relay import Relay
from tests.http.service import Service, problem

HOSTILE = [
    "synchronous_commit=off",
    "wal_writer_delay=10s",
    "default_transaction_isolation=serializable",
    "statement_timeout=400ms",
    "idle_in_transaction_session_timeout=400ms",
    "client_encoding=LATIN1",
    "datestyle=SQL,DMY",
    "bytea_output=escape",
    "standard_conforming_strings=off",
    "fsync=off",  # a process that crashes loses nothing by it
]


@pytest.fixture(scope="module")
def server():
    with postgres(*HOSTILE) as running:
        yield running


def new_database(server, options=""):
    name = f"book_{uuid4().hex}"
    with psycopg.connect(server.url(), autocommit=True) as connection:
        connection.execute("SET statement_timeout = 0")
        connection.execute(f"CREATE DATABASE {name} TEMPLATE template0 {options}")
    return name


@pytest.fixture
def name(server):
    return new_database(server)


@pytest.fixture
def db(server, name):
    return server.url(name)


def affirm_at_once(db, writers=4, each=8):
    """Each writer has a book of its own, so they meet in the database and not in this process."""

    def write(_):
        with open_book(db) as book:
            for _ in range(each):
                book.actions.affirm("bank", **WHY)
                book.ratings.get("bank")

    with ThreadPoolExecutor(writers) as pool:
        list(pool.map(write, range(writers)))
    return writers * each


def test_a_crash_loses_no_acknowledged_write(book, server):
    rated(book)
    for _ in range(30):
        book.actions.affirm("bank", **WHY)

    server.crash()
    server.start()

    assert actions(book, "bank").count("affirm") == 30


def test_writers_at_the_same_moment_all_succeed(book, db):
    rated(book)
    assert affirm_at_once(db) == actions(book, "bank").count("affirm")


def test_text_and_dates_come_back_as_they_were_given(book):
    name = "Банк 銀行 \\ 100%"
    book.subjects.register_entity("bank", name=name, kind="bank")
    book.actions.assign("bank", "A(RU)", on="2026-02-03", **WHY)

    (rating,) = book.ratings.list().items
    assert (rating.subject_name, str(rating.review_due)) == (name, "2027-02-03")
    assert [each.id for each in book.subjects.list(search="銀行").items] == ["bank"]
    assert book.record.verify().ok


@pytest.mark.parametrize("encoding", ["LATIN1", "SQL_ASCII"])
def test_an_encoding_that_cannot_hold_every_text_is_refused(server, encoding):
    with open_book(server.url(new_database(server, f"ENCODING {encoding}"))) as book:
        with pytest.raises(Unavailable, match=f"encoding is {encoding}"):
            entity(book)
        assert not book.exists()


def test_everything_works_through_pgbouncer_in_transaction_mode(server, name, tmp_path):
    rows = (f"firm-{number},2020-01-01,A(RU)" for number in range(100))
    (history := tmp_path / "history.csv").write_text("\n".join(["subject,date,grade", *rows]))
    with pgbouncer(server) as pooler, open_book(db := pooler.url(name)) as book:
        rated(book)
        assert affirm_at_once(db) == actions(book, "bank").count("affirm")
        assert book.imports.load(open_history(history)).imported == 100
        book.record.rebuild()
        assert book.record.verify().ok
        with psycopg.connect(db, autocommit=True) as other:  # nothing of ours stays behind
            assert {other.execute("SHOW lock_timeout").fetchone() for _ in range(4)} == {("0",)}


def test_the_connection_strings_of_psql_name_the_same_book(
    book, server, name, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    entity(book)
    port, socket_folder = server.port, str(server.home).replace("/", "%2F")
    for db in (
        f"host=127.0.0.1 port={port} dbname={name} user=postgres password='in vented'",
        f" dbname = {name} user=postgres host={server.home} port={port}",
        f"host=127.0.0.1,127.0.0.1 port={port} dbname={name} user=postgres",
        f"postgres://postgres@127.0.0.1:{port},127.0.0.1:{port}/{name}",
        f"postgresql://postgres@{socket_folder}:{port}/{name}",
    ):
        with open_book(db) as same:
            assert same.record.checkpoint() == book.record.checkpoint()
    assert list(tmp_path.iterdir()) == []


def _write_slowly(pipe, db, in_a_statement):
    """Takes the lock, says so, and goes on when it is told to."""

    def pause():
        pipe.send("holding")
        pipe.recv()

    def clock():  # a write reads the clock once it holds the lock
        if not paused:
            paused.append(True)
            if in_a_statement:
                with connections[-1].cursor().copy("COPY sessions FROM STDIN"):
                    pause()
            else:
                pause()
        return Clock()()

    paused, connections, begin = [], [], Postgresql.writing

    def noting(self, connection, wait):
        connections.append(connection.connection.driver_connection)
        return begin(self, connection, wait)

    Postgresql.writing = noting
    with open_book(db, clock=clock, settings=Settings(silent_writer_seconds=0.5)) as book:
        try:
            pipe.send(entity(book, "slow"))
        except (Unavailable, psycopg.OperationalError):
            pipe.send("failed")


@pytest.mark.parametrize("in_a_statement", [False, True])
def test_a_writer_that_goes_silent_loses_the_lock_and_writes_nothing(book, db, in_a_statement):
    settings = Settings(silent_writer_seconds=0.5, lock_timeout_seconds=1 if in_a_statement else 30)
    with (
        worker(_write_slowly, db, in_a_statement) as (process, pipe),
        open_book(db, settings=settings) as other,
    ):
        assert heard(pipe) == "holding"
        os.kill(process.pid, signal.SIGSTOP)
        if in_a_statement:  # the first writer to give up waiting ends it
            with pytest.raises(Unavailable, match="Another writer"):
                other.record.require_writable(wait=1)
        other.record.require_writable(wait=PATIENCE)
        os.kill(process.pid, signal.SIGCONT)
        pipe.send("go on")
        assert heard(pipe) == "failed"
    assert book.subjects.list().items == []


def test_a_writer_that_is_only_slow_keeps_the_lock(book, db):
    with worker(_write_slowly, db, False) as (_, pipe):
        assert heard(pipe) == "holding"
        time.sleep(1.5)
        pipe.send("go on")
        assert heard(pipe) == "slow"


def test_the_probes_answer_when_the_database_is_silent(book, server, name, monkeypatch):
    monkeypatch.setattr("ratingbook.interfaces.http.routes.probes.LONGEST_PROBE_SECONDS", 0.2)
    with (
        closing(Relay("127.0.0.1", server.port)) as relay,
        open_book(f"postgresql://postgres@127.0.0.1:{relay.port}/{name}") as relayed,
        Service(relayed) as service,
    ):
        relay.flowing.clear()
        problem(service.nobody.get("/health"), 503)
        problem(service.nobody.get("/health/write"), 503)
        relay.flowing.set()


def test_a_user_who_may_only_read_can_verify_and_is_told_why_a_write_fails(book, db):
    entity(book)
    with open_book(f"{db}?options=-cdefault_transaction_read_only%3Don") as reader:
        assert reader.record.verify().ok
        with pytest.raises(Unavailable, match="Connect to the primary"):
            entity(reader, "other")
