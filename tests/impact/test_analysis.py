import pytest

from ratingbook.domain.errors import InvalidInput, NotFound, Refusal
from tests.cli.terminal import Terminal
from tests.clock import day
from tests.given import WHY, entity, rated
from tests.impact.given import DEEPER, adopt, bond, by_subject, propose


@pytest.fixture
def db(file_db):
    return file_db


@pytest.fixture
def book(book):
    rated(book)
    bond(book, "junior", "BBB(RU)")
    bond(book, "senior", "A(RU)", "senior_unsecured")
    return book


def test_a_move_comes_with_its_notches_its_step_and_its_parameter(book):
    propose(book)
    analysis = book.impact.analysis("acra-issue")
    [effect] = analysis.effects
    assert (analysis.version, analysis.baseline, analysis.examined) == ("2", "published", 2)
    assert analysis.outcomes == {"downgrade": 1, "unchanged": 1}
    assert (effect.rating, effect.notches) == ("junior.acra-national", -1)
    assert (effect.outside_range, effect.outside_range_before) == (True, False)
    assert effect.cause.model_dump(exclude={"source"}) == {
        "step": "Issuer: notching",
        "before": "BBB(RU)",
        "after": "BBB-(RU)",
        "parameter": "banks.subordinated.indicated",
    }
    assert [(m.before, m.after, m.count) for m in analysis.migration] == [
        ("A(RU)", "A(RU)", 1),
        ("BBB(RU)", "BBB-(RU)", 1),
    ]


def test_the_unchanged_are_listed_on_request(book):
    propose(book, {"banks": {"subordinated": {"indicated": -1}}})
    effects = book.impact.analysis("acra-issue", unchanged=True).effects
    assert [(e.outcome, e.notches) for e in effects] == [("upgrade", 2), ("unchanged", 0)]


def test_an_issuers_own_move_is_not_laid_at_the_changes_door(book):
    book.actions.revise("bank", "BB(RU)", **WHY)
    propose(book)
    effects = by_subject(book.impact.analysis("acra-issue").effects)
    assert (effects["junior"].before.indicated, effects["junior"].notches) == ("B(RU)", -1)
    senior = effects["senior"]
    assert senior.outcome == "unchanged"
    assert senior.outside_range
    assert senior.outside_range_before


def test_a_grade_can_fall_outside_a_range_that_only_narrows(book):
    bond(book, "covered", "A+(RU)", "secured")
    propose(book, {"banks": {"secured": {"best": 0}}})
    analysis = book.impact.analysis("acra-issue")
    [effect] = analysis.effects
    assert (effect.outcome, effect.notches, effect.after.best) == ("range_changed", 0, "A(RU)")
    assert analysis.outside_range == 1


def test_whom_the_version_would_refuse_is_listed_with_the_reason(book):
    entity(book, "firm", "nonfinancial")
    book.actions.assign("firm", "BBB-(RU)", **WHY)
    bond(book, "plain", "BBB-(RU)", "senior_unsecured", issuer="firm")
    adopt(book, {"simplified_approach": {"lowest_rating": "A(RU)"}})
    [refused] = book.impact.analysis("acra-issue", "2").effects
    assert (refused.outcome, refused.before.indicated) == ("refused", "BBB-(RU)")
    assert "recovery analysis" in refused.after.problem
    [accepted] = book.impact.analysis("acra-issue", "published").effects
    assert (accepted.outcome, accepted.after.indicated) == ("accepted", "BBB-(RU)")


def test_ratings_that_cannot_be_run_are_listed_and_ended_ones_are_not(book, clock):
    bond(book, "lapsed", "eBBB(RU)")
    book.actions.default("junior", **WHY)
    book.actions.withdraw("senior", "repaid", **WHY)
    propose(book)
    clock.set(day(180))
    assert book.impact.analysis("acra-issue").outcomes == {"downgrade": 1, "in_default": 1}
    clock.set(day(181))
    effects = book.impact.analysis("acra-issue").effects
    assert [(e.rating, e.outcome) for e in effects] == [("junior.acra-national", "in_default")]


def test_under_a_methodology_without_a_calculator_every_rating_has_no_inputs(book):
    book.methodologies.register("own", title="Our own")
    book.actions.affirm("bank", methodology="own", **WHY)
    propose(book, None, "own")
    [effect] = book.impact.analysis("own").effects
    assert (effect.rating, effect.outcome) == ("bank.acra-national", "no_inputs")


def test_a_scorecard_without_grades_shows_its_scores(book):
    entity(book, "firm", "nonfinancial")
    inputs = book.calculations.example("raex-corporate")  # its EBIT margin is 6%
    book.actions.assign("firm", "BB", methodology="raex-corporate", inputs=inputs, **WHY)
    propose(book, {"profitability": {"ebit_margin": {"best": 12}}}, "raex-corporate")
    [effect] = book.impact.analysis("raex-corporate").effects
    assert (effect.outcome, effect.notches) == ("scores_changed", None)
    assert [score.name for score in effect.scores] == ["ebit_margin_score", "profitability_score"]
    assert (effect.scores[0].before, effect.scores[0].after) == ("0.2", "0")


