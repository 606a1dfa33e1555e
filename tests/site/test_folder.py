"""The site is written whole or not at all, and replaces only its own files."""

import errno
from pathlib import Path

import pytest

from ratingbook.interfaces import InvalidInput, write_site
from tests.cli.terminal import Terminal
from tests.given import rated
from tests.site.reading import files


def test_a_second_run_removes_its_old_pages_and_keeps_the_owners_files(book, publish):
    rating = rated(book)
    site = publish()
    (site / ".git/refs").mkdir(parents=True)
    own = {"CNAME": b"ratings.example.org", "ratings/logo.svg": b"<svg/>"}
    for name, content in own.items():
        (site / name).write_bytes(content)
    book.record.correct("bank", rating.version, reason="It was never decided.")
    after = files(publish())
    assert "ratings/bank.acra-national.html" not in after
    assert own.items() <= after.items()
    assert (site / ".git/refs").is_dir()
    assert files(publish()) == after
    assert [*site.parent.iterdir()] == [site]


@pytest.mark.parametrize(("step", "calls"), [("open", 5), ("rename", 1), ("rename", 2)])
def test_a_failure_at_any_step_leaves_the_old_site(step, calls, book, publish, folder, monkeypatch):
    before, real, made = files(publish()), getattr(Path, step), []
    rated(book)

    def failing(path, *arguments, **options):
        made.append(path)
        if len(made) == calls:
            raise OSError(errno.ENOSPC, "No space left on device")
        return real(path, *arguments, **options)

    with monkeypatch.context() as patch:
        patch.setattr(Path, step, failing)
        with pytest.raises(InvalidInput, match="No space left"):
            publish()
    assert files(folder) == before
    assert [*folder.parent.iterdir()] == [folder]


def test_a_folder_in_other_use_is_refused(publish, folder):
    folder.mkdir()
    (folder / "thesis.txt").write_text("Years of work.")
    with pytest.raises(InvalidInput, match="holds no earlier site"):
        publish()
    assert files(folder) == {"thesis.txt": b"Years of work."}


def test_an_owners_file_is_never_overwritten(book, publish):
    site = publish()
    (site / "ratings").mkdir()
    (site / "ratings/bank.acra-national.html").write_text("Mine.")
    before = files(site)
    rated(book)
    with pytest.raises(InvalidInput, match="a file of your own"):
        publish()
    assert files(site) == before


def test_a_link_to_the_folder_stays_a_link(book, publish, tmp_path):
    (link := tmp_path / "link").symlink_to(publish())
    rated(book)
    write_site(book, link)
    assert link.is_symlink()
    assert "ratings/bank.acra-national.html" in files(link.resolve())


def test_the_command_says_what_it_wrote_or_why_not(book, db, clock, folder, monkeypatch):
    rated(book)
    terminal = Terminal(db, clock)
    assert "agency's name" in terminal.run("site", str(folder)).err
    assert "there is no folder" in terminal.run("site --agency A", str(folder / "a/b")).err
    written = terminal.json("site --agency A", str(folder))
    assert (written["ratings"], written["files"]) == (1, len(files(folder)) - 1)
    monkeypatch.chdir(folder)
    assert "you are in it" in terminal.run("site . --agency A").err
