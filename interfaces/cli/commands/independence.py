"""The `conflict`, `involvement` and `departure` groups, and `rotation`."""

from functools import partial
from typing import TYPE_CHECKING, Annotated

import typer

from ratingbook.domain.people.vocabulary import ConflictKind, Outcome, Part
from ratingbook.interfaces.cli.invocation import Context
from ratingbook.interfaces.cli.options import AsOf, RatingName, Reason, argument, flag, option
from ratingbook.interfaces.cli.render.output import note
from ratingbook.interfaces.cli.render.tables import Column, table

if TYPE_CHECKING:
    from ratingbook.application.independence.views import (
        ConflictView,
        DepartureView,
        InvolvementView,
        RatingInQuestion,
        TenureView,
    )

app, conflicts, involvements, departures = (typer.Typer() for _ in range(4))
app.add_typer(conflicts, name="conflict", help="The register of conflicts of interest.")
app.add_typer(involvements, name="involvement", help="Service from before this book.")
app.add_typer(departures, name="departure", help="Leavers, and the look-back at their work.")

Id = Annotated[str, argument("As the group's `list` shows it.", "ID")]
Entity = Annotated[str, argument("An entity's id or LEI.", "ENTITY")]
UserName = Annotated[str, argument("The name that their actions are recorded under.", "USER")]
OnlyUser = Annotated[str | None, option("Only this person's.", "NAME")]
OnlyEntity = Annotated[str | None, option("Only those with this entity.", "ENTITY")]
Disclosure = Annotated[str | None, option("What a release prints about it.", "TEXT")]


def _findings(ratings: "list[RatingInQuestion]") -> list[str]:
    return [f"{r.rating}: {r.finding.outcome if r.finding else 'finding owed'}" for r in ratings]


_CONFLICTS: list[Column["ConflictView"]] = [
    Column("Id", lambda each: each.id),
    Column("Whose", lambda each: each.user or "the agency"),
    Column("Entity", lambda each: each.entity),
    Column("Kind", lambda each: each.kind + (", disclose only" if each.disclose_only else "")),
    Column("Since", lambda each: each.since),
    Column("Until", lambda each: each.until),
    Column("Ratings", lambda each: _findings(each.ratings), prose=True),
]
_INVOLVEMENTS: list[Column["InvolvementView"]] = [
    Column("Id", lambda each: each.id),
    Column("User", lambda each: each.user),
    Column("Entity", lambda each: each.entity),
    Column("Role", lambda each: each.role),
    Column("Since", lambda each: each.since),
    Column("Until", lambda each: each.until),
    Column("Voided", lambda each: each.voided, prose=True),
]
_DEPARTURES: list[Column["DepartureView"]] = [
    Column("Id", lambda each: each.id),
    Column("User", lambda each: each.user),
    Column("Left", lambda each: each.left_on),
    Column("For", lambda each: each.firm or [*each.entities]),
    Column("Ratings", lambda each: _findings(each.ratings), prose=True),
]
_TENURES: list[Column["TenureView"]] = [
    Column("User", lambda each: each.user),
    Column("Entity", lambda each: each.entity),
    Column("Since", lambda each: each.since),
    Column("Years", lambda each: f"{each.years:.1f}"),
    Column("First led", lambda each: each.first_led),
    Column("Last day", lambda each: each.limit),
    Column("Away through", lambda each: each.starts_again_after if each.must_stay_away else None),
]


@conflicts.command()
def declare(
    context: Context,
    entity: Entity,
    *,
    kind: Annotated[ConflictKind, option("What the interest is.")],
    user: Annotated[str | None, option("Whose it is.", "NAME")] = None,
    agency: Annotated[bool, flag("--agency", "It is the agency's own.")] = False,
    since: Annotated[str | None, option("Its first day; today by default.", "DATE")] = None,
    until: Annotated[str | None, option("Its last day, if that is known.", "DATE")] = None,
    disclose_only: Annotated[bool, flag("--disclose-only", "Print it, and go on rating.")] = False,
    disclosure: Disclosure = None,
    note: Annotated[str | None, option("For compliance and the person.", "TEXT")] = None,
) -> None:
    """Declare a person's conflict of interest with an entity, or the agency's.

    Example: ratingbook conflict declare northbank --kind holding --user analyst-1
    """
    if agency == bool(user):
        context.fail("Give either --user or --agency.")
    declared = context.obj.book.independence.conflicts.declare(
        entity,
        kind,
        user=user,
        since=since,
        until=until,
        disclose_only=disclose_only,
        disclosure=disclosure,
        note=note,
    )
    context.obj.show(declared, _print_conflict)


@conflicts.command("list")
def list_conflicts(context: Context, user: OnlyUser = None, entity: OnlyEntity = None) -> None:
    """List the conflicts, newest first, with the ratings that each touches.

    Example: ratingbook conflict list
    """
    fetch = partial(context.obj.book.independence.conflicts.list, user=user, entity=entity)
    context.obj.show_list(fetch, _CONFLICTS, empty="No conflict is on record.")


