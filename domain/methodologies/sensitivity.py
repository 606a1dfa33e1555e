"""What would change a grade: single inputs, found by running the calculator again and again."""

from collections.abc import Callable
from fractions import Fraction
from functools import cache, partial
from math import floor, log10
from typing import Literal

from ratingbook.domain.errors import InvalidInput, Refusal
from ratingbook.domain.methodologies.calculation import Trace, TraceWithoutSteps
from ratingbook.domain.methodologies.calculator import Calculator, Inputs, Parameters
from ratingbook.domain.methodologies.leaves import (
    Choice,
    ChoiceLeaf,
    Leaf,
    Location,
    NumberLeaf,
    leaves,
    replaced,
)
from ratingbook.domain.methodologies.numbers import show, write
from ratingbook.domain.methodologies.position import ScorePosition
from ratingbook.domain.scales import LONG_TERM
from ratingbook.domain.values import Value, path_of

# Runs times the steps in each. It bounds the wait, and unlike a clock it always ends the same.
_MOST_WORK = 150_000
_SIGNIFICANT_DIGITS = 3
# How far a number is moved, in multiples of its size. A small percentage may have far to go.
_REACHES = (Fraction(1, 4), Fraction(1), Fraction(20))
_LEAST_SIZE = Fraction(10)
# What a number may be limited to multiples of: analysts score in eighths and adjust in steps.
_COARSE_GRAINS = (Fraction(1, 8), Fraction(1))
# This input says which rating is asked for. Changing it gives another rating, not a new grade.
_NOT_DRIVERS = {("rating_currency",)}

_Way = Literal["up", "down"]
# Which way a value moves the grade: "refused" if it gives none, None if the grade stays.
_Effect = Callable[[Choice], _Way | Literal["refused"] | None]


class Change(Value):
    """With the input at `path` changed from `present` to `value`, `grade` would be indicated."""

    path: str
    present: str
    value: str
    grade: str


class Direction(Value):
    """`threshold` is where the score enters its next step, and null where there is none."""

    threshold: str | None
    distance: str | None
    changes: tuple[Change, ...]


class Sensitivity(Value):
    """`figure` names the score. `untried` lists the inputs that a very long search left out."""

    methodology: str
    indicated: str | None
    figure: str | None
    score: str | None
    up: Direction
    down: Direction
    untried: tuple[str, ...]


def sensitivity(
    calculator: Calculator[Inputs, Parameters],
    score_position: Callable[[Inputs, Parameters], ScorePosition | None],
    data: object,
    parameters: Parameters | None = None,
) -> Sensitivity:
    """Each change was really calculated. It is the nearest found, not proven the nearest: where
    an input helps only inside a narrow window, the search can step over it."""
    inputs, tables = calculator.read_inputs(data), parameters or calculator.published
    before = calculator.run(inputs, tables, Trace(calculator.id))

    @cache
    def grade_with(location: Location, value: Choice) -> str | None:
        try:
            changed = calculator.read_inputs(replaced(inputs, location, value))
            return calculator.run(changed, tables, TraceWithoutSteps(calculator.id)).indicated
        except (InvalidInput, Refusal):
            return None

    def effect(location: Location, value: Choice) -> _Way | Literal["refused"] | None:
        # The long-term scale holds the grades of both scored methodologies, in their order.
        notches = LONG_TERM.notches(before.indicated or "", grade_with(location, value) or "")
        if notches is None:
            return "refused"
        return None if notches == 0 else "up" if notches > 0 else "down"

    changes: dict[_Way, list[Change]] = {"up": [], "down": []}
    untried = []
    for leaf in leaves(inputs):
        if leaf.location in _NOT_DRIVERS:
            continue
        path = path_of(leaf.location)
        if grade_with.cache_info().misses * len(before.steps) > _MOST_WORK:
            untried.append(path)
            continue
        for way, found in changes.items():
            value = _nearest(leaf, way, partial(effect, leaf.location))
            if value is not None and (grade := grade_with(leaf.location, value)):
                present = _text(leaf.present)
                found.append(Change(path=path, present=present, value=_text(value), grade=grade))

    position = score_position(inputs, tables)
    return Sensitivity(
        methodology=calculator.id,
        indicated=before.indicated,
        figure=position.figure if position else None,
        score=show(position.score) if position else None,
        up=_direction(position, "up", changes["up"]),
        down=_direction(position, "down", changes["down"]),
        untried=tuple(untried),
    )


def _direction(position: ScorePosition | None, way: _Way, changes: list[Change]) -> Direction:
    threshold = distance = None
    if position and (limit := position.up_at if way == "up" else position.down_at) is not None:
        threshold, distance = show(limit), show(abs(limit - position.score))
    return Direction(threshold=threshold, distance=distance, changes=tuple(changes))


def _nearest(leaf: Leaf, way: _Way, effect: _Effect) -> Choice | None:
    if isinstance(leaf, ChoiceLeaf):
        here = leaf.options.index(leaf.present)
        by_distance = sorted(range(len(leaf.options)), key=lambda index: abs(index - here))
        options = (leaf.options[index] for index in by_distance[1:])
        return next((option for option in options if effect(option) == way), None)

    grain = _grain(leaf.present, effect)
    if grain is None:
        return None
    found = (_search(leaf, side, grain, way, effect) for side in (1, -1))
    values = [value for value in found if value is not None]
    return min(values, key=lambda value: abs(value - leaf.present), default=None)


def _grain(present: Fraction, effect: _Effect) -> Fraction | None:
    """The smallest move that the calculator takes."""
    for grain in (_last_digit(present), *_COARSE_GRAINS):
        if any(effect(present + side * grain) != "refused" for side in (1, -1)):
            return grain
    return None


def _search(
    leaf: NumberLeaf, side: int, grain: Fraction, way: _Way, effect: _Effect
) -> Fraction | None:
    """Step outward until the grade moves, then close in. A refusal is closed in on too, since
    the grade may move just short of it."""
    near = leaf.present
    for reach in _REACHES:
        far = _rounded(leaf.present + side * reach * max(abs(leaf.present), _LEAST_SIZE), grain)
        far = far if leaf.lowest is None else max(far, leaf.lowest)
        far = far if leaf.highest is None else min(far, leaf.highest)
        if far == near:
            break
        if effect(far) in (way, "refused"):
            edge = _close_in(near, far, grain, lambda value: effect(value) in (way, "refused"))
            return edge if effect(edge) == way else far if effect(far) == way else None
        near = far
    return None


def _close_in(
    near: Fraction, far: Fraction, grain: Fraction, is_beyond: Callable[[Fraction], bool]
) -> Fraction:
    while min(near, far) < (middle := _rounded((near + far) / 2, grain)) < max(near, far):
        near, far = (near, middle) if is_beyond(middle) else (middle, far)
    return far


def _rounded(value: Fraction, grain: Fraction) -> Fraction:
    step = max(grain, _last_digit(value)) if value else grain
    return round(value / step) * step


def _last_digit(value: Fraction) -> Fraction:
    """What the last significant digit of a readable number of this size is worth."""
    magnitude = floor(log10(abs(value))) if value else 0
    return Fraction(10) ** (magnitude + 1 - _SIGNIFICANT_DIGITS)


def _text(value: Choice) -> str:
    if isinstance(value, bool):
        return "true" if value else "false"
    return value if isinstance(value, str) else write(value)
