"""Small disks that really fill, and a PostgreSQL server of our own that lives on one."""

import errno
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


@contextmanager
def small_disk(megabytes):
    with TemporaryDirectory(prefix="ratingbook-disk-") as folder:
        mount = ["mount", "-t", "tmpfs", "-o", f"size={megabytes}m", "tmpfs", folder]
        if os.geteuid() != 0 or subprocess.run(mount, capture_output=True).returncode:
            pytest.skip("Mounting a small tmpfs needs root on Linux.")
        try:
            yield Path(folder)
        finally:
            subprocess.run(["umount", "--lazy", folder], check=True)


@contextmanager
def filled(disk, *, but_bytes):
    ballast = disk / "ballast"
    with ballast.open("wb", buffering=0) as file:
        try:
            while True:
                file.write(bytes(2**20))
        except OSError as error:
            if error.errno != errno.ENOSPC:
                raise
        file.truncate(file.tell() - but_bytes)
    try:
        yield
    finally:
        ballast.unlink()


@contextmanager
def postgres_on(disk):
    """Yields its URL. Its write-ahead log is elsewhere: PostgreSQL halts if that cannot grow."""
    if not shutil.which("pg_config"):
        pytest.skip("PostgreSQL's server is not installed.")
    programs = Path(subprocess.check_output(["pg_config", "--bindir"], text=True).strip())
    with TemporaryDirectory(prefix="ratingbook-postgres-") as home:
        shutil.chown(home, "postgres")
        as_postgres = {"user": "postgres", "cwd": home, "stdout": subprocess.DEVNULL}
        data = ["-D", disk / "data"]
        options = ["-A", "trust", "-E", "UTF8", "--no-locale", "--no-sync", "-X", f"{home}/log"]
        subprocess.run([programs / "initdb", *data, *options], check=True, **as_postgres)
        on_its_own_socket = ["-k", home, "-h", ""]
        with subprocess.Popen(
            [programs / "postgres", *data, *on_its_own_socket], **as_postgres
        ) as server:
            try:
                deadline = time.monotonic() + PATIENCE
                while subprocess.run([programs / "pg_isready", "-q", "-h", home]).returncode:
                    assert server.poll() is None
                    assert time.monotonic() < deadline
                    time.sleep(0.05)
                yield f"postgresql://postgres@/postgres?host={home}"
            finally:
                server.send_signal(signal.SIGINT)
