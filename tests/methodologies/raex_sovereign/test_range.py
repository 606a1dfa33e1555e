"""The range that the committee may choose from, and what it is told about it."""

from tests.methodologies.raex_sovereign.countries import ABSENT, rate, warned

SHORT_OF_CURRENCY = {"currency.fx_restrictions": True, "currency.status": "risky"}
SHORT_OF_CURRENCY |= {"currency.fx_volatility_pct": 5, "currency.in_trade_organization": False}


def test_in_foreign_currency_the_best_grade_is_the_national_one():
    foreign = rate(SHORT_OF_CURRENCY)
    national = rate(SHORT_OF_CURRENCY | {"rating_currency": "national"})

    assert (foreign.best, foreign.indicated, foreign.worst) == ("BBB-", "BB+", "BB+")
    assert (national.best, national.indicated, national.worst) == ("BBB-", "BBB-", "BBB-")
    assert warned("in two cases", SHORT_OF_CURRENCY)
    assert not warned("in two cases", {})


def test_unknown_dollarization_warns_unless_the_factor_is_listed():
    unknown = {"banking.deposit_dollarization_pct": ABSENT}
    listed = unknown | {"stress": [{"factor": "dollarization", "score": 0.25}]}

    assert warned("no stress is counted", unknown)
    assert not warned("no stress is counted", listed)
    assert not warned("no stress is counted", {})