def test_nothing_is_written_and_progress_is_told(book):
    propose(book)
    before, told = book.record.checkpoint(), []
    book.impact.analysis("acra-issue", assume={"bank": "B(RU)"}, progress=lambda *p: told.append(p))
    assert book.record.checkpoint() == before
    assert book.ratings.get("bank").grade == "A(RU)"
    assert [progress[1:] for progress in told] == [(0, 3), (1, 3), (2, 3), (3, 3)]


def test_an_adopted_version_is_compared_with_the_one_before_it(book):
    adopt(book)
    propose(book, {"banks": {"subordinated": {"indicated": -6}}}, version="3")
    adopted, proposed = (book.impact.analysis("acra-issue", name) for name in ("2", "3"))
    assert (adopted.baseline, adopted.effects[0].notches) == ("published", -1)
    assert (proposed.baseline, proposed.effects[0].notches) == ("2", -2)


def test_the_analysis_that_was_seen_before_adoption_can_be_seen_again(book, clock):
    propose(book)
    seen = book.impact.analysis("acra-issue")
    clock.set(day(5))
    book.methodologies.adopt("acra-issue", "2")
    book.actions.withdraw("junior", "repaid", **WHY)
    bond(book, "later", "BBB-(RU)")
    for times in ({"as_of": day(0)}, {"known_at": day(0)}):
        assert book.impact.analysis("acra-issue", **times).effects == seen.effects


def test_a_retrospective_runs_each_decision_on_the_grades_that_it_read(book, clock):
    clock.set(day(10))
    book.actions.revise("bank", "BBB(RU)", **WHY)
    book.actions.revise("junior", "BB(RU)", **WHY)
    clock.set(day(20))
    book.actions.withdraw("junior", "repaid", **WHY)
    propose(book, DEEPER)

    def moves(**period):
        analysis = book.impact.analysis("acra-issue", "2", retrospective=True, **period)
        return [(e.decided_on, e.grade, e.after.indicated) for e in analysis.effects]

    first, second = (day(0), "BBB(RU)", "BBB-(RU)"), (day(10), "BB(RU)", "BB-(RU)")
    assert moves() == moves(since=day(0), as_of=day(10)) == [first, second]
    assert moves(since=day(1)) == moves(since=day(10)) == [second]
    assert moves(as_of=day(9)) == [first]
    assert moves(since=day(11)) == []


def test_a_retrospective_leaves_out_a_voided_decision(book):
    affirmed = book.actions.affirm("junior", **WHY)
    propose(book)
    assert book.impact.analysis("acra-issue", retrospective=True).examined == 3
    book.record.correct("junior", affirmed.version, reason="Entered twice.")
    assert book.impact.analysis("acra-issue", retrospective=True).examined == 2


@pytest.mark.parametrize(
    ("asked", "error", "words"),
    [
        ({}, InvalidInput, "names no methodology"),
        ({"version": "2", "assume": {"bank": "B(RU)"}}, InvalidInput, "names no methodology"),
        ({"methodology": "acra-isue"}, NotFound, "Did you mean acra-issue"),
        ({"methodology": "acra-ifi"}, NotFound, "no open proposal"),
        ({"methodology": "acra-issue"}, InvalidInput, "Name one: 2, 3"),
        ({"methodology": "acra-issue", "version": "9"}, NotFound, "no version 9"),
        ({"methodology": "acra-issue", "since": day(0)}, InvalidInput, "starts a retrospective"),
        (
            {"methodology": "acra-issue", "retrospective": True, "since": day(1)},
            InvalidInput,
            "after its end",
        ),
        (
            {"methodology": "acra-issue", "retrospective": True, "assume": {"bank": "B(RU)"}},
            InvalidInput,
            "Leave `assume` out",
        ),
        ({"assume": {"bnak": "B(RU)"}}, NotFound, "no rating, entity or issue bnak"),
        ({"assume": {"bank": "Baa1"}}, Refusal, "not a grade"),
        ({"assume": {"bank": "B(RU)/zz"}}, Refusal, "not a grade on the SCA"),
        ({"assume": {"bank": "B(RU)"}, "as_of": day(-1)}, InvalidInput, "not live"),
        ({"assume": {"bank": "B(RU)", "bank.acra-national": "C(RU)"}}, InvalidInput, "two assumed"),
        ({"assume": ["bank"]}, InvalidInput, "assume"),
    ],
)
def test_a_question_that_makes_no_sense_is_told_why(book, asked, error, words):
    propose(book)
    propose(book, version="3")
    with pytest.raises(error, match=words):
        book.impact.analysis(**asked)


def test_an_imported_rating_is_listed_as_having_no_inputs(book, db, clock, tmp_path):
    file = tmp_path / "history.csv"
    file.write_text("issuer,date,rating,kind\nOld Firm,2026-01-15,BB,nonfinancial\n")
    cli = Terminal(db, clock)
    cli.text("import --methodology raex-corporate", file)
    propose(book, None, "raex-corporate")
    for retrospective in (False, True):
        [effect] = book.impact.analysis("raex-corporate", retrospective=retrospective).effects
        assert (effect.subject_name, effect.outcome) == ("Old Firm", "no_inputs")
