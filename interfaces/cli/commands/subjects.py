"""The `entity`, `issue` and `subject` groups."""

from enum import StrEnum
from functools import partial
from typing import TYPE_CHECKING, Annotated

import typer

from ratingbook.domain.vocabulary import EntityKind
from ratingbook.interfaces.cli.invocation import Context
from ratingbook.interfaces.cli.options import (
    AsOf,
    Everything,
    KnownAt,
    On,
    Rationale,
    Reason,
    SubjectName,
    argument,
    flag,
    option,
)
from ratingbook.interfaces.cli.render.tables import Column, facts, table

if TYPE_CHECKING:
    from ratingbook.application.subjects.views import SubjectEntry, SubjectView

app, entity, issue, subjects = typer.Typer(), typer.Typer(), typer.Typer(), typer.Typer()
app.add_typer(entity, name="entity", help="Who is rated. `subject` lists and corrects them.")
app.add_typer(issue, name="issue", help="Debt instruments. `subject` lists and corrects them.")
app.add_typer(subjects, name="subject", help="List, show and correct entities and issues.")

NewId = Annotated[str, argument("Your own name for it, which never changes.", "ID")]
FullName = Annotated[str, option("Its full name.", "TEXT")]
Lei = Annotated[str | None, option("An entity's legal entity identifier.", "CODE")]
Country = Annotated[str | None, option("An ISO 3166 code, for its business days.", "CODE")]
Timezone = Annotated[str | None, option("Such as Europe/Berlin, for its notices.", "ZONE")]
Isin = Annotated[str | None, option("An issue's ISIN.", "CODE")]
Guarantor = Annotated[str | None, option("Who guarantees the issue.", "ENTITY")]
Parent = Annotated[str | None, option("Who stands for an issuer that has no rating.", "ENTITY")]
Removable = StrEnum("Removable", ["lei", "country", "timezone", "isin", "guarantor", "parent"])

_COLUMNS: list[Column["SubjectView"]] = [
    Column("Subject", lambda each: each.id),
    Column("Kind", lambda each: each.kind or each.type),
    Column("Issuer", lambda each: each.issuer),
    Column("Name", lambda each: each.name, prose=True),
]
_HISTORY_COLUMNS: list[Column["SubjectEntry"]] = [
    Column("On", lambda entry: entry.on),
    Column("Action", lambda entry: entry.action),
    Column("By", lambda entry: entry.actor),
    Column("Why", lambda entry: entry.rationale, prose=True),
    Column("Details", lambda entry: entry.details and [*_details(entry.details).values()], True),
]


@entity.command("register")
def register_entity(
    context: Context,
    id: NewId,
    name: FullName,
    kind: Annotated[EntityKind, option("It sets the review period and the methodology.")],
    lei: Lei = None,
    country: Country = None,
    timezone: Timezone = None,
) -> None:
    """Register an entity. The first write creates the book.

    Example: ratingbook entity register northbank --name "North Bank" --kind bank
    """
    new = context.obj.book.subjects.register_entity(
        id, name=name, kind=kind, lei=lei, country=country, timezone=timezone
    )
    context.obj.show(new, _print_subject)


@issue.command("register")
def register_issue(
    context: Context,
    id: NewId,
    name: FullName,
    issuer: Annotated[str, option("A registered entity's id or LEI.", "ENTITY")],
    isin: Isin = None,
    guarantor: Guarantor = None,
    parent: Parent = None,
) -> None:
    """Register a debt instrument of an entity.

    Example: ratingbook issue register northbank-2030 --issuer northbank
      --name "North Bank 2030 bond"
    """
    new = context.obj.book.subjects.register_issue(
        id, name=name, issuer=issuer, isin=isin, guarantor=guarantor, parent=parent
    )
    context.obj.show(new, _print_subject)


