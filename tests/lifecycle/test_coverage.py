import pytest

from ratingbook.interfaces import Forbidden, InvalidInput, NotFound
from tests.clock import day
from tests.given import WHY, actions, due, rated, rated_issue

REASON = {"reason": "Rotation."}


@pytest.fixture(autouse=True)
def two_analysts(book):
    for name in ("analyst-1", "analyst-2"):
        book.users.add(name, role="analyst")
    first = book.acting_as("analyst-1", "analyst")
    rated(first, on=day(-2))
    rated_issue(first, on=day(-2))
    rated(first, "other", on=day(-2))


def theirs(book, analyst, **times):
    return [subject for subject, *_ in due(book, "review", analyst=analyst, **times)]


@pytest.mark.parametrize(
    ("which", "moved"),
    [
        ({"rating": "bond"}, ["bond"]),
        ({"issuer": "bank"}, ["bank", "bond"]),
        ({"leaver": "analyst-1"}, ["bank", "bond", "other"]),
    ],
)
def test_ratings_change_hands_with_no_rating_action(book, which, moved):
    done = book.ratings.reassign("analyst-2", **which, **REASON)

    assert done.ratings == [f"{subject}.acra-national" for subject in moved]
    assert theirs(book, "analyst-2") == moved
    assert theirs(book, "analyst-2", as_of=day(-1)) == []
    assert (actions(book, "bond"), book.ratings.get("bond").review_due) == (["assign"], day(363))
    assert book.ratings.reassign("analyst-2", **which, **REASON).ratings == []
    assert book.record.verify().ok


def test_the_analyst_who_was_given_a_rating_keeps_it_whoever_acts(book):
    book.ratings.reassign("analyst-2", rating="bank", **REASON)

    assert book.actions.affirm("bank", **WHY).analyst == "analyst-2"
    assert book.actions.affirm("other", **WHY).analyst == "holder"
    assert book.record.correct("bank", 1, changes={"sca": "a"}, **REASON).analyst == "analyst-2"


def test_it_takes_a_supervisor_a_known_analyst_and_one_list(book):
    with pytest.raises(Forbidden):
        book.acting_as("analyst-2", "analyst").ratings.reassign(
            "analyst-2", rating="bank", **REASON
        )
    with pytest.raises(NotFound, match="Did you mean analyst"):
        book.ratings.reassign("analyst2", rating="bank", **REASON)
    with pytest.raises(InvalidInput, match="just one"):
        book.ratings.reassign("analyst-2", rating="bank", issuer="bank", **REASON)


def test_a_misspelt_analyst_is_an_error_and_not_an_empty_list(book):
    assert theirs(book, "analyst-2") == []
    for ask in (book.deadlines.due, book.reports.timeliness, book.ratings.list):
        with pytest.raises(NotFound, match="Did you mean analyst"):
            ask(analyst="analyst1")
