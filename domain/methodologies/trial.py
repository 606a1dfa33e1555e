"""A trial run: the grades that are still possible while some inputs are missing.

It fills the gaps with their best and worst values, runs the real calculator, and changes one gap
at a time until no change widens the range. Its result is not a `Calculation`, and has no indicated
grade, so no decision can rest on it.
"""

from collections.abc import Mapping, Sequence
from copy import deepcopy
from fractions import Fraction
from typing import Any, NamedTuple

from pydantic import Field

from ratingbook.domain.errors import BookError, InvalidInput, Refusal
from ratingbook.domain.methodologies.calculation import TraceWithoutSteps
from ratingbook.domain.methodologies.calculator import Calculator
from ratingbook.domain.methodologies.fields import put, value_at
from ratingbook.domain.methodologies.gaps import TrialPlan, gap_paths, without_blanks
from ratingbook.domain.methodologies.numbers import show
from ratingbook.domain.values import Value

_MOST_GAPS = 99  # a sovereign with nothing entered has 63, and 100 faults are the most listed
_FEW_VALUES = 3
_BEST, _WORST = 1, -1
_Choices = tuple[int, ...]  # for each gap, the index of its candidate


class Gap(Value):
    path: str
    description: str
    notches: str | None = Field(description="About how far this input alone can move the grade.")


class Trial(Value):
    """`best` and `worst` include the committee's rights. The gap that matters most is first."""

    methodology: str
    best: str | None
    worst: str | None
    gaps: tuple[Gap, ...]
    warnings: tuple[str, ...]


def trial(calculator: Calculator[Any, Any], data: object, parameters: Any = None) -> Trial:
    known, plan = without_blanks(data), calculator.trial
    gaps = calculator.gaps(known)
    if plan is None:
        unranked = tuple(_gap(calculator, path, None) for path in gaps)
        warning = f"{calculator.id} gives no grade, so there is no range."
        return Trial(
            methodology=calculator.id, best=None, worst=None, gaps=unranked, warnings=(warning,)
        )

    warnings = []
    for path in plan.set_aside:
        if value_at(known, path) is not None and any("[" not in gap for gap in gaps):
            put(known, path, None)
            warnings.append(f"{path} is set aside while the scorecard has gaps.")
    while True:
        search = _Search(calculator, plan, parameters or calculator.published, known, gaps)
        try:
            best, worst = search.range()
        except _MoreGaps as more:
            gaps = [*search.gaps, *more.paths]
        else:
            break

    if search.refused_by:
        rules = ", ".join(sorted(search.refused_by))
        warnings.append(f"Some values of the missing inputs would be refused, under {rules}.")
    ranked = sorted(search.gaps, key=lambda path: -search.swings[path])
    return Trial(
        methodology=calculator.id,
        best=best,
        worst=worst,
        gaps=tuple(_gap(calculator, path, search.swings[path]) for path in ranked),
        warnings=tuple(warnings),
    )


def _gap(calculator: Calculator[Any, Any], path: str, swing: Fraction | None) -> Gap:
    field = calculator.fields.find(path)
    notches = None if swing is None else show(swing, places=2)
    return Gap(path=path, description=field.description if field else "", notches=notches)


class _MoreGaps(Exception):
    """Filling some gaps showed that other inputs are needed too."""

    def __init__(self, paths: Sequence[str]) -> None:
        self.paths = paths


class _Outcome(NamedTuple):
    """Grades are counted down from the top of the scale, so higher is better."""

    best: int
    worst: int
    score: Fraction

    def towards(self, end: int) -> tuple[int, Fraction]:
        return end * (self.best if end == _BEST else self.worst), end * self.score


