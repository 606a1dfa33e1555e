"""One submission of a case, and all that follows from it until the case returns to draft."""

from dataclasses import dataclass, field
from datetime import datetime

from ratingbook.domain.committee import events as e
from ratingbook.domain.committee.policy import PolicyTerms
from ratingbook.domain.committee.requests import Draft
from ratingbook.domain.committee.working_hours import Workplace, notice_ends


@dataclass
class Round:
    number: int
    draft: Draft
    submission: e.CaseSubmitted
    votes: dict[str, e.VoteCast] = field(default_factory=dict)
    closing: e.VoteClosed | None = None
    notices: list[e.EntityNotified] = field(default_factory=list)
    replies: list[e.EntityReplied] = field(default_factory=list)

    @property
    def chair(self) -> str:
        return self.submission.chair

    @property
    def voters(self) -> tuple[str, ...]:
        return (self.chair, *self.submission.members)

    @property
    def members_who_voted(self) -> tuple[str, ...]:
        return tuple(name for name in self.submission.members if name in self.votes)

    @property
    def has_majority(self) -> bool:
        """More for than against. A tie is no majority."""
        return 2 * sum(each.vote == "for" for each in self.votes.values()) > len(self.votes)

    @property
    def approval(self) -> e.VoteClosed | None:
        return self.closing if self.closing and self.closing.approved else None

    def entities_owed_notice(self, policy: PolicyTerms) -> list[str]:
        """Neither a withdrawal nor a credit estimate needs a notice."""
        if "eu" not in policy.regimes or self.submission.estimates:
            return []
        entity_of = self.submission.scope.subjects
        rated = (each for each in self.submission.actions if each.event.action != "withdraw")
        return [*dict.fromkeys(entity_of[each.identity.subject] for each in rated)]

    def first_notice(self, entity: str) -> datetime | None:
        return min((each.at for each in self.notices if each.entity == entity), default=None)

    def wait_ends(self, entity: str, place: Workplace, policy: PolicyTerms) -> datetime | None:
        """When that entity's notice period ends. None until it has had a notice."""
        if (sent_at := self.first_notice(entity)) is None:
            return None
        ends = [notice_ends(sent_at, place, policy)]
        if policy.reply_ends_notice:
            ends += [r.at for r in self.replies if (r.entity, r.outcome) == (entity, "no_errors")]
        return min(ends)

    def items_about(self, entity: str) -> list[object]:
        entity_of = self.submission.scope.subjects
        pairs = zip(self.draft.items, self.submission.actions, strict=True)
        return [item for item, action in pairs if entity_of[action.identity.subject] == entity]
