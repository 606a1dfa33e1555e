"""The part of a proposal's impact analysis that its notices carry."""

from datetime import date

from ratingbook.application.common.progress import no_progress
from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.application.impact.comparison import Amendment
from ratingbook.application.impact.effects import tally
from ratingbook.application.impact.forecast import Forecast
from ratingbook.application.publication.allow_list import is_public
from ratingbook.domain.governance.events import PublicImpact
from ratingbook.domain.governance.methodology import Methodology, Version


def public_impact(
    session: ReadSession, methodology: Methodology, on: date, proposed: Version
) -> PublicImpact:
    amendment = Amendment(methodology.version_on(date.max), proposed)
    effects = Forecast(session, on, amendment, {}).effects(no_progress)
    counted = tally(session, filter(is_public, effects), False)
    return PublicImpact(**{name: counted[name] for name in PublicImpact.model_fields})
