import pytest

from ratingbook.interfaces import InvalidInput
from tests.clock import day
from tests.given import WHY, bond, due, rated, refused

REASON = {"reason": "As found."}


def notices(book, methodology):
    return {each.id: each for each in book.methodologies.get(methodology).notices}


def test_a_confidential_comment_is_in_no_public_notice_and_not_in_the_feed(book):
    changes = book.methodologies
    changes.propose("raex-corporate", "2", material=True, on=day(-60), **REASON)
    changes.comment("raex-corporate", "2", author="Open Fund", text="We agree.")
    changes.comment("raex-corporate", "2", author="Shy Fund", text="Secret.", confidential=True)
    changes.adopt("raex-corporate", "2")

    found = notices(book, "raex-corporate")
    assert [each.author for each in found["4-public"].comments] == ["Open Fund"]
    assert [each.confidential for each in found["4-regulator"].comments] == [False, True]
    assert "Secret" not in book.notifications.feed().model_dump_json()


def test_a_proposals_notice_carries_its_impact_on_the_public_ratings_as_it_was(book):
    rated(book, sca="a")
    bond(book)
    bond(book, "private", estimate=True)

    book.methodologies.propose("acra-issue", "2", material=True, **REASON)
    bond(book, "later")

    impact = notices(book, "acra-issue")["1-public"].impact
    assert (impact.examined, impact.outcomes) == (1, {"unchanged": 1})


def test_a_proposed_methodology_rates_nothing_until_it_is_consulted_on_and_adopted(book, clock):
    new = book.methodologies.register("house", title="House rules", proposed=True, **REASON)
    assert (new.version, new.review_due) == (None, None)
    assert [each.recipient for each in new.notices] == ["public", "regulator"]
    rated(book)
    with refused(book, "methodology-not-in-force"):
        book.actions.affirm("bank", methodology="house", **WHY)

    with refused(book, "consultation"):
        book.methodologies.propose("house", "2", material=False, **REASON)
    clock.set("2026-07-15")
    with refused(book, "consultation"):
        book.methodologies.adopt("house", "1")
    clock.set("2026-07-16")
    book.methodologies.adopt("house", "1")

    assert book.actions.affirm("bank", methodology="house", **WHY).methodology_version == "1"
    assert str(book.methodologies.get("house").review_due) == "2027-07-16"
    assert len(notices(book, "house")) == 4
    assert book.methodologies.get("house", as_of="2026-07-15").version is None


def test_a_proposed_methodology_needs_its_reason(book):
    with pytest.raises(InvalidInput, match="go together"):
        book.methodologies.register("house", title="House rules", proposed=True)


def test_an_error_gives_each_affected_live_rating_an_item_until_its_next_decision(book):
    rated(book, on=day(-9))
    for id in ("bond", "repaid", "spared"):
        bond(book, id, on=day(-9))
    book.actions.withdraw("repaid", "repaid", on=day(-5), **WHY)

    book.methodologies.report_error("acra-issue", ratings=["bond", "repaid"], on=day(-2), **REASON)

    assert due(book, "error", as_of=day(28)) == [("bond", str(day(28)), False)]
    assert due(book, "error", as_of=day(29)) == [("bond", str(day(28)), True)]
    assert due(book, "dependency") == []
    book.actions.watch("bond", "negative", decision_by=day(30), **WHY)
    assert len(due(book, "error")) == 1
    book.actions.affirm("bond", **WHY)
    assert due(book, "error") == []
    assert [each.outcome for each in book.reports.timeliness(kind="error")] == ["met"]


def test_the_regulator_is_told_of_a_correction_even_if_it_is_not_material(book):
    changes, fix = book.methodologies, {"material": False, "corrects_error": True, **REASON}
    with refused(book, "error-reported"):
        changes.propose("acra-ifi", "2", **fix)
    changes.report_error("acra-ifi", **REASON)
    changes.propose("acra-ifi", "2", **fix)
    assert notices(book, "acra-ifi") == {}

    changes.adopt("acra-ifi", "2")

    assert [*notices(book, "acra-ifi")] == ["3-regulator"]


def test_a_methodologys_late_events_stand_among_the_late_entries_in_order(book):
    rated(book, on=day(-1))
    book.methodologies.review("acra-ifi", on=day(-204), **REASON)
    book.methodologies.review("acra-ifi", **REASON)
    rated(book, "other", on=day(-2))

    report = book.reports.late_entries()

    late = [(each.subject or each.methodology, each.action, each.days_after) for each in report]
    assert late == [("bank", "assign", 1), ("acra-ifi", "reviewed", 204), ("other", "assign", 2)]
    first = report.page(limit=2)
    assert first.items + report.page(cursor=first.next).items == [*report]
