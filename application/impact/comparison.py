"""Two runs of one set of inputs, told apart."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ratingbook.application.impact.views import Cause, Indicated, Outcome, Shift
from ratingbook.domain.errors import BookError, InvalidInput
from ratingbook.domain.governance.methodology import Version
from ratingbook.domain.governance.parameters import merged
from ratingbook.domain.methodologies.calculation import Calculation
from ratingbook.domain.scales import Scale

Result = Calculation | str  # or why the calculator gives none


def attempt(run: Callable[[], Result]) -> Result:
    try:
        return run()
    except BookError as error:
        faults = error.faults if isinstance(error, InvalidInput) else ()
        return " ".join([error.problem, *map(str, faults)])


@dataclass(frozen=True)
class Amendment:
    """A version, and the one that it is compared with."""

    baseline: Version
    version: Version

    @cached_property
    def parts(self) -> list[tuple[str, Version]]:
        """The baseline with each smallest part of the change that is valid alone, by its path."""
        return list(self._parts(self.baseline.parameter_data, self.version.parameter_data, ()))

    def _parts(self, old: Any, new: Any, path: tuple[str, ...]) -> Iterator[tuple[str, Version]]:
        if isinstance(old, Mapping) and isinstance(new, Mapping):
            changed = [key for key in new if old.get(key) != new[key]]
            if all(self._with((*path, key), new[key]) for key in changed):
                for key in changed:
                    yield from self._parts(old.get(key), new[key], (*path, key))
                return
        if path and (alone := self._with(path, new)):
            yield ".".join(path), alone

    def _with(self, path: tuple[str, ...], value: Any) -> Version | None:
        """None if that cannot change alone, as one weight of several cannot."""
        for key in reversed(path):
            value = {key: value}
        data = merged(self.baseline.parameter_data or {}, value)
        version = Version(self.version.name, self.version.charter, stored_parameters=data)
        try:
            return version if version.parameters else None
        except InvalidInput:
            return None


@dataclass(frozen=True)
class Comparison:
    before: Result
    after: Result
    scale: Scale

    @cached_property
    def notches(self) -> int | None:
        old, new = _summary(self.before).indicated, _summary(self.after).indicated
        return self.scale.notches(old, new) if old and new else None

    @property
    def outcome(self) -> Outcome:
        if isinstance(self.after, str):
            return "refused"
        if isinstance(self.before, str):
            return "accepted"
        if self.notches:
            return "upgrade" if self.notches > 0 else "downgrade"
        if _summary(self.before) != _summary(self.after):
            return "range_changed"
        return "unchanged" if self.before.figures == self.after.figures else "scores_changed"

    def findings(self, grade: str | None) -> dict[str, Any]:
        """The fields of an `Effect` that the two runs settle."""
        before, after = _summary(self.before), _summary(self.after)
        return {
            "outcome": self.outcome,
            "before": before,
            "after": after,
            "notches": self.notches,
            "outside_range": self._outside(grade, after),
            "outside_range_before": self._outside(grade, before),
            "scores": list(self._scores()),
        }

    def cause(self, trials: Iterator[tuple[str | None, Result]]) -> Cause | None:
        """`trials` each hold one part of the change. The first that has the same outcome alone is
        the cause; a part that only changes a score on the way is not. Else it takes them all."""
        if self.outcome not in ("upgrade", "downgrade", "range_changed"):
            return None
        for parameter, result in trials:
            if (alone := Comparison(self.before, result, self.scale)).outcome == self.outcome:
                return alone._first_step(parameter)
        return self._first_step(None)

    def _first_step(self, parameter: str | None) -> Cause | None:
        assert isinstance(self.before, Calculation)
        assert isinstance(self.after, Calculation)
        old, new = ({s.name: s.result for s in run.steps} for run in (self.before, self.after))
        for step in (*self.after.steps, *self.before.steps):
            before, after = old.get(step.name), new.get(step.name)
            if before != after:
                return Cause(
                    step=step.name,
                    source=step.source,
                    before=before,
                    after=after,
                    parameter=parameter,
                )
        return None

    def _scores(self) -> Iterator[Shift]:
        if isinstance(self.before, Calculation) and isinstance(self.after, Calculation):
            old, new = self.before.figures, self.after.figures
            for name in old | new:
                if old.get(name) != new.get(name):
                    yield Shift(name=name, before=old.get(name), after=new.get(name))

    def _outside(self, grade: str | None, run: Indicated) -> bool:
        if grade is None or run.best is None or run.worst is None:
            return False
        return not self.scale.lies_within(grade, run.best, run.worst)


def _summary(result: Result) -> Indicated:
    if isinstance(result, str):
        return Indicated(problem=result)
    return Indicated(indicated=result.indicated, best=result.best, worst=result.worst)
