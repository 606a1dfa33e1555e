"""The demo is made whole or not at all, and only where there is no book."""

import json
import shlex
import signal
import subprocess
import sys
from pathlib import Path

import httpx
import pytest

from ratingbook.domain.errors import Refusal, Unavailable
from ratingbook.interfaces import open_book
from ratingbook.interfaces.demo import governance, make_demo, states
from tests.cli.terminal import Terminal


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def files(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def test_a_failure_leaves_nothing_and_the_next_attempt_succeeds(db, clock, tmp_path):
    def interruption(agency):
        yield 1000
        raise KeyboardInterrupt

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(states, "SCENARIOS", [interruption])
        with pytest.raises(KeyboardInterrupt):
            make_demo(db, clock=clock)
    assert not files(tmp_path)
    make_demo(db, clock=clock)
    with open_book(db, clock=clock) as book:
        assert book.sessions.is_demo()
        assert book.record.verify().ok


def test_even_an_empty_book_is_refused(book, db):
    with pytest.raises(Refusal, match="left as it is"):
        make_demo(db)
    assert book.record.checkpoint().events == 0


@pytest.mark.parametrize("line", ["demo", "demo --serve --port 0"])
def test_a_real_book_is_neither_changed_nor_opened_up_whatever_its_names(line, clock, tmp_path):
    with open_book("demo.db", actor="admin-1") as book:
        book.agency.rename(governance.AGENCY)
        book.users.add("admin-1", role="admin")
    before = files(tmp_path)
    result = Terminal(None, clock).run(line)
    assert (result.status, result.out) == (1, "")
    assert "demo.db exists" in result.err
    assert files(tmp_path) == before


@pytest.mark.parametrize(
    ("name", "text"), [("demo.db", ""), ("demo.db", "x" * 200), ("demo.db-wal", "x")]
)
def test_a_file_in_the_way_is_left_as_it_is(name, text, clock, tmp_path):
    Path(name).write_text(text)
    result = Terminal(None, clock).run("demo")
    assert result.status == 1
    assert name in result.err
    assert files(tmp_path) == {name: text.encode()}


def test_a_missing_folder_is_named(tmp_path):
    with pytest.raises(Unavailable, match="folder exists"):
        make_demo(tmp_path / "nowhere" / "demo.db")


def test_what_it_says_to_try_works_and_a_second_run_keeps_the_book(clock, monkeypatch):
    terminal = Terminal(None, clock)
    suggested = terminal.text("demo --db 'my demo.db'").split("Try:\n")[1].split("\n\n")[0]
    assert len(suggested.splitlines()) == 5
    for line in suggested.splitlines():
        assert terminal.text("", *shlex.split(line, comments=True)[1:])
    monkeypatch.setenv("RATINGBOOK_DB", "my demo.db")
    terminal.text("affirm clockwork --rationale 'At last.'")
    again = terminal.json("demo")
    assert (again["db"], again["created"]) == ("my demo.db", False)
    with open_book(clock=clock) as book:
        assert book.users.authenticate(again["token"]).user == "admin-1"
        assert book.ratings.get("clockwork").last_action_on == book.today()


def test_what_it_says_to_try_can_be_pasted_where_it_is_not_on_the_path(clock, monkeypatch):
    program = Path(".venv/bin/ratingbook")  # as `run.py` leaves it
    program.parent.mkdir(parents=True)
    program.touch(0o755)
    monkeypatch.setattr("sysconfig.get_path", lambda _: str(program.parent.resolve()))
    monkeypatch.setenv("PATH", "")
    assert f"  {program} --db demo.db due" in Terminal(None, clock).text("demo")
    monkeypatch.setenv("PATH", str(program.parent.resolve()))
    assert "  ratingbook --db demo.db due" in Terminal(None, clock).text("demo")


def test_served_its_token_and_its_link_both_let_you_in_and_no_log_buries_them(capfd):
    command = [sys.executable, "-m", "ratingbook.interfaces.cli", "demo", "--serve", "--port", "0"]
    with subprocess.Popen([*command, "--json"], stdout=subprocess.PIPE) as server:
        try:
            told = json.loads(server.stdout.readline())
            with httpx.Client(base_url=told["url"], trust_env=False, timeout=60) as client:
                due = client.get("/api/due", headers={"Authorization": f"Bearer {told['token']}"})
                assert due.json()["items"]
                assert "Clockwork Leasing" in client.get(told["link"], follow_redirects=True).text
        finally:
            server.send_signal(signal.SIGINT)
    assert (server.returncode, told["db"], told["created"]) == (0, "demo.db", True)
    assert capfd.readouterr().err == ""
