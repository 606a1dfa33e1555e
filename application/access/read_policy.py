"""The one policy on what an actor may know. `ReadSession` applies it to everything that it loads.

Every user may read ratings, subjects and methodologies. A confidential aggregate, such as a case
before its publication, names its audience. To anyone else it does not exist.
"""

from ratingbook.application.access.actor import Actor
from ratingbook.domain.aggregate import Aggregate


def may_read(actor: Actor, aggregate: Aggregate) -> bool:
    audience = aggregate.audience
    return audience is None or actor.name in audience.people or actor.may(audience.permission)
