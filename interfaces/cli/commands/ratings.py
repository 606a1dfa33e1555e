"""`ratings`, `show`, `history`, `explain` and `dependents`."""

import json
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ratingbook.domain.errors import InvalidInput
from ratingbook.domain.vocabulary import Status
from ratingbook.interfaces.cli.documents import as_yaml
from ratingbook.interfaces.cli.invocation import Context
from ratingbook.interfaces.cli.options import AsOf, Everything, KnownAt, RatingName, flag, option
from ratingbook.interfaces.cli.render.output import counted, note, paragraph, say
from ratingbook.interfaces.cli.render.ratings import (
    RATING_COLUMNS,
    print_history_item,
    print_rating,
)
from ratingbook.interfaces.cli.render.scorecard import print_basis
from ratingbook.interfaces.cli.render.tables import Column, heading, table

if TYPE_CHECKING:
    from ratingbook.application.common.paging import Page
    from ratingbook.application.ratings.views import Dependent, Explanation, HistoryItem, Situation

app = typer.Typer()

_DEPENDENT_COLUMNS: list[Column["Dependent"]] = [
    Column("Rating", lambda each: each.rating.id),
    Column("Grade", lambda each: each.rating.symbol),
    Column("Indicated", lambda each: each.indicated),
    Column("Suggested", lambda each: each.suggested),
    Column("Due", lambda each: each.due_on),
    Column("Why", lambda each: " ".join([*each.causes, each.problem or ""]).strip(), prose=True),
]


@app.command()
def ratings(
    context: Context,
    as_of: AsOf = None,
    known_at: KnownAt = None,
    search: Annotated[str | None, option("Part of a name, id, LEI or ISIN.", "TEXT")] = None,
    subject: Annotated[str | None, option("Only this subject's.", "SUBJECT")] = None,
    issuer: Annotated[str | None, option("Only those of this entity's issues.", "ENTITY")] = None,
    scale: Annotated[str | None, option("Only those on this scale.", "ID")] = None,
    grade: Annotated[str | None, option("Only those at this grade.", "SYMBOL")] = None,
    status: Annotated[Status | None, option("Only those with this status.")] = None,
    methodology: Annotated[str | None, option("Only those under this one.", "ID")] = None,
    estimate: Annotated[
        bool | None, flag("--estimate/--no-estimate", "Only credit estimates, or none.")
    ] = None,
    on_watch: Annotated[
        bool | None, flag("--on-watch/--not-on-watch", "Only those on watch, or none.")
    ] = None,
    under_observation: Annotated[
        bool | None,
        flag("--under-observation/--not-under-observation", "After a methodology change."),
    ] = None,
    everything: Everything = False,
) -> None:
    """List the ratings at the end of a day, withdrawn ones too.

    Example: ratingbook ratings --as-of 2026-03-31 --status active
    """
    fetch = partial(
        context.obj.book.ratings.list,
        as_of=as_of,
        known_at=known_at,
        search=search,
        subject=subject,
        issuer=issuer,
        scale=scale,
        grade=grade,
        status=status,
        methodology=methodology,
        estimate=estimate,
        on_watch=on_watch,
        under_observation=under_observation,
    )
    context.obj.show_list(fetch, RATING_COLUMNS, empty="No ratings match.", everything=everything)


@app.command()
def show(
    context: Context, rating: RatingName, as_of: AsOf = None, known_at: KnownAt = None
) -> None:
    """Show a rating, its deadlines, what it rests on, what rests on it, and what can be done.

    Example: ratingbook show northbank
    """
    found = context.obj.book.ratings.situation(rating, as_of=as_of, known_at=known_at)
    context.obj.show(found, _print_situation)


@app.command()
def history(
    context: Context, rating: RatingName, as_of: AsOf = None, known_at: KnownAt = None
) -> None:
    """List a rating's actions and corrections, oldest first, each with its event number.

    Example: ratingbook history northbank
    """
    found = context.obj.book.ratings.history(rating, as_of=as_of, known_at=known_at)
    context.obj.show(found, _print_history)


