"""An agency with a committee, and short ways to bring a case to each status."""

from datetime import datetime
from zoneinfo import ZoneInfo

from tests.given import WHY

BERLIN = ZoneInfo("Europe/Berlin")
ANALYSTS = ("lead", "chair", "member-1", "member-2", "helper", "outsider")
ROLES = dict.fromkeys(ANALYSTS, "analyst") | {
    "compliance": "compliance",
    "admin": "admin",
    "methodologist": "methodologist",
}
DISCLOSURE = {
    "sources": "Audited accounts, and meetings with management.",
    "information_quality": "Satisfactory. The agency did not audit it.",
    "sensitivity": "The best case is A(RU), and the worst BB(RU).",
}
SOVEREIGN_DISCLOSURE = DISCLOSURE | {"research_report": "Debt rose faster than revenue."}
# What a regime asks of an action on a rating that is under no methodology.
REGULATED = {"solicited": True, "issuer_paid": True, "exception": "No methodology fits it."}


def berlin(text):
    return datetime.fromisoformat(text).replace(tzinfo=BERLIN)


def revise(rating="bank", grade="BBB(RU)", **more):
    return {"rating": rating, "action": "revise", "grade": grade, **WHY, **more}


class StillClock:
    """It moves only when told, so that a test can stand exactly on a boundary."""

    def __init__(self, at="2026-03-02T10:00"):
        self.set(at)

    def __call__(self):
        return self.now

    def set(self, at):
        self.now = berlin(at) if isinstance(at, str) else at


class Agency:
    """`agency["chair"]` is the book as that user sees it."""

    def __init__(self, book):
        self.book = book

    def __getitem__(self, name):
        return self.book.acting_as(name, ROLES[name])

    def hire(self):
        for name, role in ROLES.items():
            self.book.users.add(
                name, role=role, title=f"Title of {name}", email=f"{name}@agency.example"
            )

    def policy(self, **terms):
        return self["compliance"].policy.set(reason="As the board decided.", **terms)

    def draft(self, *items, **options):
        options.setdefault("disclosure", DISCLOSURE)
        items = items or [revise(**REGULATED)]
        return self["lead"].cases.open("A proposal", items, **options).id

    def submit(self, id, members=("member-1", "member-2")):
        return self["lead"].cases.submit(id, chair="chair", members=members)

    def in_committee(self, *items, **options):
        return self.submit(self.draft(*items, **options)).id

    def vote(self, id, voters=("chair", "member-1", "member-2")):
        for name in voters:
            self[name].cases.vote(id, "for")

    def approve(self, id):
        self.vote(id)
        closing = {"minutes_summary": "All agreed.", "attest": True}
        return self["chair"].cases.close(id, minutes="What was said.", **closing)

    def approved(self, *items, **options):
        return self.approve(self.in_committee(*items, **options)).id

    def notify(self, id, entity="bank", **options):
        options.setdefault("recipients", [f"treasurer@{entity}.example"])
        return self["lead"].cases.notify(id, entity, grounds="Capital fell.", **options)

    def cleared(self, id):
        """Every entity has had its notice, and has found no errors."""
        for entity in self["lead"].cases.get(id).entities:
            self.notify(id, entity)
            self["lead"].cases.reply(id, entity, "no_errors")
        return id

    def publish(self, id, **options):
        return self["lead"].cases.publish(id, **options)

    def published(self, *items, **options):
        return self.publish(self.cleared(self.approved(*items, **options))).id

    def status(self, id):
        return self["lead"].cases.get(id).status

    def grade(self, rating="bank"):
        return self.book.ratings.get(rating).grade
