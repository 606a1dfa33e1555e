"""The closed lists of words about independence. They are stored in events, so none is removed."""

from typing import Literal

Part = Literal["lead", "analyst", "chair"]  # a case's team and members are its analysts
ConflictKind = Literal["holding", "board", "employment", "relationship", "fees", "gift"]
Outcome = Literal["stands", "review", "withdraw"]
