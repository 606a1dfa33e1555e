"""A PostgreSQL server and a PgBouncer of a test's own, on loopback, to misconfigure and crash."""

import os
import shutil
import signal
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

from tests.durability.processes import PATIENCE
from tests.notifications.receivers import free_port


class Server:
    """A process that speaks PostgreSQL's protocol. Neither program will run as root."""

    def __init__(self, home, port, command, stop_signal):
        self.home, self.port, self._command, self._stop_signal = home, port, command, stop_signal

    def url(self, database="postgres"):
        return f"postgresql://postgres@127.0.0.1:{self.port}/{database}"

    def start(self):
        self._process = subprocess.Popen(self._command, **_unprivileged(self.home))
        ready = [_program("pg_isready"), "-q", "-h", "127.0.0.1", "-p", str(self.port)]
        deadline = time.monotonic() + PATIENCE
        while subprocess.run([*ready, "-U", "postgres"]).returncode:
            assert self._process.poll() is None
            assert time.monotonic() < deadline
            time.sleep(0.05)

    def crash(self):
        """It stops at once, and saves nothing."""
        self._process.send_signal(self._stop_signal)
        self._process.wait()


@contextmanager
def postgres(*settings, disk=None):
    """With a `disk`, the tables are on it. The log is not: PostgreSQL halts if that cannot grow."""
    with _home() as home:
        data, port = ["-D", (disk or home) / "data"], free_port()
        options = ["-A", "trust", "-U", "postgres", "-E", "UTF8", "--no-locale", "--no-sync"]
        initdb = [_program("initdb"), *data, *options, "-X", home / "log"]
        subprocess.run(initdb, check=True, **_unprivileged(home))
        address = ["-k", home, "-h", "127.0.0.1", "-p", str(port)]
        command = [_program("postgres"), *data, *address, *(f"--{each}" for each in settings)]
        with _running(Server(home, port, command, signal.SIGQUIT)) as server:
            yield server


@contextmanager
def pgbouncer(server):
    """In transaction mode, and handing out its server connections in rotation."""
    if not (program := shutil.which("pgbouncer") or shutil.which("/usr/sbin/pgbouncer")):
        pytest.skip("PgBouncer is not installed.")
    with _home() as home:
        port = free_port()
        (home / "pgbouncer.ini").write_text(
            f"[databases]\n* = host=127.0.0.1 port={server.port} user=postgres\n"
            f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\n"
            "auth_type = any\npool_mode = transaction\ndefault_pool_size = 4\n"
            "server_round_robin = 1\n"
        )
        with _running(
            Server(home, port, [program, "-q", "pgbouncer.ini"], signal.SIGKILL)
        ) as pooler:
            yield pooler


@contextmanager
def _running(server):
    try:
        server.start()
        yield server
    finally:
        server.crash()


@contextmanager
def _home():
    _program("postgres")
    with TemporaryDirectory(prefix="ratingbook-server-") as home:
        if os.geteuid() == 0:
            shutil.chown(home, "postgres")
        yield Path(home)


def _unprivileged(home):
    user = "postgres" if os.geteuid() == 0 else None
    return {"user": user, "cwd": home, "stdout": subprocess.DEVNULL}


def _program(name):
    if shutil.which("pg_config"):
        folder = subprocess.check_output(["pg_config", "--bindir"], text=True).strip()
        if (program := Path(folder, name)).exists():
            return program
    pytest.skip("PostgreSQL's server is not installed.")
