"""What a row says, once its rating cell and the columns beside it are put together."""

from typing import Any

from ratingbook.domain.scales import LONG_TERM, is_withdrawal
from ratingbook.infrastructure.files.cells import clean
from ratingbook.infrastructure.files.phrases import Statement
from ratingbook.infrastructure.files.rating_cells import WITHDRAWN, RatingCell

_SUSPENDED = "The rating is suspended. A suspension is no grade, so it is read as a withdrawal."


def combined(
    written: str, cell: RatingCell, beside: list[Statement], *, withdrawal_wins: bool
) -> dict[str, Any]:
    """Fields of a `HistoryRow`. `beside` are the other columns, the most telling first.

    `withdrawal_wins` says whether one of those can withdraw a rating whose cell has a grade.
    """
    statements = [*beside, cell.said]
    said = Statement._make(
        next((value for value in values if value is not None), None)
        for values in zip(*statements, strict=True)
    )
    on_watch = said.on_watch and all(each.on_watch is not False for each in statements)
    deciding = statements if withdrawal_wins else [cell.said]
    grade, last_grade, action, reason = cell.grade, None, said.action, said.reason
    if any(each.action == "withdraw" for each in deciding) and not is_withdrawal(grade):
        grade, last_grade, action = WITHDRAWN, grade or None, "withdraw"
        reason = reason or ("defaulted" if LONG_TERM.is_default(cell.grade) else None)
    elif is_withdrawal(grade):
        action = next(filter(None, (each.action for each in beside)), None)
    elif not grade:
        action = action or ("outlook" if said.outlook and not on_watch else "watch")
    return {
        "grade": grade,
        "action": action,
        "outlook": said.outlook,
        "watch": said.watch if on_watch else None,
        "withdrawal_reason": reason,
        "solicited": said.solicited,
        "details": (("mark", cell.mark),) if cell.mark else (),
        "written": None if clean(written) == grade else clean(written),
        "last_grade": last_grade,
        "assumed": (_SUSPENDED,) if said.suspended and is_withdrawal(grade) else (),
    }
