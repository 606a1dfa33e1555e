"""`ratingbook serve` and `ratingbook scheduler`, as real processes."""

import json
import signal
import socket
import subprocess
import sys
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from pathlib import Path
from time import sleep
from urllib.parse import urlsplit

import httpx
import pytest

from ratingbook.interfaces import open_book
from ratingbook.interfaces.cli.running import main
from tests.given import rated
from tests.http.service import metrics, ok


@contextmanager
def running(db, *arguments):
    """Yields the process, and what it printed once it had started."""
    command = [sys.executable, "-m", "ratingbook.interfaces.cli", *arguments, "--db", db, "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        try:
            started = process.stdout.readline()
            assert started, process.stderr.read()
            yield process, json.loads(started)
        finally:
            process.kill()


def stopped(process):
    """The log, once every process that writes to it has gone."""
    return [json.loads(line) for line in process.communicate(timeout=60)[1].splitlines()]


def client_of(db, url):
    with open_book(db) as book:
        token = book.users.add("admin-1", role="admin").token
    return httpx.Client(
        base_url=url, headers={"Authorization": f"Bearer {token}"}, timeout=60, trust_env=False
    )


def test_serve_makes_a_book_logs_no_secret_and_finishes_a_request_before_it_stops(file_db):
    with running(file_db, "serve", "--port", "0") as (process, started):
        address = urlsplit(started["url"])
        assert address.hostname == "127.0.0.1"
        assert Path(file_db).exists()
        with client_of(file_db, started["url"]) as client:
            authorization = client.headers["Authorization"]
            ok(client.get("/api/me", headers={"Cookie": "session=a-secret"}))
            client.get("/sign-in/demo?key=a-secret"), client.get("/a-secret")
            pieces = (b" " * 2**20 for _ in range(9))
            assert client.post("/api/entities", content=pieces).status_code == 413

        body = b'{"id": "bank", "name": "Northbank", "kind": "bank"}'
        with socket.create_connection((address.hostname, address.port), timeout=60) as connection:
            connection.sendall(
                f"POST /api/entities HTTP/1.1\r\nHost: x\r\nAuthorization: {authorization}\r\n"
                f"Expect: 100-continue\r\nContent-Length: {len(body)}\r\n\r\n".encode()
            )
            assert b" 100 " in connection.recv(1000)
            process.send_signal(signal.SIGTERM)
            wait_until_closed(address)
            connection.sendall(body)
            assert b" 201 " in connection.recv(1000)

        log = stopped(process)
    assert process.returncode == 0
    assert {"started", "sweep", "request", "stopped"} <= {line["message"] for line in log}
    assert "a-secret" not in str(log)
    assert authorization.split()[1] not in str(log)


def wait_until_closed(address):
    for _ in range(600):
        try:
            socket.create_connection((address.hostname, address.port)).close()
        except ConnectionError:
            return
        sleep(0.05)
    pytest.fail("It still takes connections.")


def test_workers_add_up_their_requests_and_none_outlives_a_killed_parent(file_db, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(Path(file_db).parent))  # a killed parent tidies nothing
    arguments = ("serve", "--port", "0", "--workers", "2", "--no-scheduler")
    with running(file_db, *arguments) as (process, started):
        with client_of(file_db, started["url"]) as client:
            client.headers["Connection"] = "close"  # so that either worker may take the next
            for _ in range(40):
                ok(client.get("/api/me"))
            found = metrics(client)
            assert found["ratingbook_http_requests_total", "GET", "/api/me", "200"] == 40
            assert found["ratingbook_last_sweep_age_seconds",] == float("inf")
        process.kill()
        stopped(process)
        wait_until_closed(urlsplit(started["url"]))


def test_the_scheduler_alone_sweeps_as_it_starts_and_stops_on_ctrl_c(file_db):
    with open_book(file_db) as book:
        rated(book, on=datetime.now(UTC).date() - timedelta(days=400))
    with running(file_db, "scheduler") as (process, _):
        swept = json.loads(process.stderr.readline())
        process.send_signal(signal.SIGINT)
        stopped(process)
    assert (swept["message"], swept["flagged"], process.returncode) == ("sweep", 1, 0)


def test_a_taken_port_is_a_clear_error_and_makes_no_book(file_db, capsys):
    with socket.create_server(("127.0.0.1", 0)) as holder:
        port = holder.getsockname()[1]
        assert main(["serve", "--port", str(port), "--db", file_db]) == 1
    assert f"port {port}: it is taken" in capsys.readouterr().err
    assert not Path(file_db).exists()
