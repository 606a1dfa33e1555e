"""How the console spells the API's names and values."""

import json
import re
from collections.abc import Iterator
from datetime import date, datetime, tzinfo
from decimal import Decimal

from ratingbook.application.audit.correction_previews import CorrectionPreview, Standing
from ratingbook.application.ratings.views import ActionPreview, RatingView
from ratingbook.domain.governance.methodology import PUBLISHED
from ratingbook.domain.methodologies.fields import location_of

_ABBREVIATIONS = (
    "cfo dcf ebit ebitda eu fcf fdi ffo fx gdp hdi hla ifi isin lei ppp roa roe sca seca url us"
)
_WORDS = {word: word.upper() for word in _ABBREVIATIONS.split()} | {"pct": "%", "tier1": "tier 1"}
_LONG_DECIMAL = re.compile(r"(?<![\w.])\d+\.\d{5,}(?![\w.])")


def words(name: object) -> str:
    """`debt_to_gdp_pct` reads `debt to GDP, %`. Grades and other symbols stay as they are."""
    text = str(name)
    if not re.fullmatch(r"[a-z0-9_]+", text):
        return text
    return " ".join(_WORDS.get(word, word) for word in text.split("_")).replace(" %", ", %")


def label(name: object) -> str:
    text = words(name)
    return text[:1].upper() + text[1:]


def rating_name(rating: RatingView) -> str:
    """One line that tells a rating from its subject's others, and from bonds of the same name."""
    name = rating.subject_name
    if rating.issuer_name and rating.issuer_name not in name:
        name += f" of {rating.issuer_name}"
    details = (
        rating.subject if rating.issuer and rating.subject not in name else None,
        rating.scale,
        "national currency" if rating.currency == "national" else None,
        rating.debt_class,
    )
    return f"{name} ({', '.join(filter(None, details))})"


def section_of(path: str) -> str:
    """`members[0].seca` is in `members 1`."""
    keys = location_of(path)[:-1]
    return " ".join(str(key + 1) if isinstance(key, int) else words(key) for key in keys)


def hint(description: str) -> str:
    """A schema's description, for a form: it has no code spans, and its flags are yes or no."""
    return re.sub(r"^[Tt]rue ", "Yes ", description.replace("`", ""))


def exceptions_in_words(sentence: str) -> str:
    """A refusal names an exception by its key, and its reason by the API's field."""
    sentence = sentence.replace("the reason as `exception`", "the reason for the exception")
    return re.sub(r"\bException ([a-z_]+):", lambda kind: f"Exception, {words(kind[1])}:", sentence)


def version(name: str | None) -> str:
    if name is None:
        return "no version in force"
    return "published version" if name == PUBLISHED else f"version {name}"


def brief(text: str | None) -> str:
    """Long decimals to four places. The record, and a rating's file, keep every digit."""
    return _LONG_DECIMAL.sub(lambda number: f"{Decimal(number[0]):.4f}", text or "")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def distance(day: date, today: date) -> str:
    days = (day - today).days
    if days == 0:
        return "today"
    return f"in {counted(days, 'day')}" if days > 0 else f"{counted(-days, 'day')} late"


def clock(instant: datetime, zone: tzinfo) -> str:
    return f"{instant.astimezone(zone):%Y-%m-%d %H:%M %Z}"


def plain(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list) and all(isinstance(each, str) for each in value):
        return ", ".join(value)
    return json.dumps(value, ensure_ascii=False) if isinstance(value, dict | list) else str(value)


def consequences(action: ActionPreview) -> str:
    """Such as `AA-(RU) to C(RU), 15 notches down; ends the watch; opens 3 follow-ups`."""
    after, parts = action.after, [_move(action)]
    if after.outlook != action.outlook_before and after.status != "withdrawn":
        parts.append(f"outlook {action.outlook_before or 'none'} to {after.outlook or 'none'}")
    elif after.outlook and action.notches:
        parts.append(f"the outlook stays {after.outlook}")
    if after.watch and after.watch != action.watch_before:
        parts.append(
            f"on watch {after.watch.direction}, to be decided by {after.watch.decision_by}"
        )
    if action.ends_watch:
        parts.append("ends the watch")
    if action.follow_ups:
        parts.append(f"opens {counted(len(action.follow_ups), 'follow-up')}")
    if action.estimate:
        parts.append("a credit estimate, which is not published")
    return "; ".join(parts)


def correction_consequences(correction: CorrectionPreview) -> str:
    """Such as `Today's BBB(RU) becomes A(RU); ends the watch; opens 3 follow-ups`."""
    before, after = correction.before, correction.after
    if after is None:
        parts = ["No action is left, so the rating leaves the book"]
    elif before is None:
        parts = [f"The rating returns to the book as {_grade(after)}"]
    else:
        old, new = _grade(before), _grade(after)
        parts = [f"Today's {old} stays" if old == new else f"Today's {old} becomes {new}"]
        parts += _other_changes(before, after) if after.status != "withdrawn" else ()
    if correction.follow_ups:
        parts.append(f"opens {counted(len(correction.follow_ups), 'follow-up')}")
    if correction.release:
        parts.append("adds a notice, with the reason, to its published release")
    return "; ".join(parts)


def _grade(standing: Standing) -> str:
    marks = ["estimate"] * standing.estimate + ["withdrawn"] * (standing.status == "withdrawn")
    return (standing.symbol or "no grade") + (f" ({', '.join(marks)})" if marks else "")


def _other_changes(before: Standing, after: Standing) -> Iterator[str]:
    if after.outlook != before.outlook:
        yield f"outlook {before.outlook or 'none'} to {after.outlook or 'none'}"
    if after.watch != before.watch:
        yield f"on watch {after.watch.direction}" if after.watch else "ends the watch"
    if after.review_due and after.review_due != before.review_due:
        yield f"its review is due on {after.review_due}"
    if after.expires_on and after.expires_on != before.expires_on:
        yield f"it is valid through {after.expires_on}"


def _move(action: ActionPreview) -> str:
    before, after = action.symbol_before, action.after
    if after.status == "withdrawn":
        return f"{before} is withdrawn: {words(after.withdrawal_reason)}"
    if before is None:
        return f"A new rating of {after.symbol}"
    if before == after.symbol:
        return f"Stays at {before}"
    if not (notches := action.notches):
        return f"{before} to {after.symbol}"
    size = "1 notch" if abs(notches) == 1 else f"{abs(notches)} notches"
    return f"{before} to {after.symbol}, {size} {'up' if notches > 0 else 'down'}"
