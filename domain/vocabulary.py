"""The trade's closed lists of words. They are stored in events, so none is ever removed."""

from typing import Literal

EntityKind = Literal[
    "bank", "nonfinancial", "insurance", "leasing", "regional", "ifi", "sovereign", "other"
]
Currency = Literal["foreign", "national"]
Status = Literal["expected", "active", "withdrawn"]
Outlook = Literal["positive", "negative", "stable", "developing"]
WatchDirection = Literal["positive", "negative", "developing"]
DefaultCause = Literal["declared", "missed_payment", "restructuring"]
Role = Literal["analyst", "compliance", "methodologist", "admin"]

# The reasons that an analyst can give. Only time gives `expired`.
ChosenWithdrawalReason = Literal[
    "insufficient_information", "repaid", "contract_ended", "reorganized", "defaulted", "other"
]
WithdrawalReason = Literal[ChosenWithdrawalReason, "expired"]

RatingDeadlineKind = Literal[
    "review", "expiry", "watch", "methodology_change", "dependency", "error"
]
MethodologyDeadlineKind = Literal["methodology_review", "notice"]
CommitteeDeadlineKind = Literal["publication", "calendar"]
IndependenceDeadlineKind = Literal["conflict", "rotation", "look_back"]
DeadlineKind = Literal[
    RatingDeadlineKind, MethodologyDeadlineKind, CommitteeDeadlineKind, IndependenceDeadlineKind
]

ExceptionKind = Literal[
    "methodology_switch",
    "no_methodology",
    "early_cure",
    "foreign_above_national",
    "sca_outside_range",
    "uplift",
    "other_factors",
    "stale_inputs",
    "short_consultation",
    "backdated",
    "imported_while_live",
    "outside_committee",
]

# What an imported row says was done. `start` opens a history that began before the file does.
ClaimedAction = Literal[
    "start", "assign", "upgrade", "downgrade", "affirm", "outlook", "watch", "default", "withdraw"
]

# What a history calls each thing that was done to a rating.
Move = Literal[
    "assign",
    "finalize",
    "revise",
    "affirm",
    "outlook",
    "watch",
    "default",
    "withdraw",
    "assess",
    "expire",
]
