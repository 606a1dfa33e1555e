import csv
import io

import pytest

from ratingbook.infrastructure.files.histories import open_history
from tests.clock import day
from tests.given import WHY, rated, rated_issue


@pytest.fixture
def many(plain):
    """103 overdue ratings: a bank, and its bonds."""
    rated(plain, on=day(-400))
    ids = [f"bond-{number:03}" for number in range(102)]
    for id in ids:
        plain.subjects.register_issue(id, name=id.upper(), issuer="bank")
    item = {"action": "assign", "grade": "A(RU)", "on": day(-390), **WHY}
    plain.actions.batch([item | {"subject": id} for id in ids])


def names(screen):
    return screen.all("//tbody//td[contains(@class, 'name')]/a")


def downloaded(reader, screen):
    saved = reader.client.get(screen.all("//a[.='CSV']/@href")[0])
    return [*csv.DictReader(io.StringIO(saved.content.decode("utf-8-sig")))]


def test_every_list_counts_pages_both_ways_sorts_prints_whole_and_downloads(analyst, many):
    for address, column in [
        ("/?show=overdue", "Subject"),
        ("/ratings", "Subject"),
        ("/subjects", "Name"),
        ("/reports/actions", "Name"),
    ]:
        first = analyst.open(address)
        last = first.follow("Last page")
        middle = last.follow("Previous page")
        assert middle.all("//*[@id='count']")[0].startswith("51 to 100 of 103 "), address
        assert "The rest is not in this print" in middle.text
        whole = first.follow("Show all, to print")
        assert names(first) + names(middle) + names(last) == names(whole)
        assert len({*names(whole)}) == len(downloaded(analyst, middle)) == 103
        assert "not in this print" not in whole.text
        up = middle.follow(column)
        assert names(up.follow(column))[0] == names(up.follow("Last page"))[-1] != names(up)[0]


def test_what_is_overdue_is_searched_and_grouped_by_issuer(analyst, plain, many):
    rated(plain, "other", on=day(-370))
    grouped = analyst.open("/?show=overdue&group=1")
    assert [text.partition(",")[0] for text in grouped.all("//summary")] == [
        "Invented bank 103 items",
        "Invented other 1 item",
    ]
    found = analyst.open("/?search=007+invented")
    assert names(found) == ["BOND-007"]
    assert found.all("//nav[@class='tiles']//span")[:2] == ["1", "1"]
    assert [row["issuer_name"] for row in downloaded(analyst, found)] == ["Invented bank"]


def test_a_watch_with_no_date_is_counted_and_listed(analyst, plain, tmp_path):
    (file := tmp_path / "history.csv").write_text(
        f"subject,date,grade,watch\nImported bank,{day(-20)},A(RU),negative\n"
    )
    plain.imports.load(open_history(file))
    plain.actions.watch(rated(plain).id, "negative", decision_by=day(60), **WHY)
    listed = analyst.open("/").follow("2 On watch")
    assert names(listed) == ["Invented bank", "Imported bank"]
    assert [row["due_on"] for row in downloaded(analyst, listed)] == [str(day(60)), ""]
    assert plain.ratings.count(on_watch=True) == 2


def test_a_cell_of_the_matrix_opens_its_ratings(analyst, plain):
    for id in ("one", "two", "three"):
        rated(plain, id, on=day(-500))
    plain.actions.default("three", on=day(-100), **WHY)
    matrix = analyst.open("/reports/transitions?years=1")
    assert names(matrix.follow("66.7%2")) == ["Invented one", "Invented two"]
    assert names(matrix.follow("33.3%1")) == ["Invented three"]


def test_an_issuer_is_picked_by_its_name_and_never_guessed(analyst, plain):
    for id, name in (("a", "North Bank, Inc."), ("b", "South Bank"), ("c", "South Bank")):
        plain.subjects.register_entity(id, name=name, kind="bank")
    form = analyst.open("/subjects/register-issue")
    typed = {"id": "notes", "name": "Notes"}
    partly = form.press("Register", typed, issuer="north")
    assert "Did you mean North Bank, Inc. (a)?" in partly.beside("issuer")
    twice = partly.press("Register", issuer="South Bank")
    assert twice.all("//datalist[@id='names-issuer']/option/@value") == [
        "South Bank (b)",
        "South Bank (c)",
    ]
    twice.press("Register", issuer="South Bank (c)", guarantor="north bank inc")
    notes = plain.subjects.get("notes")
    assert (notes.issuer, notes.guarantor) == ("c", "a")
    suggested = analyst.client.get("/suggestions.json?picks=entity&search=inc+north")
    assert suggested.json() == ["North Bank, Inc. (a)"]


def test_registering_a_name_that_exists_warns_first(analyst, plain):
    rated(plain)
    rated_issue(plain, "bond")
    typed = {"id": "second", "name": "INVENTED BANK.", "kind": "bank"}
    warned = analyst.open("/subjects/register-entity").press("Register", typed)
    assert warned.all("//*[@id='namesakes']//a") == ["Invented bank"]
    assert "already has an entity" in warned.press("Register").alert
    assert plain.subjects.count(issues=False) == 1
    warned = analyst.open("/subjects/register-entity").press("Register", typed)
    warned.press("Register", another=typed["name"])
    assert plain.subjects.count(issues=False) == 2


def test_the_public_list_starts_in_the_order_of_its_names(analyst, plain):
    for id, name in (("1", "Zinc works"), ("2", "alloy works"), ("3", "Brass works")):
        plain.subjects.register_entity(id, name=name, kind="nonfinancial")
        plain.actions.assign(id, "A(RU)", **WHY)
    names = analyst.open("/reports/public-ratings").all("//tbody/tr/td[1]")
    assert names == ["alloy works", "Brass works", "Zinc works"]
