"""An action in one sentence."""

from ratingbook.domain.ratings.moves import change_of, move_of
from ratingbook.domain.ratings.timeline import Transition
from ratingbook.domain.scales import Scale


def summary_of(move: Transition, scale: Scale) -> str:
    after, old = move.after, move.before if move.before and move.before.is_live else None
    was, verb = old and old.symbol, f"{change_of(move, scale) or 'revise'}d".capitalize()
    reason = (after.withdrawal_reason or "").replace("_", " ")
    text = {
        "assign": f"Assigned {after.symbol}",
        "finalize": f"Finalized at {after.symbol}, from {was}",
        "revise": f"{verb} to {after.symbol} from {was}",
        "affirm": f"Affirmed at {after.symbol}",
        "default": f"In default at {after.symbol}, from {was}",
        "withdraw": f"Withdrawn at {was} (reason: {reason})",
        "assess": f"{after.symbol} assessed after a change of methodology",
    }.get(move_of(move, scale) or "", f"Remains {after.symbol}")
    if after.outlook:
        changed = old and old.outlook and old.outlook != after.outlook
        text += f"; outlook {after.outlook}" + (f", from {old.outlook}" if old and changed else "")
    if after.watch:
        text += f"; on {after.watch.direction} watch"
    elif old and old.watch and after.is_live:
        text += "; taken off watch"
    return f"{text}."
