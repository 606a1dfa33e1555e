"""A program written against a release keeps working in every later one."""

import re
from pathlib import Path

import pytest

from ratingbook import interfaces
from tests.promises import surface

DOCS = Path(__file__).parents[2] / "docs"


@pytest.fixture(scope="module")
def now():
    return surface.current()


def test_nothing_that_was_released_is_lost(now):
    assert [*surface.breaks(surface.recorded(), now)] == []


def test_every_addition_is_on_record(now):
    assert now == surface.recorded(), "Record it with: python -m tests.promises.surface"


@pytest.mark.parametrize(
    ("later", "found"),
    [
        ({}, ["f is gone"]),
        ({"f": {"a!"}}, ["f lost b"]),
        ({"f": {"a!", "b!"}}, ["f now needs b"]),
        ({"f": {"a!", "b", "c!"}}, ["f now needs c"]),
        ({"f": {"a", "b", "c"}, "g": {"d!"}}, []),
    ],
)
def test_a_loss_or_a_new_demand_is_a_break_and_an_addition_is_not(later, found):
    assert [*surface.breaks({"f": {"a!", "b"}}, later)] == found


def test_the_manual_lists_the_whole_python_api(file_db):
    book = interfaces.open_book(file_db)
    manual = (DOCS / "python-api.md").read_text("utf-8")
    listed = set(re.findall(r"`(\w+)[`(]", manual))
    for part, row in re.findall(r"(?m)^\| `(book[\w.]*)` \|(.*)", manual):
        listed |= {f"{part}.{name}" for name in re.findall(r"`(\w+)[`(]", row)}

    assert {*interfaces.__all__, *dict(surface.methods(book))} - listed == set()


def test_the_manual_gives_every_rule_outside_the_calculators():
    manual = "".join(page.read_text("utf-8") for page in DOCS.glob("*.md"))
    names = surface.rules(outside="methodologies")

    assert len(names) > 30
    assert [name for name in sorted(names) if f"`{name}`" not in manual] == []
