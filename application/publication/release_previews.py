"""A case's release as it would read now, for its insiders and for the rated entity."""

from ratingbook.application.committee.lookup import scope_of
from ratingbook.application.committee.proposals import are_estimates, as_proposed, proposed_actions
from ratingbook.application.common.context import Context
from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.application.independence.checks import disclosures_for
from ratingbook.application.publication.release_document import ReleaseFacts, compose_release
from ratingbook.domain.committee.case import Case
from ratingbook.domain.committee.published import ReleaseDocument
from ratingbook.domain.errors import NotFound


def preview_release(
    context: Context, session: ReadSession, case: Case, entity: str | None = None
) -> ReleaseDocument:
    """With `entity`, it holds nothing about the case's other entities."""
    stamp = context.stamp()
    actions = proposed_actions(context, session, case, stamp)
    proposed = as_proposed(session, actions, stamp)
    if are_estimates(proposed):
        raise NotFound("A case of credit estimates makes no release.", "Read its committee paper.")
    entity_of = scope_of(session, (), (each.identity.subject for each in actions)).subjects
    own = [
        i for i, each in enumerate(actions) if entity in (None, entity_of[each.identity.subject])
    ]
    if not own:
        raise NotFound(f"{entity} is not an entity of this case.", "Name one of its entities.")
    facts = ReleaseFacts(
        case,
        [proposed[index] for index in own],
        case.schedule.at if case.schedule else stamp.at,
        disclosures_for(session, [actions[index] for index in own], stamp.today),
        is_extract=len(own) < len(actions),
    )
    if case.schedule and not facts.is_extract:
        facts = facts._replace(calendar_deviation=case.schedule.calendar_deviation)
    return compose_release(session, facts)
