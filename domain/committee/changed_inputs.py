"""Which inputs of a calculation changed since the last decision, and what each weighs."""

from collections.abc import Iterator, Mapping

from ratingbook.domain.committee.published import InputChange
from ratingbook.domain.ratings.events import Basis

# The scored group of raex-sovereign, by its step's name, that the inputs at these paths feed. A
# path stands for all that begin with it. The weights themselves are read from the trace.
_SOVEREIGN_GROUPS = {
    "Debt load": "economy.debt_to economy.reserves_to_debt economy.contingent",
    "Debt structure": "economy.short_term economy.reserves_to_short economy.bond economy.indexed",
    "Budget": "economy.fiscal_balance",
    "Production": "economy.gdp_per_capita economy.real_gdp",
    "Inflation": "economy.inflation",
    "Unemployment": "economy.unemployment",
    "Banking system": "banking.assets banking.credit banking.distressed banking.capital "
    "banking.top_three banking.roa banking.public_debt banking.state_owned",
    "Stock market": "markets.market_cap markets.foreign_listings markets.top_ten",
    "Bond market": "markets.bonds markets.corporate_bond markets.government_bond",
    "Investment potential": "markets.fdi",
    "Fiscal policy": "policy.privatization policy.fiscal",
    "Monetary policy": "policy.exchange_rate policy.monetary",
    "Policy changes": "policy.policy_changes",
    "Concentration": "structure.top_three",
    "Population": "structure.population",
    "Competitiveness": "structure.competitiveness structure.trade_balance",
    "Geography": "structure.borders structure.sea structure.natural structure.environmental "
    "structure.negative structure.positive",
    "Institutions": "institutions.",
    "Currency risk": "currency. policy.exchange_rate",
}


def changed_inputs(before: Basis | None, after: Basis | None) -> list[InputChange]:
    """None at all, unless both ran the same methodology's calculator."""
    if not (before and after and before.inputs and after.inputs):
        return []
    if before.methodology != after.methodology:
        return []
    old, new = dict(_values(before.inputs)), dict(_values(after.inputs))
    weights = _weights(after)
    return [
        InputChange(
            path=path, before=old.get(path), after=new.get(path), weight=_weight_of(path, weights)
        )
        for path in new | old
        if old.get(path) != new.get(path)
    ]


def _values(data: object, path: str = "") -> Iterator[tuple[str, str]]:
    if isinstance(data, Mapping):
        for key, each in data.items():
            yield from _values(each, f"{path}.{key}" if path else str(key))
    elif isinstance(data, list | tuple):
        for index, each in enumerate(data):
            yield from _values(each, f"{path}[{index}]")
    elif data is not None:
        yield path, ("yes" if data else "no") if isinstance(data, bool) else str(data)


def _weights(basis: Basis) -> dict[str, str]:
    if basis.methodology != "raex-sovereign" or basis.calculation is None:
        return {}
    return {s.name: s.inputs["weight"] for s in basis.calculation.steps if "weight" in s.inputs}


def _weight_of(path: str, weights: Mapping[str, str]) -> str | None:
    groups = (
        f"{group}, {weights[group]}"
        for group, starts in _SOVEREIGN_GROUPS.items()
        if group in weights and path.startswith(tuple(starts.split()))
    )
    return "; ".join(groups) or None