@subjects.command("list")
def list_subjects(
    context: Context,
    search: Annotated[str | None, option("Part of a name, id, LEI or ISIN.", "TEXT")] = None,
    kind: Annotated[EntityKind | None, option("Only entities of this kind.")] = None,
    issuer: Annotated[str | None, option("Only this entity's issues.", "ENTITY")] = None,
    issues: Annotated[bool | None, flag("--issues/--entities", "Only one or the other.")] = None,
    known_at: KnownAt = None,
    everything: Everything = False,
) -> None:
    """List the entities and issues.

    Example: ratingbook subject list --search north
    """
    fetch = partial(
        context.obj.book.subjects.list,
        search=search,
        kind=kind,
        issuer=issuer,
        issues=issues,
        known_at=known_at,
    )
    context.obj.show_list(fetch, _COLUMNS, empty="No subjects match.", everything=everything)


@subjects.command()
def show(context: Context, subject: SubjectName, known_at: KnownAt = None) -> None:
    """Show a subject's details.

    Example: ratingbook subject show northbank
    """
    context.obj.show(context.obj.book.subjects.get(subject, known_at=known_at), _print_subject)


@subjects.command()
def history(
    context: Context, subject: SubjectName, as_of: AsOf = None, known_at: KnownAt = None
) -> None:
    """List a subject's registration, corrections and changes of debt structure.

    Example: ratingbook subject history northbank
    """
    page = context.obj.book.subjects.history(subject, as_of=as_of, known_at=known_at)
    context.obj.show(page, lambda page: table(page.items, _HISTORY_COLUMNS))


@subjects.command()
def correct(
    context: Context,
    subject: SubjectName,
    reason: Reason,
    name: Annotated[str | None, option("Its full name.", "TEXT")] = None,
    kind: Annotated[EntityKind | None, option("An entity's kind.")] = None,
    lei: Lei = None,
    country: Country = None,
    timezone: Timezone = None,
    issuer: Annotated[str | None, option("An issue's issuer.", "ENTITY")] = None,
    isin: Isin = None,
    guarantor: Guarantor = None,
    parent: Parent = None,
    remove: Annotated[list[Removable] | None, option("A detail that it should not have.")] = None,
) -> None:
    """Correct a subject's details. Only those given change; the old stay readable with --known-at.

    Example: ratingbook subject correct northbank --name "North Bank plc"
      --reason "The legal form was left out."
    """
    parties = {"issuer": issuer, "guarantor": guarantor, "parent": parent}
    details = {"name": name, "kind": kind, "lei": lei, "country": country, "isin": isin, **parties}
    details["timezone"] = timezone
    changes: dict[str, str | None] = {k: v for k, v in details.items() if v is not None}
    for detail in {str(each) for each in remove or ()}:
        if detail in changes:
            context.fail(f"Give --{detail} or remove it, not both.")
        changes[detail] = None
    done = context.obj.book.subjects.correct(subject, reason=reason, **changes)
    context.obj.show(done, _print_subject)


@subjects.command()
def change_debt_structure(
    context: Context,
    issuer: Annotated[str, argument("An entity's id or LEI.", "ENTITY")],
    rationale: Rationale,
    on: On = None,
) -> None:
    """Record that an issuer's debt structure changed, so that its issues' ratings fall due.

    Example: ratingbook subject change-debt-structure northbank
      --rationale "It took a secured loan."
    """
    done = context.obj.book.subjects.change_debt_structure(issuer, rationale=rationale, on=on)
    context.obj.show(done, f"Recorded for {done.on}. `ratingbook due` lists what it reopened.")


def _details(subject: "SubjectView") -> dict[str, str | None]:
    return {
        "Name": subject.name,
        "Kind": subject.kind or subject.type,
        "LEI": subject.lei,
        "Country": subject.country,
        "Issuer": subject.issuer,
        "ISIN": subject.isin,
        "Guarantor": subject.guarantor,
        "Parent": subject.parent,
    }


def _print_subject(subject: "SubjectView") -> None:
    facts({"Subject": subject.id, **_details(subject)})
