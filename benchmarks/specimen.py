"""An invented book of one size, and the work that is timed on it."""

from datetime import date, timedelta
from pathlib import Path

from benchmarks.invented import ACTIONS_A_RATING, WHY, is_bond, live_bank, subject, write_history
from benchmarks.timing import apart, once
from ratingbook.interfaces import open_book, open_history
from ratingbook.interfaces.reports.xbrl import export_xbrl


class Specimen:
    def __init__(self, db: str, actions: int, folder: Path) -> None:
        self.db, self.actions, self.ratings = db, actions, actions // ACTIONS_A_RATING
        self.book = open_book(db, actor="benchmark")
        self.history, self._export = folder / f"{actions}.csv", folder / f"{actions}.zip"
        self.year_ago: date = self.book.today() - timedelta(days=365)

    def load(self) -> tuple[float, int]:
        """The import's time and peak memory."""
        if not self.history.exists():
            write_history(self.history, self.actions, self.book.today())
        return apart(_import, self.db, self.history)

    def live_bank(self, turn: int) -> str:
        return live_bank(turn, self.ratings)

    def give_bonds_their_inputs(self) -> None:
        """Imported ratings have none, and an impact analysis re-runs them."""
        decision = {"action": "affirm", "inputs": {"instrument": {"class": "subordinated"}}}
        decision |= {"deviation": "An invented grade.", **WHY}
        bonds = [decision | {"rating": subject(n)} for n in range(self.ratings) if is_bond(n)]
        for first in range(0, len(bonds), 1000):
            self.book.actions.batch(bonds[first : first + 1000])
        change = {"banks": {"subordinated": {"indicated": -4}}}
        self.book.methodologies.propose(
            "acra-issue", "2", reason="Lower recoveries.", material=True, parameters=change
        )

    def export(self) -> None:
        export_xbrl(self.book, self._export, agency="An Invented Agency")
        self._export.unlink()

    def rebuild(self) -> None:
        self.book.record.rebuild()

    def impact_analysis(self) -> None:
        self.book.impact.analysis("acra-issue", "2")

    def adoption(self) -> None:
        if self.book.methodologies.adopt("acra-issue", "2").under_observation != self.ratings // 10:
            raise RuntimeError("The adoption did not reach every bond.")

    def check_chain(self) -> tuple[float, int]:
        return apart(_check_chain, self.db)


def _import(db: str, history: Path) -> float:
    with open_book(db, actor="benchmark") as book:
        return once(lambda: book.imports.load(open_history(history), methodology="acra-issue"))


def _check_chain(db: str) -> float:
    def check() -> None:
        if not book.record.verify(chain_only=True).ok:
            raise RuntimeError("The chain does not verify.")

    with open_book(db) as book:
        return once(check)
