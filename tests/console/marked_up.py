"""A book in which everything that a user can write is markup."""

from tests.clock import day
from tests.given import SENIOR

MARKUP = "<script>alert(1)</script>\"'><img src=x onerror=alert(2)>"


def fill_with_markup(book):
    book, why = book.acting_as(MARKUP), {"rationale": MARKUP, "approver": MARKUP}
    bond, fund = f"{MARKUP}/../bond", f"{MARKUP}?fund#"
    book.agency.rename(MARKUP)
    book.agency.add_scale("own", name=MARKUP, grades=[MARKUP, "B"])
    book.methodologies.register("own", title=MARKUP, on=day(-400))
    book.subjects.register_entity(MARKUP, name=MARKUP, kind="bank", country=MARKUP)
    book.subjects.register_issue(bond, name=MARKUP, issuer=MARKUP)
    book.subjects.register_entity(fund, name=MARKUP, kind="ifi")
    book.actions.assign(fund, MARKUP, scale="own", methodology="own", on=day(-400), **why)
    issuer = book.actions.assign(MARKUP, "A(RU)", on=day(-400), **why).id
    decided = {"methodology": "acra-issue", "inputs": SENIOR, "deviation": MARKUP}
    book.actions.assign(bond, "eB(RU)", on=day(-170), **decided, **why)
    inputs = book.calculations.example("acra-ifi")
    inputs["members"][0]["name"], inputs["funding"]["liabilities"][MARKUP] = MARKUP, 1
    book.actions.assign(fund, "BBB", methodology="acra-ifi", inputs=inputs, **why)
    book.actions.revise(issuer, "A-(RU)", **why)
    book.actions.watch(issuer, "negative", decision_by=day(100), justification=MARKUP, **why)
    book.record.correct(issuer, 2, reason=MARKUP, replacement={"grade": "BBB(RU)", **why})
    book.subjects.correct(MARKUP, reason=MARKUP, name=f"{MARKUP}!")
    for version in ("2", "3"):
        book.methodologies.propose("acra-issue", version, reason=MARKUP, material=True)
        book.methodologies.comment("acra-issue", version, author=MARKUP, text=MARKUP)
    book.methodologies.adopt("acra-issue", "2", reason=MARKUP)
    book.methodologies.report_error("own", reason=MARKUP, ratings=[issuer])
