"""The benchmarks and weights that a version of the methodology can change."""

from fractions import Fraction
from typing import Self

from pydantic import model_validator

from ratingbook.domain.methodologies.numbers import Share, write
from ratingbook.domain.methodologies.ramps import Ramp
from ratingbook.domain.values import Value


class Benchmarks(Ramp):
    """A ratio's two benchmarks, and its weight in its block. No weights means equal ones."""

    weight_pct: Share | None = None


class LowerIsBetter(Benchmarks):
    @model_validator(mode="after")
    def _slopes_down(self) -> Self:
        if self.best > self.worst:
            raise ValueError("is better when lower, so best must be under worst")
        return self


class HigherIsBetter(Benchmarks):
    @model_validator(mode="after")
    def _slopes_up(self) -> Self:
        if self.best < self.worst:
            raise ValueError("is better when higher, so best must be over worst")
        return self


class Block(Value):
    """The ratios whose scores make one mean. Each field is a ratio's `Benchmarks`."""

    @property
    def benchmarks(self) -> dict[str, Benchmarks]:
        return dict(self)

    @property
    def weights_pct(self) -> dict[str, Fraction]:
        """The weights that the agency set, if it set any."""
        weights = ((name, each.weight_pct) for name, each in self.benchmarks.items())
        return {name: weight for name, weight in weights if weight is not None}

    @model_validator(mode="after")
    def _weights_add_up(self) -> Self:
        if not (weights := self.weights_pct):
            return self
        if missing := [name for name in self.benchmarks if name not in weights]:
            raise ValueError(f"weighs some ratios, so it needs weight_pct for {', '.join(missing)}")
        if (total := sum(weights.values(), Fraction())) != 100:
            raise ValueError(f"has weights that add up to {write(total)}, not 100")
        return self


class DebtLoad(Block):
    ffo_leverage: LowerIsBetter
    net_ffo_leverage: LowerIsBetter
    cfo_leverage: LowerIsBetter
    fcf_to_debt: HigherIsBetter
    debt_to_ebitda: LowerIsBetter
    net_debt_to_ebitda: LowerIsBetter


class Coverage(Block):
    ebitda_to_interest: HigherIsBetter
    ffo_to_interest: HigherIsBetter
    short_term_debt_to_ebitda: LowerIsBetter
    short_term_debt_to_ffo: LowerIsBetter
    fcf_to_short_term_debt: HigherIsBetter


class Profitability(Block):
    roa: HigherIsBetter
    roe: HigherIsBetter
    ffo_margin: HigherIsBetter
    ebitda_margin: HigherIsBetter
    ebit_margin: HigherIsBetter


class CorporateParameters(Value):
    debt_load: DebtLoad
    coverage: Coverage
    profitability: Profitability
    roe_follows_roa_under_capitalization_pct: Share
