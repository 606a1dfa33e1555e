from lxml import html

from ratingbook.interfaces.reports.page import rating_page
from tests.given import SUBORDINATED, WHY, bond, rated
from tests.reports.given import told

MARKUP = '<script>alert(1)</script><img src="x">'


def test_the_file_keeps_the_working_of_an_action_and_of_its_replacement(book):
    rated(book, on="2026-01-01")
    bond(book, on="2026-01-01")
    before = book.now()
    mended = {"grade": "A(RU)", "methodology": "acra-issue", "inputs": SUBORDINATED}
    book.record.correct(
        "bond", 1, reason="Wrong class.", replacement=mended | {"deviation": "Strong support."}
    )
    file = book.reports.rating_file("bond")
    assert told((each.item for each in file.entries), "action standing") == [
        "assign replaced",
        "correct in_force",
    ]
    assert file.checkpoint == book.record.checkpoint().checkpoint
    assert told(file.deadlines, "kind due_on outcome") == ["review 2027-01-01 open"]
    facts = {(part, number, field): value for part, number, _, _, field, value in file.table().rows}
    assert facts["working", 1, "inputs.instrument.class"] == "senior_unsecured"
    assert facts["working", 2, "inputs.instrument.class"] == "subordinated"
    assert facts["history", 2, "replacement.deviation"] == "Strong support."
    page = html.fromstring(rating_page(file))
    for entry in file.entries:
        text = page.get_element_by_id(f"event-{entry.item.event}").text_content()
        assert entry.item.rationale in text
        assert entry.basis.inputs["instrument"]["class"] in text
        assert entry.basis.calculation.steps
        assert all(s.result in text and s.source in text for s in entry.basis.calculation.steps)
    assert file.checkpoint in page.text_content()
    assert len(book.reports.rating_file("bond", known_at=before).entries) == 1


def test_the_page_needs_nothing_else_and_users_text_stays_text(book):
    book.subjects.register_entity("bank", name=MARKUP, kind="bank")
    options = {"rationale": MARKUP, "approver": MARKUP, "debt_class": MARKUP, "estimate": True}
    book.acting_as(MARKUP).actions.assign("bank", "A(RU)", **options)
    page = html.fromstring(rating_page(book.reports.rating_file("bank")))
    assert page.xpath("//script | //img | //link | //*[@src]") == []
    assert page.xpath("//@href") == ["#event-1"]
    assert page.findtext(".//h1") == MARKUP
    assert "Not for publication" in page.text_content()


def test_a_rating_whose_only_action_was_voided_still_has_its_file(book):
    rated(book)
    book.actions.affirm("bank", **WHY)
    for event in (2, 1):
        book.record.correct("bank", event, reason="Another bank's.")
    file = book.reports.rating_file("bank")
    assert (file.rating, len(file.entries)) == (None, 4)
    assert "No action was in effect" in rating_page(file)
