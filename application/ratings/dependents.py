"""What the calculator would say today about a rating whose sources may have moved."""

from datetime import date

from ratingbook.application.common.times import When
from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.application.ratings.views import Dependent
from ratingbook.domain.errors import BookError
from ratingbook.domain.methodologies.calculation import Calculation
from ratingbook.domain.ratings.appraisal import appraise
from ratingbook.domain.ratings.rating import Rating


def recalculated(session: ReadSession, rating: Rating, on: date) -> Calculation | str:
    """The last inputs run on that day's grades; or why they give no result."""
    state = rating.timeline.state_on(on)
    try:
        basis = appraise(rating.identity, state, on, session, methodology=None, inputs=None)
    except BookError as error:
        return error.problem
    if basis and basis.calculation:
        return basis.calculation
    return (basis and basis.objection) or "It is under no calculator."


def dependents_of(session: ReadSession, source: Rating, when: When) -> list[Dependent]:
    found = []
    for id in session.db.ratings.ever_resting_on(source.key):
        state, view = session.state_on(id, when.as_of), session.db.ratings.one(id, when)
        if not (view and state and state.is_live and state.last_calculation):
            continue
        if all(each.rating != source.key for each in state.last_calculation.rests_on):
            continue
        result = recalculated(session, session.load(Rating, id), when.as_of)
        outcome = (
            {"problem": result}
            if isinstance(result, str)
            else result.model_dump(include={"indicated", "best", "worst"})
        )
        causes = [cause.rationale or "" for cause in state.open_dependencies]
        found.append(Dependent(rating=view, due_on=state.dependency_due, causes=causes, **outcome))
    return found
