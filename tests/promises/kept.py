"""The kept books: one for each released format, with the answers that its release gave.

When a release changes the format, add its book, and never touch the earlier ones:

    python -m tests.promises.kept
"""

import gzip
import json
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


def _keep(name):
    if (FOLDER / f"{name}.db.gz").exists():
        raise SystemExit(f"The book of format {name} is kept already.")
    with TemporaryDirectory() as folder:
        db, clock = Path(folder, "book.db"), Clock()
        make_demo(db, clock=clock)
        clock.advance(hours=12)
        with open_book(db, actor="holder", clock=clock) as book:
            _add_what_the_demo_lacks(book, Path(folder))
            end = book.record.checkpoint()
            known_at = end.recorded_at.isoformat()
            said = {"checkpoint": end.checkpoint, "known_at": known_at}
            said["answers"] = answers(book, known_at)
        FOLDER.mkdir(exist_ok=True)
        (FOLDER / f"{name}.db.gz").write_bytes(gzip.compress(db.read_bytes(), mtime=0))
        (FOLDER / f"{name}.json.gz").write_bytes(gzip.compress(json.dumps(said).encode(), mtime=0))


if __name__ == "__main__":
    _keep(FORMATS[-1])
