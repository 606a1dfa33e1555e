"""What every effect says about its rating, and what a run of effects adds up to."""

from collections import Counter
from collections.abc import Iterable
from typing import Any, get_args

from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.application.impact.iteration import names_of
from ratingbook.application.impact.views import Effect, Migration, Outcome
from ratingbook.domain.ratings.events import Basis
from ratingbook.domain.ratings.rating import Rating
from ratingbook.domain.ratings.state import State
from ratingbook.domain.scales import Scale

_OUTCOMES: tuple[Outcome, ...] = get_args(Outcome)


def described(session: ReadSession, rating: Rating, state: State) -> dict[str, Any]:
    return {
        "rating": rating.key,
        **names_of(session, rating),
        "scale": rating.identity.scale,
        "estimate": state.estimate,
        "methodology": state.methodology,
        "grade": state.grade,
    }


def obstacle(grade: str | None, working: Basis | None, scale: Scale) -> Outcome | None:
    """Why no calculator can be run for it, if that is so."""
    if grade is not None and scale.is_default(grade):
        return "in_default"
    return "no_inputs" if working is None or working.inputs is None else None


def tally(session: ReadSession, effects: Iterable[Effect], keep_unchanged: bool) -> dict[str, Any]:
    """The fields of an `ImpactAnalysis` that sum its effects up. Every effect is counted."""
    outcomes: Counter[Outcome] = Counter()
    cells: Counter[tuple[str, str, str]] = Counter()
    kept = []
    for effect in effects:
        outcomes[effect.outcome] += 1
        if effect.before.indicated and effect.after.indicated:
            cells[effect.scale, effect.before.indicated, effect.after.indicated] += 1
        if (
            keep_unchanged
            or effect.outcome != "unchanged"
            or effect.outside_range
            or effect.assumed
        ):
            kept.append(effect)

    def by_rank(cell: tuple[str, str, str]) -> tuple[str, list[int]]:
        return cell[0], [session.scale(cell[0]).rank(grade) or 0 for grade in cell[1:]]

    return {
        "examined": outcomes.total(),
        "outcomes": {outcome: outcomes[outcome] for outcome in _OUTCOMES if outcomes[outcome]},
        "outside_range": sum(effect.outside_range for effect in kept),
        "migration": [
            Migration(scale=cell[0], before=cell[1], after=cell[2], count=cells[cell])
            for cell in sorted(cells, key=by_rank)
        ],
        "effects": sorted(kept, key=lambda e: (_OUTCOMES.index(e.outcome), -abs(e.notches or 0))),
    }
