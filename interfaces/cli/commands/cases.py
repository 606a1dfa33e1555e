"""The `case` group: every step of a committee's case, and what its insiders read."""

from datetime import datetime
from functools import partial
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from ratingbook.interfaces.cli.documents import as_yaml, mapping_in
from ratingbook.interfaces.cli.invocation import Context
from ratingbook.interfaces.cli.options import Everything, Reason, argument, flag, option
from ratingbook.interfaces.cli.render import cases as render
from ratingbook.interfaces.cli.render.output import note, say
from ratingbook.interfaces.cli.render.ratings import warn

if TYPE_CHECKING:
    from ratingbook.application.committee.views import CaseView

app, cases = typer.Typer(), typer.Typer()
app.add_typer(cases, name="case", help="Committee cases. Take each step under your own --actor.")

CaseId = Annotated[str, argument("The case's id, as `case list` gives it.", "CASE")]
EntityId = Annotated[str, argument("An entity's id or LEI.", "ENTITY")]
CaseFile = Annotated[str, argument("The case as JSON or YAML, or - for stdin.", "FILE")]
Deviation = Annotated[str | None, option("Why it is off the sovereign calendar.", "TEXT")]
Status = Literal["open", "draft", "in_committee", "approved", "scheduled", "published", "abandoned"]


@cases.command("open")
def open_case(context: Context, file: CaseFile) -> None:
    """Open a case, as its lead analyst.

    The file has a `title` and `items`, which are those of `batch`. It may have `team`,
    `disclosure` and `await_announcement`.

    Example: ratingbook case open downgrade.yaml --actor analyst-1
    """
    from ratingbook.domain.committee.requests import Draft
    from ratingbook.domain.values import parse

    draft = parse(Draft, mapping_in(file), "The case")
    _show_draft(context, context.obj.book.cases.open(**dict(draft)))


@cases.command()
def edit(context: Context, case: CaseId, file: CaseFile) -> None:
    """Replace the keys that the file gives. It voids the votes, the notices and the schedule.

    Example: ratingbook case edit c1f0 downgrade.yaml --actor analyst-1
    """
    from ratingbook.domain.committee.requests import Edit
    from ratingbook.domain.values import parse

    changes = parse(Edit, mapping_in(file), "The case").given()
    _show_draft(context, context.obj.book.cases.edit(case, **changes))


@cases.command()
def draft(
    context: Context,
    case: CaseId,
    bonds: Annotated[bool, flag("--bonds", "Add items for its entities' bonds.")] = False,
    texts: Annotated[bool, flag("--texts", "Draft missing sources and sensitivity.")] = False,
) -> None:
    """Print a case as a file for `case edit`, with what the book can add. Nothing is written.

    Example: ratingbook case draft c1f0 --bonds --texts --actor analyst-1 > downgrade.yaml
    """
    book = context.obj.book
    view = book.cases.get(case)
    keys = {"title", "items", "team", "disclosure", "await_announcement"}
    file: dict[str, Any] = view.model_dump(mode="json", include=keys, exclude_none=True)
    if bonds:
        file["items"] += book.cases.draft_bond_items(case)
    if texts:
        drafted = book.cases.draft_disclosure(case).model_dump(exclude_none=True)
        file["disclosure"] = drafted | file["disclosure"]
    context.obj.show(file, lambda _: say(as_yaml(file).rstrip()))


@cases.command("list")
def list_cases(
    context: Context,
    status: Annotated[Status | None, option("Only cases in this status.")] = None,
    rating: Annotated[str | None, option("Only cases on this rating.", "RATING")] = None,
    entity: Annotated[str | None, option("Only cases on this entity.", "ENTITY")] = None,
    waiting: Annotated[bool, flag("--waiting", "Only cases in which it is your turn.")] = False,
    everything: Everything = False,
) -> None:
    """List cases, newest first. Seeing an unpublished one puts you on its insider list.

    Example: ratingbook case list --waiting --actor analyst-2
    """
    fetch = partial(
        context.obj.book.cases.list,
        status=status,
        rating=rating,
        entity=entity,
        waiting_for_me=waiting,
    )
    context.obj.show_list(fetch, render.COLUMNS, empty="No case matches.", everything=everything)


