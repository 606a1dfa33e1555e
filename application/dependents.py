"""What the calculator would say today about a rating whose sources may have moved."""

from datetime import date

from ratingbook.application.criteria import When
from ratingbook.application.views import Dependent
from ratingbook.application.work import Work
from ratingbook.domain.errors import BookError
from ratingbook.domain.methodologies.calculation import Calculation
from ratingbook.domain.ratings.appraisal import appraise
from ratingbook.domain.ratings.rating import Rating


def recalculated(work: Work, rating: Rating, on: date) -> Calculation | str:
    """The last inputs run on that day's grades; or why they give no result."""
    state = rating.timeline.state_on(on)
    try:
        basis = appraise(rating.identity, state, on, work, methodology=None, inputs=None)
    except BookError as error:
        return error.problem
    if basis and basis.calculation:
        return basis.calculation
    return (basis and basis.objection) or "It is under no calculator."


def dependents_of(work: Work, source: Rating, when: When) -> list[Dependent]:
    found = []
    for id in work.db.ratings.ever_resting_on(source.key):
        state, view = work.standing(id, when.as_of), work.db.ratings.one(id, when)
        if not (view and state and state.is_live and state.working):
            continue
        if all(each.rating != source.key for each in state.working.rests_on):
            continue
        result = recalculated(work, work.load(Rating, id), when.as_of)
        outcome = (
            {"problem": result}
            if isinstance(result, str)
            else result.model_dump(include={"indicated", "best", "worst"})
        )
        causes = [cause.rationale or "" for cause in state.causes]
        found.append(Dependent(rating=view, due_on=state.dependency_due, causes=causes, **outcome))
    return found
