"""The agency itself: its users, its methodologies and their changes, and the sweep."""

from ratingbook.interfaces.demo.agency import STAFF, DemoAgency, Scenario
from ratingbook.interfaces.demo.shared_steps import OWN_METHODOLOGY

AGENCY = "Make-Believe Ratings"


def founding(agency: DemoAgency) -> Scenario:
    yield 1090
    agency.holder.agency.rename(AGENCY)
    for name, (role, title) in STAFF.items():
        agency.holder.users.add(name, role=role, title=title)
    title = "Issuers: banks, companies, regions and states"
    agency.methodologist.methodologies.register(OWN_METHODOLOGY, title=title)


def annual_reviews(agency: DemoAgency) -> Scenario:
    reviews = {
        730: (OWN_METHODOLOGY, "acra-issue"),
        380: (OWN_METHODOLOGY, "acra-issue", "acra-ifi", "raex-corporate"),
        345: ("raex-sovereign",),
        30: (OWN_METHODOLOGY, "acra-ifi"),
    }
    for days_ago, methodologies in reviews.items():
        yield days_ago
        for id in methodologies:
            conclusion = "The year's decisions and defaults are consistent with its grades."
            agency.methodologist.methodologies.review(id, reason=conclusion)


def corporate_change(agency: DemoAgency) -> Scenario:
    """Adopted more than six months ago, so its deadline has passed. Its notice went out late."""
    methodologies = agency.methodologist.methodologies
    yield 265
    methodologies.propose(
        "raex-corporate",
        "2",
        reason="Debt over EBITDA separates defaulters better on a narrower range.",
        material=True,
        parameters={"debt_load": {"debt_to_ebitda": {"worst": 6, "best": 1.5}}},
    )
    yield 245
    _send_notices(agency, "raex-corporate")
    yield 235
    text = "The narrower range matches the covenants in most of our members' loans."
    methodologies.comment("raex-corporate", "2", author="Guild of Company Treasurers", text=text)
    text = "Our planned takeover would put us at the edge of the new range."
    methodologies.comment(
        "raex-corporate", "2", author="Kazoo Telecom", text=text, confidential=True
    )
    yield 220
    methodologies.adopt(
        "raex-corporate",
        "2",
        reason="The consultation raised no objection.",
        exception="The website was down for three weeks, so every rated company was written to.",
    )
    _send_notices(agency, "raex-corporate")


def issue_change(agency: DemoAgency) -> Scenario:
    """Adopted, with the re-rating part done."""
    methodologies = agency.methodologist.methodologies
    rows = [
        {"at_least": 75, "result": "I"},
        {"at_least": 55, "under": 75, "result": "II"},
        {"at_least": 35, "under": 55, "result": "III"},
        {"at_least": 10, "under": 35, "result": "IV"},
        {"under": 10, "result": "V"},
    ]
    yield 130
    methodologies.propose(
        "acra-issue",
        "2",
        reason="Recoveries have come in about five points under their estimates.",
        material=True,
        parameters={"recovery_rates": {"rows": rows}},
    )
    _send_notices(agency, "acra-issue")
    yield 100
    methodologies.adopt("acra-issue", "2")


def sovereign_proposal(agency: DemoAgency) -> Scenario:
    """Still in consultation, and the regulator has not been told."""
    methodologies = agency.methodologist.methodologies
    yield 12
    methodologies.propose(
        "raex-sovereign",
        "2",
        reason="The debt load has foretold distress better than output or the budget.",
        material=True,
        parameters={"group_weights_pct": {"debt_load": 24, "production": 4, "budget": 4}},
    )
    _send_notices(agency, "raex-sovereign", but="regulator")
    yield 5
    methodologies.comment(
        "raex-sovereign",
        "2",
        author="Ruritanian Debt Office",
        text="Debt held by a state's own pension fund should count for less.",
    )


def reported_error(agency: DemoAgency) -> Scenario:
    """Disclosed and reviewed on the day. The bond's next decision settles it."""
    yield 415
    agency.compliance.methodologies.report_error(
        "acra-issue",
        reason="The guidance on subordinated bank debt cited the wrong table. No grade was wrong.",
        ratings=["thimble-sub"],
    )
    _send_notices(agency, "acra-issue")
    agency.methodologist.methodologies.review("acra-issue", reason="The citation is corrected.")


def sweeps(agency: DemoAgency) -> Scenario:
    for days_ago in (445, 49, 35, 18, 1):
        yield days_ago
        agency.holder.acting_as("scheduler").deadlines.sweep()


def _send_notices(agency: DemoAgency, methodology: str, but: str | None = None) -> None:
    methodologies = agency.compliance.methodologies
    for notice in methodologies.get(methodology).notices:
        if notice.sent_on is None and notice.recipient != but:
            how = "Published on the website." if notice.recipient == "public" else "Sent by letter."
            methodologies.record_notice_sent(methodology, notice.id, reason=how)


SCENARIOS = (
    founding,
    annual_reviews,
    corporate_change,
    issue_change,
    sovereign_proposal,
    reported_error,
    sweeps,
)
