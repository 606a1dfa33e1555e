"""The series that we can recognise, under each code and name that their publishers give them."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

WEO = "IMF, World Economic Outlook"
WDI = "World Bank, World Development Indicators"
WGI = "World Bank, Worldwide Governance Indicators"
GFDD = "World Bank, Global Financial Development Database"

MILLIONS, BILLIONS = 10**6, 10**9


class Series(NamedTuple):
    """A name in the WEO is a descriptor and its units. `scale` holds where a file gives none."""

    code: str
    database: str
    names: tuple[str, ...]
    scale: int = 1

    @property
    def is_percentage(self) -> bool:
        return "%" in self.names[0] or "Percent" in self.names[0]


def _weo(code: str, *names: str, scale: int = 1) -> Series:
    return Series(code, WEO, names, scale)


def _governance(letters: str, *names: str) -> Series:
    spelt = (f"{name}{suffix}" for name in names for suffix in ("", ": Estimate"))
    return Series(f"{letters}.EST", WGI, (letters, f"{letters}e", *spelt))


_GDP, _GOVERNMENT = "Gross domestic product", "General government"
# In the WEO, names come from its reports, then its data portal, then the DataMapper.
CATALOGUE = (
    _weo(
        "GGXWDG_NGDP",
        f"{_GOVERNMENT} gross debt, Percent of GDP",
        f"Gross debt, {_GOVERNMENT}, Percent of GDP",
    ),
    _weo("GGXWDG", f"{_GOVERNMENT} gross debt, National currency", scale=BILLIONS),
    _weo("GGR_NGDP", f"{_GOVERNMENT} revenue, Percent of GDP"),
    _weo("GGR", f"{_GOVERNMENT} revenue, National currency", scale=BILLIONS),
    _weo("GGXCNL_NGDP", f"{_GOVERNMENT} net lending/borrowing, Percent of GDP"),
    _weo("NGDP", f"{_GDP}, current prices, National currency", scale=BILLIONS),
    _weo(
        "NGDPD",
        f"{_GDP}, current prices, U.S. dollars",
        "GDP, current prices (Billions of U.S. dollars)",
        scale=BILLIONS,
    ),
    _weo(
        "NGDP_RPCH",
        f"{_GDP}, constant prices, Percent change",
        f"{_GDP} (GDP), Constant prices, Percent change",
        "Real GDP growth (Annual percent change)",
    ),
    _weo(
        "PPPPC",
        f"{_GDP} per capita, current prices, Purchasing power parity; international dollars",
        f"{_GDP} based on purchasing-power-parity (PPP) per capita GDP, "
        "Current international dollar",
        "GDP per capita, current prices "
        "(Purchasing power parity; international dollars per capita)",
    ),
    _weo(
        "PCPIPCH",
        "Inflation, average consumer prices, Percent change",
        "Inflation rate, average consumer prices (Annual percent change)",
    ),
    _weo(
        "LUR",
        "Unemployment rate, Percent of total labor force",
        "Unemployment rate",
        "Unemployment rate (Percent)",
    ),
    _weo(
        "LP",
        "Population, Persons",
        "Population, Persons for countries / Index for country groups",
        "Population (Millions of people)",
        scale=MILLIONS,
    ),
    _weo(
        "BCA_NGDPD",
        "Current account balance, Percent of GDP",
        "Current account balance, percent of GDP (Percent of GDP)",
    ),
    Series("SP.POP.TOTL", WDI, ("Population, total",)),
    Series("FI.RES.TOTL.CD", WDI, ("Total reserves (includes gold, current US$)",)),
    Series("FI.RES.TOTL.MO", WDI, ("Total reserves in months of imports",)),
    Series("FM.AST.NFRG.CN", WDI, ("Net foreign assets (current LCU)",)),
    Series("FS.AST.DOMS.GD.ZS", WDI, ("Domestic credit provided by financial sector (% of GDP)",)),
    Series("FB.AST.NPER.ZS", WDI, ("Bank nonperforming loans to total gross loans (%)",)),
    Series("FB.BNK.CAPA.ZS", WDI, ("Bank capital to assets ratio (%)",)),
    Series(
        "CM.MKT.LCAP.GD.ZS", WDI, ("Market capitalization of listed domestic companies (% of GDP)",)
    ),
    Series("BX.KLT.DINV.WD.GD.ZS", WDI, ("Foreign direct investment, net inflows (% of GDP)",)),
    Series("NE.EXP.GNFS.ZS", WDI, ("Exports of goods and services (% of GDP)",)),
    Series("NE.IMP.GNFS.ZS", WDI, ("Imports of goods and services (% of GDP)",)),
    Series("GFDD.DI.02", GFDD, ("Deposit money banks' assets to GDP (%)",)),
    Series("GFDD.OI.01", GFDD, ("Bank concentration (%)",)),
    Series("GFDD.EI.05", GFDD, ("Bank return on assets (%, after tax)",)),
    Series(
        "GFDD.AM.01",
        GFDD,
        ("Value traded excluding top 10 traded companies to total value traded (%)",),
    ),
    _governance("GE", "Government Effectiveness"),
    _governance(
        "PV",
        "Political Stability and Absence of Violence/Terrorism",
        "Political StabilityNoViolence",
    ),
    _governance("RL", "Rule of Law"),
)


def squeezed(text: str) -> str:
    """Letters and digits alone, so that case, spacing and punctuation make no difference."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", text).casefold())


_BY_CODE = {squeezed(each.code): each for each in CATALOGUE}
_BY_NAME = {squeezed(name): each for each in CATALOGUE for name in each.names}
_DATABASE_PREFIX = re.compile(r"^(wbwdi|wbwgi|govwgi|imfweo|wb(?=gfdd))")


@lru_cache(maxsize=4096)
def by_code(code: str) -> Series | None:
    return _BY_CODE.get(_DATABASE_PREFIX.sub("", squeezed(code)))


@lru_cache(maxsize=4096)
def by_name(name: str) -> Series | None:
    """Some layouts put a code where others have a name, or after it in brackets."""
    if bracketed := re.search(r"\[([\w.]+)\]\s*$", name):
        return by_code(bracketed[1])
    return _BY_NAME.get(squeezed(name)) or by_code(name)