@cases.command()
def show(context: Context, case: CaseId) -> None:
    """Show where a case stands, what it waits for, and its history.

    Example: ratingbook case show c1f0 --actor analyst-1
    """
    context.obj.show(context.obj.book.cases.get(case), render.print_case_in_full)


@cases.command()
def paper(context: Context, case: CaseId) -> None:
    """Show what the committee votes on: each change, its range and its changed inputs.

    Example: ratingbook case paper c1f0 --actor analyst-2
    """
    context.obj.show(context.obj.book.cases.paper(case), render.print_paper)


@cases.command()
def check(context: Context, case: CaseId) -> None:
    """Show what would refuse a case's submission or publication, and from when it can go out.

    Example: ratingbook case check c1f0 --actor analyst-1
    """
    context.obj.show(context.obj.book.cases.readiness(case), render.print_readiness)


@cases.command()
def insiders(context: Context, case: CaseId) -> None:
    """List who has known of a case, why, and since when.

    Example: ratingbook case insiders c1f0 --actor compliance-1
    """
    fetch = partial(context.obj.book.cases.insiders, case)
    context.obj.show_list(fetch, render.INSIDER_COLUMNS, empty="")


@cases.command()
def submit(
    context: Context,
    case: CaseId,
    chair: Annotated[str, option("Who chairs the committee.", "NAME")],
    members: Annotated[list[str], option("A member. Repeat it for each.", "NAME", "--member")],
) -> None:
    """Try the actions, freeze their calculations, and call a vote.

    Example: ratingbook case submit c1f0 --chair analyst-2 --member analyst-1 --member analyst-3
      --actor analyst-1
    """
    _show(context, context.obj.book.cases.submit(case, chair=chair, members=members))


@cases.command()
def vote(
    context: Context,
    case: CaseId,
    vote: Annotated[Literal["for", "against"], argument("for or against.", "VOTE")],
    reason: Annotated[str | None, option("Needed for a vote against.", "TEXT")] = None,
    round: Annotated[int | None, option("The round that you read.", "N")] = None,
) -> None:
    """Vote, and so declare that you have no conflict of interest.

    Example: ratingbook case vote c1f0 for --actor analyst-3
    """
    _show(context, context.obj.book.cases.vote(case, vote, reason=reason, round=round))


@cases.command()
def close(
    context: Context,
    case: CaseId,
    minutes: Annotated[str, option("They stay with the insiders.", "TEXT")],
    minutes_summary: Annotated[str | None, option("The release prints it.", "TEXT")] = None,
    attest: Annotated[bool, flag("--attest", "Give the attestation that `us` needs.")] = False,
) -> None:
    """As the chair, end the vote. A majority approves; otherwise the case returns to draft.

    Example: ratingbook case close c1f0 --minutes "All agreed." --actor analyst-2
    """
    closed = context.obj.book.cases.close(
        case, minutes=minutes, minutes_summary=minutes_summary, attest=attest
    )
    _show(context, closed)


@cases.command()
def notify(
    context: Context,
    case: CaseId,
    entity: EntityId,
    grounds: Annotated[str, option("The principal grounds of the decision.", "TEXT")],
    recipients: Annotated[list[str], option("A recipient. Repeat it for each.", "WHO", "--to")],
    sent_at: Annotated[str | None, option("When it was sent; now by default.", "TIME")] = None,
    send: Annotated[bool, flag("--send", "Mail it from the book, with the draft.")] = False,
) -> None:
    """Record the notice to a rated entity.

    Example: ratingbook case notify c1f0 northbank --grounds "Losses rose."
      --to treasurer@northbank.example --actor analyst-1
    """
    at = sent_at and _instant(context, sent_at)
    told = context.obj.book.cases.notify(
        case, entity, grounds=grounds, recipients=recipients, sent_at=at, send=send
    )
    _show(context, told)


