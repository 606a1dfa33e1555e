"""The daily signed checkpoint, and an auditor who has only the public key."""

import json
import stat
from base64 import b64decode
from pathlib import Path

import pytest
from cryptography.hazmat.primitives.serialization import load_pem_public_key

from ratingbook.domain.errors import InvalidInput, NotFound
from ratingbook.interfaces import Settings, open_book
from tests.cli.terminal import Terminal
from tests.clock import day
from tests.databases import tamper
from tests.given import WHY, rated
from tests.notifications.receivers import mail_server

on_sqlite = pytest.mark.parametrize("db", ["sqlite"], indirect=True)


@pytest.fixture
def key(book, tmp_path):
    rated(book)
    return book.checkpoints.create_key(tmp_path / "checkpoint.key")


@pytest.fixture
def folder(tmp_path):
    (made := tmp_path / "checkpoints").mkdir()
    return made


@pytest.fixture
def deliver(db, clock, key, folder):
    def once(settings=Settings, **more):
        given = {"checkpoint_key": key.private_key, "checkpoint_folder": folder} | more
        with open_book(db, clock=clock, settings=settings(**given)) as process:
            return process.notifications.deliver()

    return once


def test_each_destination_gets_one_a_day(book, clock, key, folder, deliver, receiver):
    with mail_server() as inbox:
        to = {"checkpoint_url": receiver.url, "checkpoint_email": "auditor@audit.example"}
        sent = [deliver(inbox.settings, **to).checkpoints for _ in range(2)]
        clock.advance(days=1)
        assert [*sent, deliver(inbox.settings, **to).checkpoints] == [3, 0, 3]

    assert inbox.envelopes == [["auditor@audit.example"]] * 2
    (attachment,) = inbox.mails[0].iter_attachments()
    (folder / "mailed.json").write_bytes(attachment.get_content())
    (folder / "posted.json").write_bytes((request := receiver.requests[0]).body)
    found = book.checkpoints.verify(folder, public_key=key.public_key)
    assert (found.ok, found.checkpoints, found.events_signed) == (True, 4, found.events)

    public = load_pem_public_key(Path(key.public_key).read_bytes())
    signed, headers = json.loads(request.body), request.headers
    statement = "ratingbook checkpoint\n{checkpoint}\n{signed_at}\n".format(**signed)
    public.verify(b64decode(signed["signature"]), statement.encode())
    content = f"{headers['webhook-id']}.{headers['webhook-timestamp']}.".encode() + request.body
    public.verify(b64decode(headers["webhook-signature"].removeprefix("v1a,")), content)


@on_sqlite
def test_the_audit_tells_what_no_checkpoint_covers(book, clock, key, folder, deliver):
    deliver()
    clock.advance(days=2)
    deliver()
    book.actions.affirm("bank", **WHY)

    found = book.checkpoints.verify(folder, public_key=key.public_key)

    assert (found.ok, found.events - found.events_signed, found.days_missing) == (True, 1, [day(1)])


@on_sqlite
def test_a_rewritten_book_fails_though_it_is_consistent(clock, key, folder, deliver, tmp_path):
    deliver()
    with open_book(tmp_path / "forged.db", clock=clock) as forged:
        rated(forged, grade="AAA(RU)")
        assert forged.record.verify().ok
        assert "rewritten" in forged.checkpoints.verify(folder, public_key=key.public_key).problem


@on_sqlite
@pytest.mark.parametrize("change", ["another key", "another time", "not JSON"])
def test_a_file_that_the_key_did_not_sign_fails_the_audit(book, key, folder, deliver, change):
    deliver()
    (file,), public_key = folder.iterdir(), key.public_key
    if change == "another key":
        public_key = book.checkpoints.create_key(folder.parent / "other.key").public_key
    else:
        file.write_text(file.read_text().replace(*("2026", "2025") if "time" in change else "{["))

    found = book.checkpoints.verify(folder, public_key=public_key)

    assert (found.ok, found.problem.partition(" ")[0]) == (False, file.name)


@on_sqlite
def test_nothing_is_proved_by_an_empty_folder_or_the_wrong_kind_of_key(book, key, folder):
    with pytest.raises(NotFound, match="no signed checkpoint"):
        book.checkpoints.verify(folder, public_key=key.public_key)
    with pytest.raises(InvalidInput, match="not an Ed25519 public key"):
        book.checkpoints.verify(folder, public_key=key.private_key)


@on_sqlite
def test_a_failure_is_reported_and_tried_again(clock, folder, deliver):
    folder.rmdir()
    (failure,) = deliver().failures
    assert (failure.channel, failure.name) == ("checkpoint", "folder")
    folder.mkdir()
    assert deliver().checkpoints == 0
    clock.set(failure.retry_at)
    assert deliver().checkpoints == 1


@on_sqlite
def test_a_broken_chain_is_not_signed(db, folder, deliver):
    tamper(db, "UPDATE events SET topic = 'other' WHERE id = 2")
    assert "Event 2" in deliver().failures[0].error
    assert list(folder.iterdir()) == []


@on_sqlite
def test_the_commands_make_a_key_sign_and_audit(book, db, clock, folder, monkeypatch):
    rated(book)
    cli, file = Terminal(db, clock), folder.parent / "new.key"
    cli.text("signed-checkpoint new-key", file)
    assert stat.S_IMODE(file.stat().st_mode) == 0o600
    with pytest.raises(InvalidInput, match="never overwritten"):
        book.checkpoints.create_key(file)

    monkeypatch.setenv("RATINGBOOK_CHECKPOINT_KEY", str(file))
    (folder / "year-end.json").write_text(cli.text("signed-checkpoint sign"))
    monkeypatch.delenv("RATINGBOOK_CHECKPOINT_KEY")
    said = cli.text("signed-checkpoint verify", folder, "--public-key", f"{file}.pub")
    assert "agrees with 1 signed checkpoint" in said