@conflicts.command()
def end(
    context: Context,
    id: Id,
    until: Annotated[str, option("Its last day. One before its first cancels it.", "DATE")],
    reason: Reason,
) -> None:
    """Set a conflict's last day.

    Example: ratingbook conflict end 9f3c01d2a4b7 --until 2026-06-12 --reason "Bonds sold."
    """
    ended = context.obj.book.independence.conflicts.end(id, until=until, reason=reason)
    context.obj.show(ended, _print_conflict)


@conflicts.command("finding")
def conflict_finding(
    context: Context,
    id: Id,
    rating: RatingName,
    *,
    outcome: Annotated[Outcome, option("What is to become of the rating.")],
    reason: Reason,
    disclosure: Disclosure = None,
) -> None:
    """Record the finding on a rating that a conflict touches.

    Example: ratingbook conflict finding 9f3c01d2a4b7 northbank --outcome stands --reason "Later."
    """
    found = context.obj.book.independence.conflicts.record_finding(
        id, rating, outcome=outcome, reason=reason, disclosure=disclosure
    )
    context.obj.show(found, _print_conflict)


@involvements.command("record")
def record_involvement(
    context: Context,
    user: UserName,
    entity: Entity,
    *,
    role: Annotated[Part, option("The part that they took.")],
    since: Annotated[str, option("Its first day.", "DATE")],
    until: Annotated[str | None, option("Its last day; today by default.", "DATE")] = None,
) -> None:
    """Record service from before this book, which counts towards rotation.

    Example: ratingbook involvement record analyst-1 northbank --role lead --since 2023-03-10
    """
    register = context.obj.book.independence.involvements
    context.obj.show(register.record(user, entity, role, since=since, until=until), _print_service)


@involvements.command("list")
def list_involvements(context: Context, user: OnlyUser = None, entity: OnlyEntity = None) -> None:
    """List the service from before this book.

    Example: ratingbook involvement list
    """
    fetch = partial(context.obj.book.independence.involvements.list, user=user, entity=entity)
    context.obj.show_list(fetch, _INVOLVEMENTS, empty="No earlier service is on record.")


@involvements.command()
def void(context: Context, id: Id, reason: Reason) -> None:
    """Void an involvement that was recorded by mistake.

    Example: ratingbook involvement void 9f3c01d2a4b7 --reason "The wrong entity."
    """
    voided = context.obj.book.independence.involvements.void(id, reason=reason)
    context.obj.show(voided, _print_service)


@departures.command("record")
def record_departure(
    context: Context,
    user: UserName,
    left_on: Annotated[str, option("The day that they left.", "DATE")],
    entity: Annotated[list[str], option("Joined, or dealt in by the firm. Repeatable.", "ENTITY")],
    firm: Annotated[str | None, option("The financial firm, if they joined one.", "NAME")] = None,
) -> None:
    """Record that someone left for a rated entity, or for a firm that they dealt with.

    Example: ratingbook departure record analyst-1 --left-on 2026-06-12 --entity northbank
    """
    register = context.obj.book.independence.departures
    recorded = register.record(user, left_on=left_on, entities=entity, firm=firm)
    context.obj.show(recorded, _print_departure)


@departures.command("list")
def list_departures(context: Context, user: OnlyUser = None, entity: OnlyEntity = None) -> None:
    """List the leavers, with the ratings to look back at.

    Example: ratingbook departure list
    """
    fetch = partial(context.obj.book.independence.departures.list, user=user, entity=entity)
    context.obj.show_list(fetch, _DEPARTURES, empty="No departure is on record.")


@departures.command("finding")
def look_back_finding(
    context: Context,
    id: Id,
    rating: RatingName,
    *,
    influenced: Annotated[bool, flag("--influenced/--not-influenced", "What was found.")],
    reason: Reason,
    disclosure: Disclosure = None,
) -> None:
    """Record whether a leaver's conflict influenced a rating.

    Example: ratingbook departure finding 9f3c01d2a4b7 northbank --not-influenced --reason "Sound."
    """
    found = context.obj.book.independence.departures.record_finding(
        id, rating, influenced=influenced, reason=reason, disclosure=disclosure
    )
    context.obj.show(found, _print_departure)


@app.command()
def rotation(
    context: Context, user: OnlyUser = None, entity: OnlyEntity = None, as_of: AsOf = None
) -> None:
    """Show who has served which entity for how long, and who must rotate next.

    Example: ratingbook rotation
    """
    report = context.obj.book.independence.service_report
    fetch = partial(report, user=user, entity=entity, as_of=as_of)
    context.obj.show_list(fetch, _TENURES, empty="Nobody's time with an entity is running.")


def _print_conflict(conflict: "ConflictView") -> None:
    table([conflict], _CONFLICTS)


def _print_service(involvement: "InvolvementView") -> None:
    table([involvement], _INVOLVEMENTS)


def _print_departure(departure: "DepartureView") -> None:
    table([departure], _DEPARTURES)
    if departure.reviewed_from is None:
        note("The policy had no regime, so there is no look-back.")
