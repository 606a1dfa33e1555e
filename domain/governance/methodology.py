"""The methodology aggregate. A built-in one exists, at its published version, without any event."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import Any, Literal

from ratingbook.domain.aggregate import Aggregate, Event, Stamp
from ratingbook.domain.dates import ONE_DAY, add_months
from ratingbook.domain.errors import InvalidInput, NotFound, Refusal, Rule, did_you_mean
from ratingbook.domain.exceptions import RuleException, backdated
from ratingbook.domain.governance import events as e
from ratingbook.domain.governance.charters import BUILT_IN, Charter, Recipient, proposed_charter
from ratingbook.domain.governance.parameters import merged, narrowed
from ratingbook.domain.sources import RAEX_SOVEREIGN
from ratingbook.domain.subjects.subject import ID_TAKEN

PUBLISHED = "published"  # the first version of a built-in methodology

_OURS = "ratingbook's rules on methodologies"
CONSULTATION = Rule("consultation", f"{RAEX_SOVEREIGN} §1.4")
STILL_PROPOSED = Rule("still-proposed", _OURS)
IN_DATE_ORDER = Rule("in-date-order", _OURS)
NOT_IN_FORCE = Rule("methodology-not-in-force", _OURS)
ERROR_REPORTED = Rule("error-reported", _OURS)
SENT_ONCE = Rule("notice-sent-once", _OURS)


@dataclass
class Version:
    """The first version has no proposal, and is in force on every day before the next."""

    name: str
    charter: Charter
    proposal: e.VersionProposed | None = None
    adoption: e.VersionAdopted | None = None
    abandonment: e.VersionAbandoned | None = None
    comments: list[e.CommentRecorded] = field(default_factory=list)
    stored_parameters: Mapping[str, Any] | None = None

    @property
    def status(self) -> Literal["proposed", "adopted", "abandoned"]:
        if self.abandonment:
            return "abandoned"
        return "proposed" if self.proposal and not self.adoption else "adopted"

    @property
    def consultation_ends(self) -> date | None:
        if self.proposal and self.proposal.material and self.charter.consults:
            return add_months(self.proposal.on, self.proposal.limits.consultation_months)
        return None

    @cached_property
    def parameters(self) -> Any:
        """The calculator's parameter model; None without a calculator."""
        if (calculator := self.charter.calculator) is None:
            return None
        if self.stored_parameters is None:
            return calculator.published
        return calculator.read_parameters(self.stored_parameters)

    @property
    def parameter_data(self) -> dict[str, Any] | None:
        return None if self.parameters is None else _plain(self.parameters)


@dataclass
class Notice:
    """Someone must be told. It is due on the day that opens it."""

    id: str
    recipient: Recipient
    cause: e.OpensNotices
    sent: e.NoticeSent | None = None

    @property
    def about(self) -> str:
        match self.cause:
            case e.VersionProposed(version=version):
                return f"the proposal of version {version}"
            case e.VersionAdopted(version=version):
                return f"the adoption of version {version}"
        return "a reported error"


