"""Where a score lies between the thresholds of its neighbouring grades."""

from dataclasses import dataclass
from fractions import Fraction


@dataclass(frozen=True)
class ScorePosition:
    """`figure` names the score among the calculation's figures. `up_at` and `down_at` are the
    thresholds of the next better and the next worse step; None at the end of the table."""

    figure: str
    score: Fraction
    up_at: Fraction | None
    down_at: Fraction | None
