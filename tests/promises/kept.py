"""The kept books: one for each released format, with the answers that its release gave.

When a release changes the format, add its book, and never touch the earlier ones:

    python -m tests.promises.kept
"""

import gzip
import json
from datetime import timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

from ratingbook.infrastructure.storage.migrations import FORMATS
from ratingbook.interfaces import make_demo, open_book, open_history
from tests.clock import Clock, day
from tests.given import WHY

FOLDER = Path(__file__).with_name("books")
HISTORY = """subject,date,grade,outlook
old-mill,2024-02-29,BBB(RU),stable
old-mill,2025-05-12,BB+(RU),Negative Watch
old-forge,2023-08-31,B(RU),
old-forge,2024-01-15,WR,
"""


def answers(book, known_at):
    """What the book says of itself, at two dates."""
    now = {"known_at": known_at}
    ratings = book.ratings.list(**now).items
    pages = {
        "ratings": ratings,
        "ratings earlier": book.ratings.list(as_of=day(-200), **now).items,
        "due": book.deadlines.due(within=400, **now).items,
        "subjects": book.subjects.list(**now).items,
        "methodologies": book.methodologies.list(**now).items,
        "scales": [scale for scale in book.agency.scales().items if scale.id == "house"],
        "users": book.users.list().items,
        "webhooks": book.notifications.webhooks.list().items,
        "releases": book.releases.list().items,
        "explanations": [book.ratings.explain(each.id, **now) for each in ratings],
        **{each.id: book.ratings.history(each.id, **now).items for each in ratings},
    }
    return {name: [item.model_dump(mode="json") for item in page] for name, page in pages.items()}


def _add_what_the_demo_lacks(book, folder):
    (history := folder / "history.csv").write_text(HISTORY)
    book.imports.load(open_history(history))
    book.subjects.correct("old-mill", reason="It is a lessor.", kind="leasing")
    book.subjects.change_debt_structure("thimble", rationale="It issued secured debt.")
    book.agency.add_scale("house", name="House scale", grades=["1", "2"], default_grades=["9"])
    book.actions.affirm("brolly", **WHY, idempotency_key="kept")
    changes = book.methodologies
    changes.propose("acra-ifi", "draft", reason="A trial.", material=False)
    changes.abandon("acra-ifi", "draft", reason="No longer needed.")
    changes.request_review("acra-ifi", ground="compliance_request", reason="A complaint.")
    changes.report_error("acra-issue", reason="A wrong cell.", ratings=["thimble-01"])
    book.users.revoke_token("analyst-1", book.users.issue_token("analyst-1").token_id)
    book.users.change("analyst-1", email="analyst-1@example.org")
    book.users.revoke("analyst-2")
    book.notifications.webhooks.add("kept", "https://receiver.invalid/ratings")
    book.notifications.webhooks.pause("kept")


def _add_cases(book, clock):
    """A held case, an appeal, a hand-over, an announcement and a corrected release."""
    first, second = (book.acting_as(f"analyst-{n}", role="analyst").cases for n in (1, 2))
    compliance = book.acting_as("compliance-1", role="compliance").cases
    cases = {case.status: case.id for case in compliance.list().items}
    clock.set(compliance.get(cases["scheduled"]).scheduled_for + timedelta(hours=12))
    book.cases.publish_due()
    second.appeal(cases["scheduled"], reason="The ministry has sent new figures.")
    compliance.hand_over(cases["in_committee"], "analyst-1", reason="A long leave.")
    first.edit(cases["in_committee"], await_announcement=True)
    first.announce(cases["in_committee"])
    published = book.ratings.history("tinwhistle").items[-1]
    book.record.correct("tinwhistle", event=published.event, reason="It was the wrong furnace.")


def _add_independence(book):
    registers, today = book.acting_as("compliance-1", role="compliance").independence, book.today()
    conflict = registers.conflicts.list().items[0]
    registers.conflicts.end(conflict.id, until=today, reason="The shares were sold.")
    served = registers.involvements.record("analyst-3", "thimble", "analyst", since=day(-400))
    registers.involvements.void(served.id, reason="It was another entity.")
    left = registers.departures.record("analyst-2", left_on=today, entities=["marzipan"])
    lead = book.acting_as("analyst-1", role="analyst").cases
    lead.publish(lead.list(status="approved").items[0].id)
    registers.departures.record_finding(
        left.id, "marzipan", influenced=False, reason="It is sound."
    )
    book.ratings.reassign("analyst-1", leaver="analyst-2", reason="They have left.")
    book.users.link_identity("analyst-1", issuer="https://id.example.org", subject="1")
    book.users.unlink_identity("analyst-1")


def _correct_a_fast_clock(book, clock):
    clock.advance(days=2)
    book.subjects.register_entity("early-bird", name="Early Bird", kind="bank")
    clock.advance(days=-2)
    book.record.correct_clock(reason="The server's clock ran two days fast.")


def _keep(name):
    if (FOLDER / f"{name}.db.gz").exists():
        raise SystemExit(f"The book of format {name} is kept already.")
    with TemporaryDirectory() as folder:
        db, clock = Path(folder, "book.db"), Clock()
        make_demo(db, clock=clock)
        clock.advance(hours=12)
        with open_book(db, actor="holder", clock=clock) as book:
            _add_cases(book, clock)
            _add_independence(book)
            _add_what_the_demo_lacks(book, Path(folder))
            _correct_a_fast_clock(book, clock)
            end = book.record.checkpoint()
            known_at = end.recorded_at.isoformat()
            said = {"checkpoint": end.checkpoint, "known_at": known_at}
            said["answers"] = answers(book, known_at)
        FOLDER.mkdir(exist_ok=True)
        (FOLDER / f"{name}.db.gz").write_bytes(gzip.compress(db.read_bytes(), mtime=0))
        (FOLDER / f"{name}.json.gz").write_bytes(gzip.compress(json.dumps(said).encode(), mtime=0))


if __name__ == "__main__":
    _keep(FORMATS[-1])