@cases.command()
def reply(
    context: Context,
    case: CaseId,
    entity: EntityId,
    outcome: Annotated[
        Literal["no_errors", "errors", "appeal"],
        argument("no_errors, errors or appeal.", "OUTCOME"),
    ],
    text: Annotated[str | None, option("What it said.", "TEXT")] = None,
) -> None:
    """Record an entity's answer to its notice.

    Example: ratingbook case reply c1f0 northbank no_errors --actor analyst-1
    """
    _show(context, context.obj.book.cases.reply(case, entity, outcome, text=text))


@cases.command()
def appeal(context: Context, case: CaseId, reason: Reason) -> None:
    """As a member, send an approved case back to draft.

    Example: ratingbook case appeal c1f0 --reason "New accounts are out." --actor analyst-3
    """
    _show(context, context.obj.book.cases.appeal(case, reason=reason))


@cases.command()
def announce(
    context: Context,
    case: CaseId,
    name: Annotated[str | None, option("The bond's real name.", "TEXT")] = None,
    isin: Annotated[str | None, option("The bond's ISIN.", "CODE")] = None,
    issue: Annotated[str | None, option("Which bond, if the case has several.", "ID")] = None,
) -> None:
    """Record that a case's bond is public, and replace its code name.

    Example: ratingbook case announce c1f0 --name "North Bank 2031" --actor analyst-1
    """
    _show(context, context.obj.book.cases.announce(case, issue=issue, name=name, isin=isin))


@cases.command()
def schedule(
    context: Context,
    case: CaseId,
    at: Annotated[str, option("When. With no offset, in the agency's time zone.", "TIME")],
    calendar_deviation: Deviation = None,
) -> None:
    """Have the scheduler, or a sweep, publish a case at a future time.

    Example: ratingbook case schedule c1f0 --at 2027-03-05T22:00+01:00 --actor analyst-1
    """
    scheduled = context.obj.book.cases.schedule(
        case, _instant(context, at), calendar_deviation=calendar_deviation
    )
    _show(context, scheduled)


@cases.command()
def publish(context: Context, case: CaseId, calendar_deviation: Deviation = None) -> None:
    """Record a case's actions, as the committee saw them, and make its release.

    Example: ratingbook case publish c1f0 --actor analyst-1
    """
    _show(context, context.obj.book.cases.publish(case, calendar_deviation=calendar_deviation))


@cases.command()
def abandon(context: Context, case: CaseId, reason: Reason) -> None:
    """End a case. It stays on the record, as confidential as before.

    Example: ratingbook case abandon c1f0 --reason "The issue was called off." --actor analyst-1
    """
    _show(context, context.obj.book.cases.abandon(case, reason=reason))


@cases.command()
def hand_over(
    context: Context,
    case: CaseId,
    lead: Annotated[str, argument("The new lead analyst.", "NAME")],
    reason: Reason,
) -> None:
    """As compliance, give a case another lead analyst.

    Example: ratingbook case hand-over c1f0 analyst-4 --reason "On leave." --actor compliance-1
    """
    _show(context, context.obj.book.cases.hand_over(case, lead, reason=reason))


def _show(context: Context, case: "CaseView") -> None:
    context.obj.show(case, render.print_case)
    warn(case.warnings)


def _show_draft(context: Context, case: "CaseView") -> None:
    """A draft keeps whatever was typed, so say now what its submission would be refused for."""
    _show(context, case)
    if not context.obj.json:
        for obstacle in context.obj.book.cases.readiness(case.id).obstacles:
            note(f"It is saved, but cannot be submitted yet. {obstacle.problem} {obstacle.remedy}")


def _instant(context: Context, text: str) -> datetime | str:
    """A time with no offset is in the agency's zone. A bare date is left for the book to refuse."""
    if len(text) <= len("2026-03-31"):
        return text
    try:
        at = datetime.fromisoformat(text.replace(" UTC", "Z"))
    except ValueError:
        return text
    return at if at.tzinfo else at.replace(tzinfo=context.obj.book.timezone)
