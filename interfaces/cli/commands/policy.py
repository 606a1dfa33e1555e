"""The `policy` and `sovereign-calendar` groups."""

from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from ratingbook.interfaces.cli.documents import list_in, mapping_in
from ratingbook.interfaces.cli.invocation import Context
from ratingbook.interfaces.cli.options import Reason, argument, option
from ratingbook.interfaces.cli.render.ratings import warn
from ratingbook.interfaces.cli.render.tables import Column, facts, table

if TYPE_CHECKING:
    from ratingbook.application.committee.calendars import CalendarLine, CalendarView
    from ratingbook.application.committee.policy import PolicyChange, PolicyView

app, policy, calendars = typer.Typer(), typer.Typer(), typer.Typer()
app.add_typer(policy, name="policy", help="How the agency decides: committee, quorum, regimes.")
app.add_typer(calendars, name="sovereign-calendar", help="Each year's dates for sovereigns.")

Year = Annotated[int, argument("The calendar's year.", "YEAR")]

_CHANGE_COLUMNS: list[Column["PolicyChange"]] = [
    Column("When", lambda change: change.at),
    Column("By", lambda change: change.actor),
    Column("Set", lambda c: [f"{key} {new}" for key, (_, new) in c.changes.items()], prose=True),
    Column("Why", lambda change: change.reason, prose=True),
]
_ENTRY_COLUMNS: list[Column["CalendarLine"]] = [
    Column("Entity", lambda entry: entry.entity),
    Column("Solicited", lambda entry: entry.solicited),
    Column("Dates", lambda entry: entry.dates, prose=True),
]


@policy.command("show")
def show_policy(context: Context) -> None:
    """Show the policy in force.

    Example: ratingbook policy show
    """
    _show_policy(context, context.obj.book.policy.get())


@policy.command("set")
def set_policy(
    context: Context,
    reason: Reason,
    committee: Annotated[
        Literal["optional", "required"] | None, option("Whether every decision needs a case.")
    ] = None,
    quorum: Annotated[int | None, option("The fewest members and votes.", "N")] = None,
    regimes: Annotated[
        Literal["none", "eu", "us", "both"] | None, option("Whose rules every case obeys.")
    ] = None,
    file: Annotated[
        str | None, option("Any of the policy's keys, as JSON or YAML.", "FILE")
    ] = None,
) -> None:
    """Change the policy. What is left out stays.

    Example: ratingbook policy set --committee required --regimes eu --reason "We registered."
    """
    lists = {"none": [], "eu": ["eu"], "us": ["us"], "both": ["eu", "us"], None: None}
    given: dict[str, Any] = {"committee": committee, "quorum": quorum, "regimes": lists[regimes]}
    changes = (mapping_in(file) or {}) | {k: v for k, v in given.items() if v is not None}
    _show_policy(context, context.obj.book.policy.change(changes | {"reason": reason}))


@policy.command()
def history(context: Context) -> None:
    """List who changed the policy, how and why.

    Example: ratingbook policy history
    """
    fetch = context.obj.book.policy.history
    context.obj.show_list(fetch, _CHANGE_COLUMNS, empty="No policy has been set.")


@policy.command()
def texts(context: Context) -> None:
    """Show the standing texts of releases. `policy set --file` replaces them, under `texts`.

    Example: ratingbook policy texts
    """
    context.obj.show(context.obj.book.policy.texts(), facts)


@calendars.command("show")
def show_calendar(context: Context, year: Year) -> None:
    """Show a year's calendar, and the sovereigns that it lacks.

    Example: ratingbook sovereign-calendar show 2027
    """
    _show_calendar(context, context.obj.book.sovereign_calendars.get(year))


@calendars.command("set")
def set_calendar(
    context: Context,
    year: Year,
    file: Annotated[str, argument("A JSON or YAML list of entries, or - for stdin.", "FILE")],
    reason: Annotated[str | None, option("Needed for a change, and published.", "TEXT")] = None,
) -> None:
    """Set a whole year's calendar.

    An entry is {entity: ruritania, solicited: false, dates: [2027-03-05, 2027-08-27]}.

    Example: ratingbook sovereign-calendar set 2027 calendar.yaml
    """
    done = context.obj.book.sovereign_calendars.set(year, list_in(file), reason=reason)
    _show_calendar(context, done)


def _show_policy(context: Context, view: "PolicyView") -> None:
    shown = view.model_dump(exclude={"warnings"})
    shown |= {"regimes": view.regimes or "none", "texts": [*view.texts]}
    context.obj.show(view, lambda _: facts(shown))
    warn(view.warnings)


def _show_calendar(context: Context, view: "CalendarView") -> None:
    def print_calendar(_: object) -> None:
        table(view.entries, _ENTRY_COLUMNS, empty=f"The calendar of {view.year} has no entries.")
        changes = "\n".join(f"{each.on}: {each.reason}" for each in view.changes)
        facts({"Not on it": view.missing, "Changed": changes})

    context.obj.show(view, print_calendar)
    warn(view.warnings)
