"""A country's published statistics, and the recipes that turn them into inputs."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date
from fractions import Fraction


@dataclass(frozen=True)
class Edition:
    """One release of a database, as found in one file.

    `published` is as exact as the file says: a day, a month, a year or nothing. `not_before` puts
    editions in order, dated or not. `has_forecasts` is true of a database that mixes them with
    outturns.
    """

    title: str
    file: str
    published: str | None
    not_before: date
    has_forecasts: bool = False


@dataclass(frozen=True)
class Observation:
    """One year of one series, in whole units. Years after `last_actual` are estimates."""

    series: str
    year: int
    value: Fraction
    edition: Edition
    last_actual: int | None = None

    @property
    def is_estimate(self) -> bool | None:
        """None where it may be one, and the file does not say."""
        if not self.edition.has_forecasts:
            return False
        if self.last_actual is not None:
            return self.year > self.last_actual
        return (
            True if self.edition.published and self.year >= self.edition.not_before.year else None
        )


@dataclass(frozen=True)
class Recipe:
    """One way to get an input: `formula` takes one year's value of each of `series`.

    `how` says so in words, with `{}` for each series. `note` states a reading.
    """

    path: str
    series: tuple[str, ...]
    formula: Callable[..., Fraction] = lambda value: value
    how: str = "{}"
    note: str | None = None


class Statistics:
    """Everything found for one country. Where editions give the same year, the latest counts."""

    def __init__(self, observations: Iterable[Observation]) -> None:
        self._found: dict[tuple[str, int], list[Observation]] = {}
        for each in sorted(observations, key=_latest_first, reverse=True):
            self._found.setdefault((each.series, each.year), []).append(each)

    def used(self, recipe: Recipe, year: int) -> list[Observation]:
        """The recipe's observations of that year, or none unless it has them all."""
        found = [self._found.get((series, year)) for series in recipe.series]
        return [editions[0] for editions in found if editions] if all(found) else []

    def value(self, recipe: Recipe, year: int) -> Fraction | None:
        used = self.used(recipe, year)
        try:
            return recipe.formula(*(each.value for each in used)) if used else None
        except ZeroDivisionError:
            return None

    def overruled_by(self, used: Observation) -> list[Observation]:
        """What other editions give for the same series and year, where it differs."""
        return [each for each in self._found[used.series, used.year] if each.value != used.value]


def _latest_first(observation: Observation) -> tuple[date, str]:
    """The file's name breaks a tie, so that the order of the files never matters."""
    return observation.edition.not_before, observation.edition.file
