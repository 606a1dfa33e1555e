"""The worst and the best value of each input, read from a version's own tables."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

from ratingbook.domain.methodologies.bands import Band
from ratingbook.domain.methodologies.calculation import Calculation
from ratingbook.domain.methodologies.fields import InputField
from ratingbook.domain.methodologies.gaps import TrialPlan
from ratingbook.domain.methodologies.raex_sovereign.parameters import Parameters
from ratingbook.domain.scales import RAEX

_NOTCH = Fraction(5, 100)  # the width of a grade in the table that closes Annex 1
_ANY_YEAR = 2000

# An input's table has its key, less any of these endings, unless it is listed below.
_ENDINGS = ("_pct", "_to_gdp_pct", "_to_assets_pct")
_TABLES = {
    "gdp_per_capita_ppp": "gdp_per_capita",
    "inflation_pct": "inflation_rate",
    "unemployment_pct": "unemployment_rate",
    "assets_to_gdp_pct": "bank_assets",
    "capital_to_assets_pct": "bank_capital",
    "roa_pct": "bank_roa",
    "state_owned_pct": "state_owned_banks",
    "population": "population_growth",
    "corruption_perceptions_index": "corruption",
    "inequality_adjusted_hdi": "human_development",
}


def _values(field: InputField, _: Mapping[str, Any], parameters: Parameters) -> Sequence[object]:
    if field.kind == "flag":
        return (True, False) if field.key == "fx_restrictions" else (False, True)
    if field.kind == "text":
        return field.options
    if field.key == "score":  # of a support or stress factor
        rules = parameters.support if field.path.startswith("support") else parameters.stress
        scores = sorted({rules.step, *rules.highest_scores.values()})
        return scores if rules is parameters.support else scores[::-1]
    if field.key.endswith("_score"):
        return (field.options[0], field.options[-1]) if field.options else (-1, 1)
    if field.kind == "series":
        return _series(field, parameters)
    levels = _levels(field, parameters)
    # With no foreign-currency debt at all, the reserves against it are not scored.
    return (*levels, 0) if field.key == "fx_debt_to_gdp_pct" else levels


def _series(field: InputField, parameters: Parameters) -> list[dict[int, Fraction]]:
    years_back = range(field.years)
    if field.key == "real_gdp_growth_pct":
        ramp = parameters.ramps["real_gdp_growth"]
        return [{_ANY_YEAR - n: rate for n in years_back} for rate in (ramp.worst, ramp.best)]
    levels = _levels(field, parameters)
    if field.key == "population":
        return [{_ANY_YEAR - n: (1 + rate / 100) ** -n for n in years_back} for rate in levels]
    slopes = (Fraction(), Fraction())
    if field.key == "inflation_pct":  # steep enough to be volatile too
        ramp = parameters.ramps["inflation_change"]
        slopes = (ramp.worst + 5 * (ramp.worst - ramp.best), ramp.best)
    elif (name := f"{_table(field, parameters)}_change") in parameters.ramps:
        slopes = (parameters.ramps[name].worst, parameters.ramps[name].best)
    return [
        {_ANY_YEAR - n: _within(field, level - slope * n) for n in years_back}
        for level, slope in zip(levels, slopes, strict=True)
    ]


def _table(field: InputField, parameters: Parameters) -> str:
    names = (_TABLES.get(field.key), *(field.key.removesuffix(ending) for ending in _ENDINGS))
    return next(name for name in names if name and name in parameters.tables)


def _levels(field: InputField, parameters: Parameters) -> tuple[Fraction, Fraction]:
    table = parameters.tables[_table(field, parameters)]
    values = [_inside(row) for row in table.rows]
    if field.key != "population":  # whose table is of growth
        values = [_within(field, value) for value in values]
    values.sort(key=lambda value: table.band_for(value).result)
    return values[0], values[-1]


def _inside(row: Band[Fraction]) -> Fraction:
    if row.low is not None and row.high is not None:
        return (row.low + row.high) / 2
    if row.low is not None:
        return row.low + 1
    return Fraction() if row.high is None else row.high - 1


def _within(field: InputField, value: Fraction) -> Fraction:
    value = value if field.lowest is None else max(value, field.lowest)
    return value if field.highest is None else min(value, field.highest)


def _notches(result: Calculation, inputs: Mapping[str, Any]) -> Fraction:
    is_national = str(inputs.get("rating_currency")).strip().casefold() == "national"
    return (
        Fraction(result.figures["national_score" if is_national else "foreign_score"] or 0) / _NOTCH
    )


TRIAL_PLAN = TrialPlan(RAEX, _values, _notches)
