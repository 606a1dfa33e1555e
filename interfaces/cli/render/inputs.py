"""Prefilled inputs, a trial run and peers side by side, in words."""

from typing import TYPE_CHECKING

from ratingbook.interfaces.cli.render.output import paragraph, say
from ratingbook.interfaces.cli.render.scorecard import print_sources, print_warnings, shortened
from ratingbook.interfaces.cli.render.tables import Column, facts, heading, table

if TYPE_CHECKING:
    from collections.abc import Sequence

    from ratingbook.application.calculations.peers import Peers
    from ratingbook.application.calculations.prefill import Prefill
    from ratingbook.domain.methodologies.trial import Gap, Trial

_PEER_HEADINGS = {"figure": "Figures", "score": "Scorecard", "input": "Inputs"}


def print_prefill(found: "Prefill") -> None:
    counts = f"{len(found.sources)} filled in, {len(found.missing)} left"
    facts({"Country": found.country, "Last year": found.year, "Inputs": counts})
    print_warnings(found.warnings)
    print_sources(found.sources, found.inputs)
    heading("Left to the analyst")
    for path in found.missing:
        years = ", ".join(found.partial.get(path, ()))
        say(f"{path} (the files have only {years})" if years else path)


def print_trial(found: "Trial") -> None:
    span = found.best if found.best == found.worst else f"{found.best} to {found.worst}"
    facts({"Methodology": found.methodology, "Still possible": span, "Missing": len(found.gaps)})
    paragraph("This is a trial run. No decision can rest on it.")
    print_warnings(found.warnings)
    if found.gaps:
        heading("Gaps")
        columns: list[Column[Gap]] = [
            Column("Input", lambda gap: gap.path),
            Column("Notches", lambda gap: gap.notches, right=True),
            Column("Meaning", lambda gap: gap.description, prose=True),
        ]
        table(found.gaps, columns)


def print_peers(found: "Peers", everything: bool) -> None:
    if not found.peers:
        say(f"No active rating has a calculation under {found.methodology}.")
        return

    def column(index: int, title: str) -> "Column[Sequence[str | None]]":
        return Column(title, lambda row: shortened(row[index] or ""), prose=bool(index))

    titles = ("", *(peer.rating.id for peer in found.peers))
    columns = [column(index, title) for index, title in enumerate(titles)]
    grades = [
        ("Rating", *(peer.rating.symbol for peer in found.peers)),
        ("Outlook", *(peer.rating.outlook for peer in found.peers)),
        ("Indicated", *(peer.indicated for peer in found.peers)),
        ("Version", *(peer.version for peer in found.peers)),
    ]
    table([row for row in grades if any(row[1:])], columns)
    for kind, title in _PEER_HEADINGS.items():
        rows = [(row.name, *row.values) for row in found.rows if row.kind == kind]
        if rows and (everything or kind != "score"):
            heading(title)
            table(rows, columns)
