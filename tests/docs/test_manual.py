"""The manual's links lead somewhere, and its Python runs."""

import hashlib
import re
import sqlite3
from contextlib import closing
from pathlib import Path
from typing import get_args

import pytest

from ratingbook.application.importing.findings import FindingKind
from ratingbook.interfaces import open_book
from tests.given import rated

ROOT = Path(__file__).parents[2]
README = ROOT / "README.md"
PAGES = sorted((ROOT / "docs").rglob("*.md"))


def text(page):
    return (ROOT / page).read_text("utf-8")


def python_in(page):
    return "\n".join(re.findall(r"(?ms)^```python\n(.*?)^```", text(page)))


def links(page):
    for target in re.findall(r"\]\((?!https?:)([^)]+)\)", text(page)):
        path, _, anchor = target.partition("#")
        yield (page.parent / path).resolve() if path else page, anchor


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", text(page))
    return {re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings}


def test_every_link_leads_to_a_page_and_a_heading_that_exist():
    broken = [
        (page.name, target.name, anchor)
        for page in [*ROOT.glob("*.md"), *PAGES]
        for target, anchor in links(page)
        if not target.exists() or (anchor and anchor not in anchors(target))
    ]
    assert broken == []


def test_every_page_is_reached_from_the_readme():
    indexes = [README, ROOT / "docs/methodologies/README.md"]
    assert set(PAGES) - {target for index in indexes for target, _ in links(index)} == set()


@pytest.mark.parametrize("page", ["README.md", "docs/python-api.md"])
def test_the_script_runs_in_an_empty_folder(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    script = {}
    exec(python_in(page), script)

    with script["book"] as book:
        assert book.ratings.get("northbank").status == "active"


def test_the_chain_can_be_checked_as_the_manual_says(file_db):
    with open_book(file_db) as book:
        rated(book)
        expected = book.record.checkpoint().digest
    names = {"hashlib": hashlib, "digest": bytes(32)}
    with closing(sqlite3.connect(file_db)) as connection:
        connection.row_factory = sqlite3.Row
        for row in connection.execute("SELECT * FROM events ORDER BY id"):
            names |= dict(row) | {"digest": names["digest"]}
            exec(python_in("docs/record.md"), names)

    assert names["digest"].hex() == expected


def test_every_kind_of_finding_is_explained():
    manual = text("docs/importing.md")
    assert [kind for kind in get_args(FindingKind) if f"`{kind}`" not in manual] == []
