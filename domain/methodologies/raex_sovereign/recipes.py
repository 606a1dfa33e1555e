"""The inputs that the IMF's and the World Bank's statistics give (§2), by their series' codes.

An input with several recipes takes the first for which the files hold every year.
"""

from fractions import Fraction

from ratingbook.domain.methodologies.macro import Recipe


def _share(path: str, part: str, whole: str) -> Recipe:
    return Recipe(path, (part, whole), _in_percent, "{} over {}")


def _in_percent(part: Fraction, whole: Fraction) -> Fraction:
    return 100 * part / whole


RECIPES = (
    Recipe("economy.debt_to_gdp_pct", ("GGXWDG_NGDP",)),
    _share("economy.debt_to_revenue_pct", "GGXWDG_NGDP", "GGR_NGDP"),
    _share("economy.debt_to_revenue_pct", "GGXWDG", "GGR"),
    Recipe(
        "economy.reserves_to_debt_pct",
        ("FI.RES.TOTL.CD", "GGXWDG_NGDP", "NGDPD"),
        lambda reserves, debt_pct, gdp: _in_percent(reserves, gdp * debt_pct / 100),
        "{} over the debt in dollars, which is {} of {}",
    ),
    Recipe("economy.fiscal_balance_to_gdp_pct", ("GGXCNL_NGDP",)),
    Recipe("economy.gdp_per_capita_ppp", ("PPPPC",)),
    Recipe("economy.real_gdp_growth_pct", ("NGDP_RPCH",)),
    Recipe("economy.inflation_pct", ("PCPIPCH",)),
    Recipe("economy.unemployment_pct", ("LUR",)),
    _share("economy.reserves_to_gdp_pct", "FI.RES.TOTL.CD", "NGDPD"),
    Recipe("banking.assets_to_gdp_pct", ("GFDD.DI.02",)),
    Recipe("banking.credit_to_gdp_pct", ("FS.AST.DOMS.GD.ZS",)),
    Recipe("banking.distressed_loans_pct", ("FB.AST.NPER.ZS",)),
    Recipe("banking.capital_to_assets_pct", ("FB.BNK.CAPA.ZS",)),
    Recipe("banking.top_three_banks_pct", ("GFDD.OI.01",)),
    Recipe("banking.roa_pct", ("GFDD.EI.05",), note="After tax."),
    Recipe("markets.market_cap_to_gdp_pct", ("CM.MKT.LCAP.GD.ZS",)),
    Recipe(
        "markets.top_ten_issuers_pct", ("GFDD.AM.01",), lambda others: 100 - others, "100 less {}"
    ),
    Recipe("markets.fdi_to_gdp_pct", ("BX.KLT.DINV.WD.GD.ZS",)),
    Recipe("structure.population", ("LP",)),
    Recipe("structure.population", ("SP.POP.TOTL",)),
    Recipe(
        "structure.trade_balance_to_gdp_pct",
        ("NE.EXP.GNFS.ZS", "NE.IMP.GNFS.ZS"),
        lambda exports, imports: exports - imports,
        "{} less {}",
    ),
    Recipe("institutions.government_effectiveness", ("GE.EST",)),
    Recipe("institutions.political_stability", ("PV.EST",)),
    Recipe("institutions.rule_of_law", ("RL.EST",)),
    Recipe("currency.imports_to_gdp_pct", ("NE.IMP.GNFS.ZS",)),
    Recipe(
        "currency.balance_of_payments_to_gdp_pct",
        ("BCA_NGDPD",),
        note="The balance of payments is read as the current account.",
    ),
    _share("currency.net_foreign_assets_to_gdp_pct", "FM.AST.NFRG.CN", "NGDP"),
    Recipe("currency.exports_to_gdp_pct", ("NE.EXP.GNFS.ZS",)),
    Recipe("currency.reserves_in_import_months", ("FI.RES.TOTL.MO",)),
)