class _Search:
    def __init__(
        self,
        calculator: Calculator[Any, Any],
        plan: TrialPlan[Any],
        parameters: Any,
        known: Mapping[str, Any],
        gaps: Sequence[str],
    ) -> None:
        self._calculator, self._plan = calculator, plan
        self._parameters, self._known = parameters, known
        self.gaps = list(dict.fromkeys(map(self._widened, gaps)))
        if len(self.gaps) > _MOST_GAPS:
            raise InvalidInput(
                f"{len(self.gaps)} inputs are missing, and a trial run takes {_MOST_GAPS} at most.",
                "Fill in more of them, or remove rows that are not ready.",
            )
        self._values = [self._candidates(path) for path in self.gaps]
        self._outcomes: dict[_Choices, _Outcome | None] = {}
        self._first_error: BookError | None = None
        self.swings = dict.fromkeys(self.gaps, Fraction())
        self.refused_by: set[str] = set()

    def range(self) -> tuple[str, str]:
        """Where one end's first guess is refused, its search starts from the other end."""
        top = self._climb(tuple(len(values) - 1 for values in self._values), _BEST)
        bottom = self._climb((0,) * len(self.gaps), _WORST)
        if top is None and bottom is not None:
            top = self._climb(bottom, _BEST)
        elif bottom is None and top is not None:
            bottom = self._climb(top, _WORST)
        if top is None or bottom is None:
            assert self._first_error
            raise self._first_error
        # Some inputs matter only while the others are at neither end.
        middle = tuple(
            len(values) // 2 if len(values) > _FEW_VALUES else choice
            for values, choice in zip(self._values, top, strict=True)
        )
        for index in range(len(self.gaps)):
            self._vary(middle, index)
        reached = [outcome for outcome in self._outcomes.values() if outcome]
        grades = self._plan.scale.all_grades
        return grades[-max(each.best for each in reached)], grades[-min(e.worst for e in reached)]

    def _candidates(self, path: str) -> Sequence[object]:
        field = self._calculator.fields.find(path)
        assert field, "a gap is always one of the calculator's fields"
        if field.kind == "text" and not field.options:
            return (path,)  # a name, which only has to differ from the others
        return self._plan.values(field, self._known, self._parameters)

    def _climb(self, start: _Choices, end: int) -> _Choices | None:
        """None if the calculator refuses the start, and every single change to it."""
        here, before = start, None
        while here != before:
            before = here
            for index in range(len(self.gaps)):
                if tried := self._vary(here, index):
                    here = max(tried.items(), key=lambda pair: pair[1].towards(end))[0]
        return here if self._run(here) else None

    def _vary(self, here: _Choices, index: int) -> dict[_Choices, _Outcome]:
        """Try each candidate of one gap, and note how far that moves the result.

        The score counts if it moves, since a grade moves only when it happens to be near a limit.
        """
        path, choices = self.gaps[index], range(len(self._values[index]))
        others = [(*here[:index], choice, *here[index + 1 :]) for choice in choices]
        tried = {each: found for each in (here, *others) if (found := self._run(each))}
        if tried:
            best, worst, score = (max(e) - min(e) for e in zip(*tried.values(), strict=True))
            self.swings[path] = max(self.swings[path], Fraction(score or max(best, worst)))
        return tried

    def _run(self, choices: _Choices) -> _Outcome | None:
        if choices not in self._outcomes:
            self._outcomes[choices] = self._calculate(choices)
        return self._outcomes[choices]

    def _calculate(self, choices: _Choices) -> _Outcome | None:
        calculator, filled = self._calculator, deepcopy(dict(self._known))
        for path, values, choice in zip(self.gaps, self._values, choices, strict=True):
            put(filled, path, values[choice])
        try:
            inputs = calculator.read_inputs(filled)
            result = calculator.run(inputs, self._parameters, TraceWithoutSteps(calculator.id))
        except InvalidInput as error:
            self._failed(error, gap_paths(error.faults, calculator.fields))
            return None
        except Refusal as refusal:
            self._failed(refusal, self._plan.needs(refusal.rule.name, filled))
            self.refused_by.add(refusal.rule.name)
            return None
        grades = self._plan.scale.all_grades
        best, worst = (-grades.index(grade or "") for grade in (result.best, result.worst))
        return _Outcome(best, worst, self._plan.notches(result, filled))

    def _failed(self, error: BookError, needed: Sequence[str]) -> None:
        if more := [path for path in needed if self._widened(path) not in self.gaps]:
            raise _MoreGaps(more)
        self._first_error = self._first_error or error

    def _widened(self, path: str) -> str:
        return next((each for each in self._plan.whole if path.startswith(f"{each}.")), path)
