"""One action, as a release states it."""

from typing import Any

from ratingbook.application.committee.proposals import transition_of
from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.application.publication.allow_list import is_public
from ratingbook.application.publication.release_summaries import summary_of
from ratingbook.application.ratings.execution import Recorded
from ratingbook.domain.committee.changed_inputs import changed_inputs
from ratingbook.domain.committee.grade_meanings import meaning_of
from ratingbook.domain.committee.published import InputChange, ReleasedAction
from ratingbook.domain.committee.requests import Disclosure
from ratingbook.domain.ratings import events as e
from ratingbook.domain.ratings.lookups import entity_behind
from ratingbook.domain.ratings.moves import change_of, deviation_of, is_assignment, move_of
from ratingbook.domain.ratings.rating import Rating
from ratingbook.domain.ratings.state import State
from ratingbook.domain.ratings.timeline import Transition
from ratingbook.domain.scales import Scale
from ratingbook.domain.subjects.subject import Issue

# As the methodologies define an outlook. For any other, the policy says.
_HORIZONS = {
    "raex-sovereign": "12 months",
    "raex-corporate": "12 months",
    "acra-ifi": "12 to 18 months",
}
_COLOURS = ("red", "orange", "blue")  # by how many of participation and access there were


def released_action(
    session: ReadSession, recorded: Recorded, given: Disclosure, is_sovereign: bool
) -> ReleasedAction:
    (rating, event), move = recorded, transition_of(recorded)
    scale, policy, after = session.scale(rating.identity.scale), session.policy, move.after
    before = move.before if move.before and move.before.is_live else None
    rated = session.subject(rating.identity.subject).particulars
    earlier = _public_actions_before(rating, event, scale)
    is_new = (not earlier or event.action == "finalize") if rating.is_issue else None
    horizon = _HORIZONS.get(after.methodology or "", policy.outlook_horizon)
    return ReleasedAction(
        rating=rating.key,
        **rating.identity._asdict(),
        subject_name=rated.name,
        identifier=rated.isin if isinstance(rated, Issue) else rated.lei,
        entity=rated.issuer if isinstance(rated, Issue) else rating.identity.subject,
        entity_name=entity_behind(rating.identity.subject, session).name,
        scale_name=scale.name,
        action=event.action,
        change=change_of(move, scale),
        summary=summary_of(move, scale),
        symbol_before=before and before.symbol,
        symbol=after.symbol if after.is_live else None,
        outlook_before=before and before.outlook,
        outlook=after.outlook,
        outlook_horizon=after.outlook and horizon,
        watch_before=before.watch.direction if before and before.watch else None,
        **_watch(after, [*earlier, event]),
        withdrawal_reason=after.withdrawal_reason,
        rationale=event.rationale or "",
        meaning=meaning_of(after.grade, scale, policy) if after.grade else None,
        methodology=after.methodology,
        methodology_title=after.basis
        and session.methodology(after.basis.methodology).charter.title,
        methodology_version=after.basis and after.basis.version,
        deviation=deviation_of(move, scale),
        first_released=earlier[0].on if earlier else event.on,
        first_released_is_exact=not earlier or is_assignment(earlier[0]),
        last_updated=earlier[-1].on if earlier else None,
        solicited=after.solicited,
        issuer_paid=after.issuer_paid,
        **(_unsolicited(given) if "eu" in policy.regimes and after.solicited is False else {}),
        new_instrument=is_new if None in (is_new, given.new_instrument) else given.new_instrument,
        first_rating=not earlier,
        changed_inputs=_public_input_changes(move) if is_sovereign else (),
    )


def _public_actions_before(rating: Rating, event: e.AnalystAction, scale: Scale) -> list[e.Entry]:
    return [
        each.event
        for each in (period.transition for period in rating.timeline.current)
        if each.event.originator_version < event.originator_version
        and is_public(each.after)
        and move_of(each, scale) not in (None, "assess")
    ]


def _watch(after: State, actions: list[e.Entry]) -> dict[str, Any]:
    if after.watch is None:
        return {}
    placed = [each for each in actions if isinstance(each, e.PlacedOnWatch)]
    return {
        "watch": after.watch.direction,
        "decision_by": after.watch.decision_by,
        "watch_reason": placed[-1].rationale if placed else None,
    }


def _unsolicited(given: Disclosure) -> dict[str, Any]:
    took_part = "took part" if given.participation else "did not take part"
    access = "had" if given.access else "had no"
    return {
        "unsolicited": f"This rating is unsolicited. The rated entity or a related third party "
        f"{took_part} in the rating process. The agency {access} access to its accounts, "
        "management and other internal documents.",
        "participation": given.participation,
        "access": given.access,
        "colour": _COLOURS[bool(given.participation) + bool(given.access)],
    }


def _public_input_changes(move: Transition) -> tuple[InputChange, ...]:
    """Without the grades that the book filled in, which may be credit estimates."""
    old = move.before.last_calculation if move.before and is_public(move.before) else None
    new = move.event.basis if isinstance(move.event, e.Decision) else None
    from_book = {path for basis in (old, new) if basis for path in basis.from_book}
    return tuple(
        change
        for change in changed_inputs(old, new)
        if change.path.replace("[", ".").replace("]", "") not in from_book
    )
