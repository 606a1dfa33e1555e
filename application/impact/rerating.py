"""How far the re-rating after a material change has come."""

from collections import Counter
from datetime import date

from ratingbook.application.common.progress import Progress
from ratingbook.application.common.times import When
from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.application.impact.iteration import each_rating, names_of
from ratingbook.application.impact.views import Rerated, Rerating
from ratingbook.domain.dates import ONE_DAY
from ratingbook.domain.errors import NotFound
from ratingbook.domain.governance.events import VersionAdopted
from ratingbook.domain.governance.methodology import Methodology
from ratingbook.domain.ratings.events import Action, Assessed
from ratingbook.domain.ratings.moves import move_of
from ratingbook.domain.ratings.rating import Rating
from ratingbook.domain.ratings.state import State
from ratingbook.domain.vocabulary import Move

_ORDER = ("late", "open", "done")


def rerating(
    session: ReadSession,
    methodology: Methodology,
    version: str | None,
    when: When,
    progress: Progress,
) -> Rerating:
    change = _change(methodology, version, when.as_of)
    ids = session.db.ratings.ever_under(methodology.key)
    found = (
        _progress_of(session, rating, (methodology.key, change.version), when.as_of)
        for rating in each_rating(session, ids, "Reading", progress)
    )
    ratings = sorted(filter(None, found), key=lambda r: (_ORDER.index(r.status), r.due_on))
    counts = Counter(each.status for each in ratings)
    return Rerating(
        methodology=methodology.key,
        version=change.version,
        adopted_on=change.on,
        as_of=when.as_of,
        known_at=when.known_at,
        done=counts["done"],
        done_late=sum(each.status == "done" and bool(each.days_late) for each in ratings),
        open=counts["open"],
        late=counts["late"],
        ratings=ratings,
    )


def _change(methodology: Methodology, version: str | None, as_of: date) -> VersionAdopted:
    every = methodology.material_changes_since(methodology.adopted[0].name)
    changes = [change for change in every if change.on <= as_of]
    if version is not None:
        methodology.named(version)
    if wanted := [change for change in changes if version in (None, change.version)]:
        return wanted[-1]
    what = (
        f"Version {version} of {methodology.key} is no" if version else f"{methodology.key} has no"
    )
    others = ", ".join(change.version for change in changes)
    raise NotFound(
        f"{what} material change adopted by {as_of}, so nothing is to be re-rated.",
        f"Its material changes are {others}." if others else "Re-rating starts with an adoption.",
    )


def _progress_of(
    session: ReadSession, rating: Rating, change: tuple[str, str], as_of: date
) -> Rerated | None:
    """None if the change never reached it. An earlier change's open deadline binds it too."""

    def observed(state: State | None) -> bool:
        held = state.observations if state else ()
        return any((each.mark.methodology, each.mark.version) == change for each in held)

    first = last = ending = assessed_on = None
    for transition in (period.transition for period in rating.timeline.current):
        if transition.event.on > as_of or (last and not observed(transition.before)):
            break
        if last and isinstance(transition.event, Assessed):
            assessed_on = assessed_on or transition.event.on
        if observed(transition.after):
            first, last = first or transition.after, transition.after
        elif last:
            ending = transition
            break
    if first is None or last is None or (due_on := last.observation_due) is None:
        return None

    done_on, actor, grade = None, last.analyst, None
    done_by: Move | None = None
    if ending:
        done_on, done_by = ending.event.on, move_of(ending, session.scale(rating.identity.scale))
        actor = ending.after.analyst if isinstance(ending.event, Action) else ending.event.actor
        grade = ending.after.symbol if ending.after.is_live else None
    elif last.expires_on and last.expires_on < as_of:  # whether or not the sweep has recorded it
        done_on, done_by, actor = last.expires_on + ONE_DAY, "expire", None
    days_late = max(((done_on or as_of) - due_on).days, 0)
    return Rerated(
        rating=rating.key,
        **names_of(session, rating),
        estimate=last.estimate,
        status="done" if done_on else "late" if days_late else "open",
        due_on=due_on,
        days_late=days_late or None,
        assessed_on=assessed_on,
        done_on=done_on,
        done_by=done_by,
        actor=actor,
        grade_before=first.symbol,
        grade_after=grade,
    )
