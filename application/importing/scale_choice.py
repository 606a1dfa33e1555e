"""Which scale each of a file's symbols is on."""

from collections import Counter
from functools import cache

from ratingbook.application.importing.known_agencies import known_agency
from ratingbook.domain.agency import Agency
from ratingbook.domain.scales import BUILT_IN_SCALES, LONG_TERM, SHORT_TERM_SCALES, Scale, Term


class ScaleChoice:
    """`preferred` is the scale that the import names, or else that its methodology implies.

    After it come the book's own scales and the agency's usual ones, by how many rows they fit.
    """

    def __init__(
        self, agency: Agency, name: str | None, symbols: Counter[str], preferred: Scale | None
    ) -> None:
        self.scales, self.symbols = agency.scales, symbols
        built_in = {LONG_TERM.id: LONG_TERM} | BUILT_IN_SCALES | SHORT_TERM_SCALES
        self.own = [each for each in agency.scales.values() if each is not built_in.get(each.id)]
        usable = [
            each for each in built_in.values() if each.grades and each is self.scales[each.id]
        ]
        known = known_agency(name)
        agencys = [self.scales[id] for id in known.scales] if known else []
        self.displaced: list[Scale] = []  # the agency's usual scales, if the file is on another
        self.substitute = None if preferred else self._substitute(agencys, usable)
        if self.substitute:
            self.displaced = [each for each in agencys if each.term == "long"]
            agencys = [self.substitute, *(each for each in agencys if each.term == "short")]
        self._candidates: dict[Term, list[Scale]] = {}
        for term in ("long", "short"):
            own, usual, any_ = (
                [s for s in some if s.term == term] for some in (self.own, agencys, usable)
            )
            by_fit = sorted([*own, *(usual or any_)], key=self._fit, reverse=True)
            first = [preferred] if preferred and preferred.term == term else []
            self._candidates[term] = first + by_fit
        self.usual = cache(self._usual)

    def likeliest(self, term: Term) -> Scale:
        return self._candidates[term][0]

    def named(self, name: str | None) -> Scale | None:
        return self.scales.get(name.casefold(), self.scales.get(name)) if name else None

    def terms_of(self, symbol: str) -> set[Term]:
        """Both for B, and none for what is no grade."""
        return {term for term in self._candidates if self.usual(symbol, term)}

    def _usual(self, symbol: str, term: Term) -> Scale | None:
        candidates = self._candidates[term]
        if term == "short" and not LONG_TERM.holds(symbol):  # release 0.1.0 gave scales no term
            candidates = [*self.own, *candidates]
        return next((scale for scale in candidates if scale.holds(symbol)), None)

    def _fit(self, scale: Scale) -> int:
        return sum(count for symbol, count in self.symbols.items() if scale.holds(symbol))

    def _substitute(self, agencys: list[Scale], usable: list[Scale]) -> Scale | None:
        """Data sets often put one agency's grades in another's letters."""
        expected = [*self.own, *agencys]
        strange = Counter(
            {s: n for s, n in self.symbols.items() if not any(e.holds(s) for e in expected)}
        )
        fits = {
            scale: sum(count for symbol, count in strange.items() if scale.holds(symbol))
            for scale in usable
            if scale.term == "long"
        }
        best = max(fits, key=fits.__getitem__)
        fitting = max((self._fit(scale) for scale in expected if scale.term == "long"), default=0)
        return best if agencys and fits[best] > fitting else None
