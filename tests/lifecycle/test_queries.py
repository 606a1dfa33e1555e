import pytest

from ratingbook.domain.errors import InvalidInput, NotFound
from ratingbook.interfaces import open_book
from tests.clock import day
from tests.given import WHY, actions, due, entity, rated, rated_issue


def pages(query, limit, **arguments):
    page = query(limit=limit, **arguments)
    yield page.items
    while page.next:
        page = query(limit=limit, cursor=page.next, **arguments)
        yield page.items


def test_reading_a_missing_book_says_so_and_creates_nothing(db, tmp_path):
    with open_book(db) as book:
        for attempt in (
            book.ratings.list,
            book.deadlines.sweep,
            lambda: book.actions.affirm("x", **WHY),
        ):
            with pytest.raises(NotFound, match="There is no book"):
                attempt()
        assert not book.exists()
    assert [*tmp_path.iterdir()] == []


def test_a_rating_does_not_exist_before_its_first_action(book):
    rated(book, on=day(-10))

    assert book.ratings.count(as_of=day(-10)) == 1
    assert book.ratings.list(as_of=day(-11)).items == []
    with pytest.raises(NotFound, match="did not exist"):
        book.ratings.get("bank", as_of=day(-11))


def test_the_two_times_combine(book, clock):
    rated(book, on=day(-10))
    before = clock()
    clock.set(day(5))
    book.actions.revise("bank", "B(RU)", on=day(-2), **WHY)

    def grade(**times):
        [listed] = book.ratings.list(**times).items
        assert listed == book.ratings.get("bank", **times)
        return listed.grade

    assert grade(as_of=day(-1)) == "B(RU)"
    assert grade(as_of=day(-1), known_at=before) == "A(RU)"
    assert grade(known_at=day(4)) == "A(RU)"
    assert grade(known_at=day(5)) == "B(RU)"  # a date is the end of that day
    assert grade(known_at="2026-06-20T12:00:01 03:00") == "B(RU)"  # a + lost in a URL
    assert due(book, known_at=before) == [("bank", str(day(355)), False)]
    assert (
        actions(book, "bank", known_at=before) == actions(book, "bank", as_of=day(-3)) == ["assign"]
    )
    with pytest.raises(NotFound):
        book.ratings.get("bank", as_of=day(0), known_at=day(-1))


def test_due_looks_thirty_days_ahead_by_default(book):
    rated(book, on=day(-335))
    rated(book, "later", on=day(-334))

    assert [item.subject for item in book.deadlines.due().items] == ["bank"]
    assert len(book.deadlines.due(within=31).items) == 2
    assert book.deadlines.due(within=29).items == []


def test_pages_join_up_to_the_whole_list(book):
    for number in range(5):
        rated(book, f"e{number}", on=day(-365 + number // 3))
        book.actions.watch(f"e{number}", "negative", decision_by=day(0), on=day(-40), **WHY)
    book.actions.affirm("e1", **WHY)
    book.methodologies.propose("acra-issue", "2", reason="x", material=True, on=day(-1))

    for query, arguments, total in [
        (book.ratings.list, {}, 5),
        (book.subjects.list, {}, 5),
        (book.deadlines.due, {"as_of": day(-1)}, 12),
        (book.ratings.history, {"rating": "e1"}, 3),
    ]:
        whole = query(**arguments).items
        assert len(whole) == total
        for limit in (1, 3):
            assert [item for page in pages(query, limit, **arguments) for item in page] == whole
        with pytest.raises(InvalidInput, match="cursor"):
            query(cursor="nonsense", **arguments)


def test_filters_narrow_the_book_and_what_is_due(book):
    rated(book.acting_as("analyst-1"), estimate=True, on=day(-400))
    rated_issue(book, grade="B(RU)", expected=True, on=day(-170))
    book.actions.assign(entity(book, "state", "sovereign"), "BBB", scale="raex", **WHY)
    book.actions.watch("state", "positive", decision_by=day(30), **WHY)

    def subjects(**only):
        return [rating.subject for rating in book.ratings.list(**only).items]

    assert subjects(estimate=True) == subjects(subject="bank") == ["bank"]
    assert subjects(status="expected") == subjects(grade="b (ru)") == ["bond"]
    assert subjects(scale="raex") == subjects(on_watch=True) == ["state"]
    assert subjects(on_watch=False) == ["bank", "bond"]
    assert subjects(subject="nobody") == []
    late = [("bank", str(day(-35)), True)]
    assert (
        due(book, overdue=True)
        == due(book, analyst="analyst-1")
        == due(book, subject="bank")
        == late
    )
    counts = {kind: count for kind, count in book.deadlines.count().items() if count}
    assert counts == {"review": 1, "expiry": 1, "watch": 1}
    with pytest.raises(InvalidInput, match="Did you mean status"):
        book.ratings.list(stauts="active")