class Methodology(Aggregate):
    PREFIX = "methodology:"

    def begin(self) -> None:
        self.events: list[Event] = []
        self.versions: dict[str, Version] = {}
        self.adopted: list[Version] = []  # in the order that they came into force
        self.notices: dict[str, Notice] = {}
        if self.key in BUILT_IN:
            self._create_first_version(BUILT_IN[self.key], PUBLISHED)

    def _create_first_version(self, charter: Charter, version: str) -> None:
        self.charter = charter
        self.versions[version] = Version(version, charter)
        self.adopted.append(self.versions[version])

    def apply(self, event: Event) -> None:
        self.events.append(event)
        match event:
            case e.MethodologyRegistered(proposed=True):
                self.charter = proposed_charter(self.key, event.title)
            case e.MethodologyRegistered():
                self._create_first_version(Charter(self.key, event.title), event.version)
            case e.VersionProposed():
                self.versions[event.version] = Version(event.version, self.charter, event)
            case e.CommentRecorded():
                self.versions[event.version].comments.append(event)
            case e.VersionAdopted():
                version = self.versions[event.version]
                version.adoption, version.stored_parameters = event, event.parameters
                self.adopted.append(version)
            case e.VersionAbandoned():
                self.versions[event.version].abandonment = event
            case e.NoticeSent():
                self.notices[event.notice].sent = event
        if isinstance(event, e.OpensNotices):
            for recipient in event.notices:
                id = f"{event.originator_version}-{recipient}"
                self.notices[id] = Notice(id, recipient, event)

    @property
    def exists(self) -> bool:
        return bool(self.versions or self.events)

    def version_on(self, day: date) -> Version:
        """The version in force at the end of that day."""
        if version := self.in_force_on(day):
            return version
        raise Refusal(
            NOT_IN_FORCE,
            f"{self.key} is not in force on {day}: its first version was not adopted by then.",
            "Name another methodology, or wait for the adoption.",
        )

    def in_force_on(self, day: date) -> Version | None:
        """None while a new methodology is only proposed."""
        adopted = (v for v in reversed(self.adopted) if not v.adoption or v.adoption.on <= day)
        return next(adopted, None)

    def named(self, name: str) -> Version:
        if name not in self.versions:
            known = f"Its versions are {', '.join(self.versions)}."
            hint = did_you_mean(name, self.versions) or known
            raise NotFound(f"{self.key} has no version {name}.", hint)
        return self.versions[name]

    def baseline_of(self, name: str, day: date) -> Version:
        """The version that this one would replace on that day, or did replace.

        On a day before its proposal, that is the one in force when it was proposed.
        """
        version = self.named(name)
        day = max(day, version.proposal.on) if version.proposal else day
        if version.adoption and version.adoption.on <= day:
            return self.adopted[max(self._place_of(name) - 1, 0)]
        return self.version_on(day)

    def as_if_adopted(self, name: str, day: date = date.max) -> Version:
        """That version, ready to run. Until its adoption, its changes lie over its baseline."""
        version = self.named(name)
        is_adopted = version.adoption and version.adoption.on <= day
        if version.proposal is None or is_adopted or not self.charter.is_built_in:
            return version
        parameters = self._changed(self.baseline_of(name, day), version.proposal.changes)
        return Version(name, self.charter, version.proposal, stored_parameters=parameters)

    def material_changes_since(self, version: str) -> list[e.VersionAdopted]:
        later = self.adopted[self._place_of(version) + 1 :]
        return [each.adoption for each in later if each.adoption and each.adoption.material]

    def exceptions_of(self, event: Event, entered_on: date, earliest: date) -> list[RuleException]:
        """Those that one of its events makes, given the day of its entry and the earliest date
        that an analyst could then give."""
        found = [*backdated(event.on, entered_on, earliest)]
        if isinstance(event, e.VersionAdopted) and event.material and self.charter.consults:
            found += self._short_consultation(event)
        return found

    def register(
        self, title: str, version: str, on: date, stamp: Stamp, proposed_because: str | None = None
    ) -> None:
        """With a reason to propose it, it comes into force only by consultation and adoption."""
        if self.exists:
            raise Refusal(
                ID_TAKEN, f"There is a methodology {self.key} already.", "Choose another id."
            )
        own = {"title": title, "version": version, "proposed": proposed_because is not None}
        self._record(e.MethodologyRegistered, stamp, on=on, **own)
        if proposed_because is not None:
            self.propose(version, proposed_because, True, None, on, stamp)

    def propose(
        self,
        name: str,
        reason: str,
        material: bool,
        changes: Mapping[str, Any] | None,
        on: date,
        stamp: Stamp,
        corrects_error: bool = False,
        impact_of: Callable[[Version], e.PublicImpact | None] = lambda _: None,
    ) -> None:
        """`impact_of` analyses the version, for the notices of a material proposal."""
        if corrects_error and not any(isinstance(each, e.ErrorReported) for each in self.events):
            raise Refusal(
                ERROR_REPORTED,
                f"Cannot propose to correct an error: none was reported in {self.key}.",
                "Report the error first.",
            )
        if not material and not self.adopted:
            raise Refusal(
                CONSULTATION,
                f"Cannot propose version {name} as not material: {self.key} is not in force yet.",
                "Propose it as material, so that it is consulted on.",
            )
        if name in self.versions:
            raise Refusal(
                ID_TAKEN, f"{self.key} has a version {name} already.", "Choose another name."
            )
        self._require_registered_by(on)
        parameters = self._changed(self.in_force_on(date.max), changes)
        candidate = Version(name, self.charter, stored_parameters=parameters)
        self._record(
            e.VersionProposed,
            stamp,
            on=on,
            version=name,
            rationale=reason,
            material=material,
            changes=narrowed(parameters, changes) if changes else None,
            corrects_error=corrects_error,
            impact=impact_of(candidate) if material and self.adopted else None,
            notices=self.charter.proposal_notices if material else (),
        )

    def comment(
        self, name: str, author: str, text: str, confidential: bool, on: date, stamp: Stamp
    ) -> None:
        self._open_proposal(name, "comment on", on)
        own = {"version": name, "author": author, "confidential": confidential}
        self._record(e.CommentRecorded, stamp, on=on, rationale=text, **own)

    def adopt(
        self, name: str, rationale: str | None, affected: Sequence[str], on: date, stamp: Stamp
    ) -> None:
        proposal = self._open_proposal(name, "adopt", on)
        if (ends := self.versions[name].consultation_ends) and on <= ends:
            raise Refusal(
                CONSULTATION,
                f"Cannot adopt version {name} on {on}: its consultation runs until {ends}.",
                f"Adopt it on {ends + ONE_DAY} or later.",
            )
        notices = self.charter.adoption_notices if proposal.material else ()
        if proposal.corrects_error and "regulator" not in notices:
            notices += ("regulator",)
        if latest := self.adopted[-1].adoption if self.adopted else None:
            self._require_not_before(latest, on, f"the adoption of version {latest.version}")
        self._record(
            e.VersionAdopted,
            stamp,
            on=on,
            version=name,
            rationale=rationale or proposal.rationale,
            material=proposal.material,
            parameters=self._changed(self.in_force_on(date.max), proposal.changes),
            ratings=affected,
            notices=notices,
        )

    def abandon(self, name: str, reason: str, on: date, stamp: Stamp) -> None:
        self._open_proposal(name, "abandon", on)
        self._record(e.VersionAbandoned, stamp, on=on, version=name, rationale=reason)

    def request_review(self, ground: e.ReviewGround, reason: str, on: date, stamp: Stamp) -> None:
        self._require_registered_by(on)
        self._record(e.ReviewRequested, stamp, on=on, ground=ground, rationale=reason)

    def review(self, conclusion: str, on: date, stamp: Stamp) -> None:
        self._require_registered_by(on)
        self._record(e.MethodologyReviewed, stamp, on=on, rationale=conclusion)

    def report_error(self, what: str, ratings: Sequence[str], on: date, stamp: Stamp) -> None:
        self._require_registered_by(on)
        notices = self.charter.error_notices + (("public",) if ratings else ())
        self._record(
            e.ErrorReported, stamp, on=on, rationale=what, ratings=ratings, notices=notices
        )

    def record_notice_sent(self, id: str, note: str | None, on: date, stamp: Stamp) -> None:
        if id not in self.notices:
            unsent = ", ".join(each.id for each in self.notices.values() if not each.sent)
            raise NotFound(f"{self.key} has no notice {id}.", f"Open notices: {unsent or 'none'}.")
        notice = self.notices[id]
        if notice.sent:
            raise Refusal(
                SENT_ONCE, f"Notice {id} was sent on {notice.sent.on}.", "Nothing more is owed."
            )
        self._require_not_before(notice.cause, on, notice.about)
        self._record(e.NoticeSent, stamp, on=on, notice=id, rationale=note)

    def _record(self, kind: type[Event], stamp: Stamp, /, **fields: Any) -> None:
        event = self._draft(kind, stamp, exception=stamp.exception, **fields)
        found = self.exceptions_of(event, stamp.today, stamp.earliest)
        self._commit(event.model_copy(update={"exceptions": tuple(found)}))

    def _short_consultation(self, adoption: e.VersionAdopted) -> Iterator[RuleException]:
        """RAEX Sovereign Methodology §1.4: the month runs from the proposal's publication."""
        proposal = self.versions[adoption.version].proposal
        assert proposal is not None
        sent = self.notices[f"{proposal.originator_version}-public"].sent
        if sent is None or sent.on > adoption.on:
            detail = f"Version {adoption.version} was adopted before its public notice was sent."
        elif adoption.on <= add_months(sent.on, proposal.limits.consultation_months):
            detail = f"Version {adoption.version} was adopted within a month of its public notice."
        else:
            return
        yield RuleException(kind="short_consultation", detail=detail)

    def _place_of(self, adopted: str) -> int:
        return [each.name for each in self.adopted].index(adopted)

    def _changed(
        self, over: Version | None, changes: Mapping[str, Any] | None
    ) -> dict[str, Any] | None:
        calculator, base = self.charter.calculator, over.parameter_data if over else None
        if calculator is not None and base is not None:
            return _plain(calculator.read_parameters(merged(base, changes or {})))
        if changes:
            raise InvalidInput(
                f"{self.key} has no calculator, and so no parameters.", "Leave them out."
            )
        return None

    def _open_proposal(self, name: str, verb: str, on: date) -> e.VersionProposed:
        version = self.named(name)
        if version.proposal is None or version.status != "proposed":
            raise Refusal(
                STILL_PROPOSED,
                f"Cannot {verb} version {name} of {self.key}: it is {version.status}.",
                "Propose a new version.",
            )
        self._require_not_before(version.proposal, on, f"the proposal of version {name}")
        return version.proposal

    def _require_registered_by(self, on: date) -> None:
        if not self.charter.is_built_in:
            self._require_not_before(self.events[0], on, f"the registration of {self.key}")

    def _require_not_before(self, earlier: Event, on: date, what: str) -> None:
        if on < earlier.on:
            raise Refusal(
                IN_DATE_ORDER,
                f"Cannot date this {on}: {what} is dated {earlier.on}.",
                f"Date it {earlier.on} or later.",
            )


def _plain(parameters: Any) -> dict[str, Any]:
    return dict(parameters.model_dump(mode="json", by_alias=True))
