"""What a change would have done to past decisions, each on the grades that it read at the time."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from ratingbook.application.common.progress import Progress
from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.application.impact.comparison import Amendment, Comparison, Result, attempt
from ratingbook.application.impact.effects import described, obstacle
from ratingbook.application.impact.iteration import each_rating
from ratingbook.application.impact.views import Effect
from ratingbook.domain.governance.methodology import Version
from ratingbook.domain.ratings.moves import move_of
from ratingbook.domain.ratings.state import State
from ratingbook.domain.scales import Scale

_DECISIONS = ("assign", "finalize", "revise", "affirm")


def past_effects(
    session: ReadSession, amendment: Amendment, since: date | None, until: date, progress: Progress
) -> Iterator[Effect]:
    methodology = amendment.version.charter.id
    ids = session.db.ratings.ever_under(methodology)
    for rating in each_rating(session, ids, "Calculating", progress):
        scale = session.scale(rating.identity.scale)
        for period in rating.timeline.current:
            on, state = period.transition.event.on, period.transition.after
            if (
                (since or on) <= on <= until
                and state.methodology == methodology
                and move_of(period.transition, scale) in _DECISIONS
            ):
                findings = _findings(amendment, state, scale)
                yield Effect(**described(session, rating, state), decided_on=on, **findings)


def _findings(amendment: Amendment, state: State, scale: Scale) -> dict[str, Any]:
    if outcome := obstacle(state.grade, state.basis, scale):
        return {"outcome": outcome}

    def run(version: Version) -> Result:
        calculator, basis = version.charter.calculator, state.basis
        assert calculator is not None
        assert basis is not None
        return attempt(lambda: calculator.calculate(basis.inputs, version.parameters))

    comparison = Comparison(run(amendment.baseline), run(amendment.version), scale)
    cause = comparison.cause((parameter, run(version)) for parameter, version in amendment.parts)
    return comparison.findings(state.grade) | {"cause": cause}
