"""What a calculator returns, and the trace that it writes as it goes."""

from collections.abc import Mapping
from fractions import Fraction
from typing import TypeVar

from ratingbook.domain.methodologies.numbers import show
from ratingbook.domain.values import Value

T = TypeVar("T")


class Step(Value):
    """One step of a calculation. Its name is unique in its trace, and stable between runs."""

    name: str
    inputs: dict[str, str]
    result: str
    source: str
    note: str | None = None


class Calculation(Value):
    """A calculator's result. Numbers are decimal strings; grades are null if it gives none."""

    methodology: str
    indicated: str | None = None
    best: str | None = None
    worst: str | None = None
    figures: dict[str, str | None]
    steps: tuple[Step, ...]
    warnings: tuple[str, ...]


class Trace:
    """Collects steps, figures and warnings. Each method hands its value back, so that the number
    which is recorded is the number which is used."""

    def __init__(self, methodology: str) -> None:
        self._methodology = methodology
        self._steps: list[tuple[str, Mapping[str, object], object, str, str | None]] = []
        self._figures: dict[str, object] = {}
        self._warnings: dict[str, None] = {}

    def step(
        self,
        name: str,
        result: T,
        *,
        source: str,
        inputs: Mapping[str, object] | None = None,
        note: str | None = None,
    ) -> T:
        self._steps.append((name, inputs or {}, result, source, note))
        return result

    def figure(self, name: str, value: T) -> T:
        self._figures[name] = value
        return value

    def warn(self, warning: str) -> None:
        self._warnings[warning] = None

    def conclude(self, indicated: str | None, best: str | None, worst: str | None) -> Calculation:
        return Calculation(
            methodology=self._methodology,
            indicated=indicated,
            best=best,
            worst=worst,
            figures={
                name: None if value is None else _text(value)
                for name, value in self._figures.items()
            },
            steps=tuple(
                Step(
                    name=name,
                    inputs={key: _text(value) for key, value in inputs.items()},
                    result=_text(result),
                    source=source,
                    note=note,
                )
                for name, inputs, result, source, note in self._steps
            ),
            warnings=tuple(self._warnings),
        )


class TraceWithoutSteps(Trace):
    """For a search that runs a calculator many times. Writing the steps out takes half of a run."""

    def step(self, name: str, result: T, **_: object) -> T:
        return result


def _text(value: object) -> str:
    match value:
        case str():
            return value
        case None:
            return "none"
        case bool():
            return "yes" if value else "no"
        case Fraction():
            return show(value)
        case Mapping():
            return ", ".join(f"{key}: {_text(item)}" for key, item in value.items())
        case list():
            return ", ".join(map(_text, value))
        case _:
            return str(value)
