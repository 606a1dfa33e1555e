"""`book.impact`: what a change would do, how its re-rating is going, and the deviations."""

import re
from collections.abc import Mapping
from datetime import date
from typing import Annotated, Unpack

from pydantic import AfterValidator, Field

from ratingbook.application.common.context import Service, criteria
from ratingbook.application.common.progress import Progress, no_progress
from ratingbook.application.common.times import Times, When
from ratingbook.application.impact.comparison import Amendment
from ratingbook.application.impact.deviations import quarters_of
from ratingbook.application.impact.effects import tally
from ratingbook.application.impact.forecast import Forecast
from ratingbook.application.impact.rerating import rerating
from ratingbook.application.impact.retrospective import past_effects
from ratingbook.application.impact.views import DeviationRegister, ImpactAnalysis, Rerating
from ratingbook.application.impact.what_if import read_assumptions
from ratingbook.application.methodologies.requests import VersionName
from ratingbook.application.methodologies.views import version_view
from ratingbook.domain.errors import InvalidInput, NotFound
from ratingbook.domain.governance.methodology import Methodology
from ratingbook.domain.values import Day, Name, Value


def _quarter(text: str) -> str:
    if not (match := re.fullmatch(r"([0-9]{4})-?Q([1-4])", text.upper())):
        raise ValueError("must be a quarter such as 2026-Q1")
    return f"{match[1]}-Q{match[2]}"


class MethodologyVersion(Value):
    methodology: Name
    version: VersionName | None = None


class ImpactQuery(Value):
    methodology: Name | None = Field(None, description="Without one, only `assume` is followed.")
    version: VersionName | None = Field(None, description="By default, its one open proposal.")
    assume: dict[Name, Name] = Field(
        default={}, description="By rating: a grade, GRADE/SCA, or WR for a withdrawal."
    )
    retrospective: bool = Field(False, description="Past decisions, in place of live ratings.")
    since: Day | None = Field(
        None, description="The retrospective's first day; `as_of` is its last."
    )
    unchanged: bool = Field(False, description="List what would not change, too.")


class DeviationQuery(Value):
    methodology: Name | None = None
    quarter: Annotated[Name, AfterValidator(_quarter)] | None = Field(
        None, description="Such as 2026-Q1."
    )


class Impact(Service):
    """Nothing here writes."""

    def analysis(
        self,
        methodology: str | None = None,
        version: str | None = None,
        *,
        assume: Mapping[str, str] | None = None,
        retrospective: bool = False,
        since: date | str | None = None,
        unchanged: bool = False,
        progress: Progress = no_progress,
        **times: Unpack[Times],
    ) -> ImpactAnalysis:
        """Run each live rating's stored inputs under a version and under the one in force, and
        follow the moves, with any that you `assume`, through to the ratings that rest on them.

        The version is by default the one open proposal. An adopted one is compared with the one
        before it. A `retrospective` runs every decision from `since` to `as_of` instead.
        """
        given = {"methodology": methodology, "version": version, "assume": assume, "since": since}
        flags = {"retrospective": retrospective, "unchanged": unchanged}
        asked, when = criteria(ImpactQuery, given | flags), self._when(times)
        _require_sense(asked, when.as_of)
        with self._context.reading(when.known_at) as session:
            amendment = None
            if asked.methodology:
                found = session.methodology(asked.methodology)
                amendment = _amendment(found, asked.version, when.as_of)
            assumed = read_assumptions(session, asked.assume, when.as_of)
            if amendment and asked.retrospective:
                effects = past_effects(session, amendment, asked.since, when.as_of, progress)
            else:
                effects = Forecast(session, when.as_of, amendment, assumed).effects(progress)
            return ImpactAnalysis(
                methodology=asked.methodology,
                version=amendment.version.name if amendment else None,
                baseline=amendment.baseline.name if amendment else None,
                assumed=dict(zip(assumed, asked.assume.values(), strict=True)),
                retrospective=asked.retrospective,
                since=asked.since,
                **when._asdict(),
                **tally(session, effects, asked.unchanged),
            )

    def rerating(
        self,
        methodology: str,
        version: str | None = None,
        *,
        progress: Progress = no_progress,
        **times: Unpack[Times],
    ) -> Rerating:
        """What is done, open and late after a material change; by default, the latest."""
        asked = criteria(MethodologyVersion, {"methodology": methodology, "version": version})
        when = self._when(times)
        with self._context.reading(when.known_at) as session:
            found = session.methodology(asked.methodology)
            return rerating(session, found, asked.version, when, progress)

    def deviations(
        self,
        methodology: str | None = None,
        *,
        quarter: str | None = None,
        progress: Progress = no_progress,
        **times: Unpack[Times],
    ) -> DeviationRegister:
        """The register by methodology and quarter, fit to publish: it names no credit estimate."""
        asked = criteria(DeviationQuery, {"methodology": methodology, "quarter": quarter})
        when = self._when(times)
        with self._context.reading(when.known_at) as session:
            ids = [asked.methodology] if asked.methodology else session.methodology_ids()
            quarters = [
                each
                for id in ids
                for each in quarters_of(session, session.methodology(id).key, when.as_of, progress)
                if asked.quarter in (None, each.quarter)
            ]
        return DeviationRegister(**dict(asked), **when._asdict(), quarters=quarters)

    def _when(self, times: Times) -> When:
        """These answers state a `known_at` only if they were asked for one."""
        return self._context.settled(times) if times.get("known_at") else self._context.when(times)


def _require_sense(asked: ImpactQuery, as_of: date) -> None:
    if not asked.methodology and (asked.version or asked.retrospective or not asked.assume):
        raise InvalidInput(
            "The impact analysis names no methodology.", "Name one, or only `assume` some grades."
        )
    if asked.retrospective and asked.assume:
        raise InvalidInput(
            "A retrospective keeps the grades that each decision read.", "Leave `assume` out."
        )
    if asked.since and not asked.retrospective:
        raise InvalidInput("`since` starts a retrospective.", "Ask for one, or leave `since` out.")
    if asked.since and asked.since > as_of:
        raise InvalidInput(
            f"The period starts on {asked.since}, after its end on {as_of}.",
            "Give an earlier `since`, or a later `as_of`.",
        )


def _amendment(methodology: Methodology, name: str | None, as_of: date) -> Amendment:
    name = name or _open_proposal(methodology, as_of)
    return Amendment(methodology.baseline_of(name, as_of), methodology.as_if_adopted(name, as_of))


def _open_proposal(methodology: Methodology, as_of: date) -> str:
    views = (version_view(methodology, each, as_of) for each in methodology.versions.values())
    names = [view.version for view in views if view.status == "proposed" and view.proposed_on]
    if not names:
        raise NotFound(
            f"{methodology.key} has no open proposal.",
            f"Propose a version, or name one of these: {', '.join(methodology.versions)}.",
        )
    if len(names) > 1:
        raise InvalidInput(
            f"{methodology.key} has {len(names)} open proposals.", f"Name one: {', '.join(names)}."
        )
    return names[0]
