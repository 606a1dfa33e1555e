import pytest

from ratingbook.domain.errors import Forbidden, InvalidInput
from tests.committee.given import revise
from tests.given import WHY, adopt, bond, refused


def test_a_change_keeps_what_it_leaves_out_and_goes_on_the_record(agency):
    unset = agency["outsider"].policy.get()
    assert (unset.committee, unset.quorum, unset.regimes) == ("optional", 3, ())

    assert "direct actions escape" in agency.policy(regimes=["us", "eu"]).warnings[0]
    policy = agency["admin"].policy.set(committee="required", reason="We registered.")

    assert (policy.regimes, policy.changed_by, policy.warnings) == (("eu", "us"), "admin", [])
    assert [(each.actor, each.changes) for each in agency.book.policy.history().items] == [
        ("compliance", {"regimes": ([], ["eu", "us"])}),
        ("admin", {"committee": ("optional", "required")}),
    ]
    with pytest.raises(Forbidden):
        agency["lead"].policy.set(quorum=2, reason="Quicker.")


@pytest.mark.parametrize(
    ("terms", "message"),
    [
        ({"quorum": 1}, "quorum"),
        ({"quorum": True}, "quorum"),
        ({"quorom": 2}, "Did you mean quorum"),
        ({"regimes": ["uk"]}, "regimes"),
        ({"notice_hours": 23}, "notice_hours"),
        ({"market_timezone": "../Berlin"}, "IANA"),
        ({"market_timezone": "Europe"}, "IANA"),
        ({"working_day_starts": 540}, "such as 09:00"),
        ({"working_day_starts": "09:00Z"}, "such as 09:00"),
        ({"working_day_starts": "17:00"}, "before working_day_ends"),
        ({"market_hours_end": "06:00"}, "before market_hours_end"),
        ({"texts": {"opinon": "Ours."}}, "Did you mean opinion"),
        ({"reason": " "}, "reason"),
    ],
)
def test_a_bad_key_is_named_and_changes_nothing(agency, terms, message):
    with pytest.raises(InvalidInput, match=message):
        agency.book.policy.change({"reason": "Why not.", **terms})
    assert agency.book.policy.history().items == []


def test_texts_are_replaced_one_by_one_and_an_empty_one_is_restored(agency):
    ours = agency.book.policy.texts()
    agency.policy(texts={"opinion": "Our opinion."}, rotation_exemption="Twelve staff.")
    agency.policy(texts={"volatility": "It varies."})
    assert agency.book.policy.texts()["opinion"] == "Our opinion."

    assert agency.policy(texts={"opinion": ""}, rotation_exemption="").rotation_exemption is None
    assert agency.book.policy.texts() == ours | {"volatility": "It varies."}


def test_a_required_committee_leaves_only_assessments_and_repaid_issues_direct(agency):
    book = agency.book
    bond(book)
    adopt(book)
    agency.policy(committee="required")
    repaid = {"rating": "bond", "action": "withdraw", "reason": "repaid", **WHY}

    for batch in (
        [revise()],
        [{"action": "assign", "subject": "bank", "grade": "A", "estimate": True, **WHY}],
        [repaid | {"rating": "bank"}],
        [repaid | {"reason": "other"}],
        [repaid, revise()],
    ):
        with refused(book, "needs-committee"):
            book.actions.batch(batch)

    book.actions.assess("bond", needs_review=False, **WHY)
    assert book.actions.batch([repaid])[0].status == "withdrawn"
    agency.published()
    assert agency.grade() == "BBB(RU)"
