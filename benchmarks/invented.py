"""An invented history of any size: ten actions a rating, and one rating in ten a bond."""

import csv
import random
from datetime import date, timedelta
from pathlib import Path

from ratingbook.domain.scales import ACRA_NATIONAL

ACTIONS_A_RATING = 10
GRADES = ACRA_NATIONAL.grades
WHY = {"rationale": "The committee found no change in the issuer's standing."}


def subject(number: int) -> str:
    return f"bond-{number:07d}" if is_bond(number) else f"bank-{number:07d}"


def is_bond(number: int) -> bool:
    return number % 10 == 9


def issuer_of(number: int) -> str:
    return subject(number - 1)


def live_bank(turn: int, ratings: int) -> str:
    """Another each turn, from all over a book of so many ratings."""
    return subject((turn * 7919 % (ratings // 10)) * 10 + 8)


def write_history(path: Path, actions: int, today: date) -> None:
    """In date order, as a register would list it. About one review in twenty is late."""
    chance = random.Random(1)
    rows = []
    for number in range(actions // ACTIONS_A_RATING):
        on = today - timedelta(days=chance.randint(1, 385))
        days = [on := on - timedelta(days=step and chance.randint(30, 385)) for step in range(10)]
        rank = chance.randrange(2, 14)
        issuer, kind = (issuer_of(number), "") if is_bond(number) else ("", "bank")
        may_end = number % 10 < 8  # bonds and their issuers stay live
        for step, day in enumerate(reversed(days)):
            rank = min(max(rank + chance.choice((-1, 0, 0, 0, 0, 1)), 0), len(GRADES) - 1)
            grade = GRADES[rank]
            if step == ACTIONS_A_RATING - 1 and may_end:
                grade = chance.choices((grade, "WR", "D(RU)"), (85, 13, 2))[0]
            rows.append((day, subject(number), grade, issuer, kind))
    rows.sort()
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([("date", "subject", "grade", "issuer", "kind"), *rows])
