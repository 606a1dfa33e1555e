from tests.clock import day
from tests.given import WHY, actions, due, entity, rated, rated_issue


def swept(book):
    result = book.deadlines.sweep()
    return result.expired, result.flagged


def test_a_deadline_is_flagged_the_day_after_it_and_only_once(book, clock):
    rated(book)
    clock.set(day(365))
    assert swept(book) == (0, 0)

    clock.set(day(366))
    assert swept(book) == (0, 1)
    assert swept(book) == (0, 0)
    clock.set(day(400))
    assert swept(book) == (0, 0)
    assert [item.flagged_on for item in book.deadlines.due().items] == [day(366)]
    assert actions(book, "bank") == ["assign"]


def test_one_sweep_catches_up_after_a_month_and_changes_nothing_that_is_due(book, clock):
    rated(book, on=day(-350))
    rated_issue(book, expected=True, on=day(-170))
    rated(book, "watched", on=day(-20))
    book.actions.watch("watched", "negative", decision_by=day(20), on=day(-20), **WHY)
    book.methodologies.propose("acra-ifi", "2", reason="New evidence.", material=True)
    assert swept(book) == (0, 0)
    clock.set(day(31))
    before = due(book)

    assert swept(book) == (1, 3)

    assert due(book) == before
    assert all(item.flagged_on == day(31) for item in book.deadlines.due(overdue=True).items)
    assert book.ratings.history("bond").items[-1].on == day(11)


def test_what_is_entered_already_overdue_is_flagged_by_the_same_days_next_sweep(book):
    entity(book, "first")
    assert swept(book) == (0, 0)

    rated(book, on=day(-800))
    assert swept(book) == (0, 1)
    book.actions.affirm("bank", on=day(-400), **WHY)  # a new deadline, overdue too
    assert swept(book) == (0, 1)


def test_a_rebuild_does_not_make_the_sweep_flag_again(book):
    rated(book, on=day(-800))
    swept(book)

    book.record.rebuild()

    assert swept(book) == (0, 0)
    assert book.deadlines.last_sweep() is not None


def test_the_sweep_does_not_make_an_analysts_view_stale(book, clock):
    seen = rated_issue(book, issuer=entity(book), expected=True)
    clock.set(day(181))
    swept(book)

    assert (
        book.actions.affirm("bond", on=day(180), expected_version=seen.version, **WHY).version > 1
    )
