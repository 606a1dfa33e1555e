"""`book.policy`: how the agency decides, and who changed that and why."""

from collections.abc import Iterator, Mapping
from datetime import datetime
from typing import Any

from pydantic import Field

from ratingbook.application.committee.direct_actions import may_be_direct
from ratingbook.application.common.context import Service
from ratingbook.application.common.paging import Page, page_in
from ratingbook.domain.committee.policy import Policy, PolicyTerms
from ratingbook.domain.committee.standing_texts import STANDING_TEXTS
from ratingbook.domain.values import Text, Value, parse


class PolicyRequest(PolicyTerms):
    """What is left out stays. An empty `rotation_exemption`, or an empty text, removes it."""

    reason: Text


class PolicyView(PolicyTerms):
    changed_by: str | None = Field(None, description="Null in a book that has set no policy.")
    changed_at: datetime | None = None
    reason: str | None = None
    warnings: list[str] = Field(default=[])

    def allows_directly(self, action: str, is_issue: bool, reason: str | None = None) -> bool:
        """Whether that action needs no case. `reason` is a withdrawal's."""
        return self.committee == "optional" or may_be_direct(action, is_issue, reason)


class PolicyChange(Value):
    number: int
    at: datetime
    actor: str
    reason: str
    changes: dict[str, tuple[Any, Any]] = Field(description="Each key's old value and its new.")


class Policies(Service):
    def get(self) -> PolicyView:
        with self._context.reading(or_empty=True) as session:
            return _view(session.load(Policy, ""))

    def set(self, *, reason: str, **terms: Any) -> PolicyView:
        """Change the keys of `PolicyTerms` that are given. The rest stay."""
        return self.change({**terms, "reason": reason})

    def change(self, changes: Mapping[str, Any]) -> PolicyView:
        """As `set`, given as data."""
        with self._context.writing("supervise", create=True) as uow:
            policy = uow.load(Policy, "")
            request = _changed(policy.terms, changes)
            new = PolicyTerms(**request.model_dump(exclude={"reason"}))
            policy.set(new, request.reason, uow.stamp)
            return _view(policy)

    def history(self, *, limit: int | None = None, cursor: str | None = None) -> Page[PolicyChange]:
        """Oldest first."""
        with self._context.reading(or_empty=True) as session:
            events = session.load(Policy, "").changes
        changes, old = [], PolicyTerms.model_validate({}).model_dump(mode="json")
        for number, event in enumerate(events, 1):
            new = event.terms.model_dump(mode="json")
            changes.append(
                PolicyChange(
                    number=number,
                    at=event.timestamp,
                    actor=event.actor,
                    reason=event.rationale or "",
                    changes={key: (old[key], new[key]) for key in new if old[key] != new[key]},
                )
            )
            old = new
        return page_in(changes, limit, cursor, lambda change: str(change.number))

    def texts(self) -> dict[str, str]:
        """Every standing text of a release, in the wording that is in force."""
        terms = self.get()
        return {key: terms.text(key) for key in STANDING_TEXTS}


def _changed(old: PolicyTerms, given: Mapping[str, Any]) -> PolicyRequest:
    changes = {k: v for k, v in given.items() if v is not None or k not in PolicyTerms.model_fields}
    if "rotation_exemption" in given:
        changes["rotation_exemption"] = given["rotation_exemption"] or None
    if isinstance(texts := changes.get("texts"), Mapping):
        merged = {**old.texts, **texts}
        changes["texts"] = {k: v for k, v in merged.items() if v or k not in STANDING_TEXTS}
    return parse(PolicyRequest, {**old.model_dump(), **changes}, "The policy")


def _view(policy: Policy) -> PolicyView:
    last = policy.changes[-1] if policy.changes else None
    return PolicyView(
        **policy.terms.model_dump(),
        changed_by=last.actor if last else None,
        changed_at=last.timestamp if last else None,
        reason=last.rationale if last else None,
        warnings=[*_warnings(policy.terms)],
    )


def _warnings(terms: PolicyTerms) -> Iterator[str]:
    if terms.regimes and terms.committee == "optional":
        regimes = " and ".join(regime.upper() for regime in terms.regimes)
        yield (
            f"The committee is optional, so direct actions escape the {regimes} rules. "
            "Set `committee` to `required` to prevent that."
        )