@app.command()
def explain(
    context: Context,
    rating: RatingName,
    as_of: AsOf = None,
    known_at: KnownAt = None,
    event: Annotated[int | None, option("Explain this item of the history.", "N")] = None,
) -> None:
    """Show the decision that was in force, with the working stored then. Nothing is run again.

    Example: ratingbook explain northbank-2030 --as-of 2026-03-31
    """
    found = context.obj.book.ratings.explain(rating, event=event, as_of=as_of, known_at=known_at)
    context.obj.show(found, _print_explanation)


@app.command()
def dependents(
    context: Context,
    rating: RatingName,
    as_of: AsOf = None,
    known_at: KnownAt = None,
    draft: Annotated[
        Path | None, option("Write a batch that would settle today's open items.", "FILE")
    ] = None,
    rationale: Annotated[str | None, option("The draft's reason for each action.", "TEXT")] = None,
) -> None:
    """List the live ratings that rest on this one, each with the grade now indicated.

    A draft records nothing. Review it, then send it with `ratingbook batch FILE`.

    Example: ratingbook dependents northbank --draft follow-up.yaml
      --rationale "The issuer was downgraded."
    """
    if (draft is None) != (rationale is None):
        context.fail("--draft and --rationale go together.")
    if draft and (as_of or known_at):
        context.fail("A draft is for today, so it takes no --as-of or --known-at.")
    book = context.obj.book
    found = book.ratings.dependents(rating, as_of=as_of, known_at=known_at)
    if draft is not None and rationale is not None:
        _write_draft(draft, book.ratings.draft_follow_up(rating, rationale=rationale))
    context.obj.show(
        found, lambda page: table(page.items, _DEPENDENT_COLUMNS, empty="Nothing rests on it.")
    )


def _write_draft(path: Path, actions: list[dict[str, Any]]) -> None:
    from ratingbook.infrastructure.files.output import atomic_output

    if path.is_file():
        raise InvalidInput(f"{path} exists, and a draft replaces no file.", "Give a new name.")
    if not actions:
        note("No dependent has an open item and an indicated grade, so no draft was written.")
        return
    as_json = path.suffix.lower() == ".json"
    text = json.dumps(actions, indent=2, ensure_ascii=False) if as_json else as_yaml(actions)
    with atomic_output(path) as out:
        out.write(text.encode(errors="replace"))
    note(f"Drafted {counted(len(actions), 'action')}. Review, then: ratingbook batch {path}")


def _print_situation(situation: "Situation") -> None:
    print_rating(situation.rating)
    if situation.deadlines:
        heading("Deadlines")
        for item in situation.deadlines:
            say(f"{item.due_on}  {item.kind}{', overdue' if item.overdue else ''}")
    if situation.marks:
        heading("Changes that reached it")
        for mark in situation.marks:
            paragraph(mark.reason, f"{mark.on}  ")
    if situation.rests_on:
        heading("Rests on")
        for source in situation.rests_on:
            say(f"{source.rating}, the {source.role}, then at {source.grade}")
    if situation.dependents:
        heading("Dependents")
        table(situation.dependents, _DEPENDENT_COLUMNS)
    say()
    paragraph(f"Possible actions: {', '.join(situation.possible_actions) or 'none'}.")


def _print_history(page: "Page[HistoryItem]") -> None:
    for item in page.items:
        print_history_item(item)
    if not page.items:
        say("Nothing had been done to it by then.")


def _print_explanation(explanation: "Explanation") -> None:
    say(explanation.rating)
    print_history_item(explanation.decision)
    if committee := explanation.committee:
        say(f"Decided in case {committee.id} by {committee.who_sat}.")
    say()
    if explanation.basis:
        print_basis(explanation.basis)
    else:
        say("No methodology was applied in this action, so there is no scorecard.")
