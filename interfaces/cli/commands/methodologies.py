"""The `methodology` group."""

from functools import partial
from typing import Annotated

import typer

from ratingbook.domain.governance.events import ReviewGround
from ratingbook.interfaces.cli.documents import as_yaml, mapping_in
from ratingbook.interfaces.cli.invocation import Context
from ratingbook.interfaces.cli.options import (
    AsOf,
    ExceptionReason,
    KnownAt,
    MethodologyId,
    On,
    Reason,
    argument,
    flag,
    option,
)
from ratingbook.interfaces.cli.render import methodologies as text
from ratingbook.interfaces.cli.render.ratings import warn
from ratingbook.interfaces.cli.render.tables import table

app, group = typer.Typer(), typer.Typer()
app.add_typer(group, name="methodology", help="Versions, reviews, reported errors and notices.")

Version = Annotated[str, argument("The version's name, such as 2027.", "VERSION")]
Remark = Annotated[str | None, option("A note for the record.", "TEXT")]


@group.command("list")
def list_methodologies(context: Context, as_of: AsOf = None, known_at: KnownAt = None) -> None:
    """List the methodologies, each with its version in force.

    Example: ratingbook methodology list
    """
    fetch = partial(context.obj.book.methodologies.list, as_of=as_of, known_at=known_at)
    context.obj.show_list(fetch, text.METHODOLOGY_COLUMNS, empty="There are no methodologies.")


@group.command()
def show(
    context: Context, methodology: MethodologyId, as_of: AsOf = None, known_at: KnownAt = None
) -> None:
    """Show a methodology's versions, notices and history.

    Example: ratingbook methodology show acra-issue
    """
    found = context.obj.book.methodologies.get(methodology, as_of=as_of, known_at=known_at)
    context.obj.show(found, text.print_methodology)


@group.command()
def register(
    context: Context,
    id: Annotated[str, argument("Letters, digits, dots and dashes.", "ID")],
    title: Annotated[str, option("Its full title.", "TEXT")],
    version: Annotated[str, option("Its first version's name; 1 by default.", "NAME")] = "1",
    proposed: Annotated[bool, flag("--proposed", "It needs consultation and adoption.")] = False,
    reason: Annotated[str | None, option("Why it is proposed.", "TEXT")] = None,
    on: On = None,
    exception: ExceptionReason = None,
) -> None:
    """Register one of the agency's own. It has no calculator, and is governed like the others.

    Example: ratingbook methodology register banks --title "Rating banks"
    """
    new = context.obj.book.methodologies.register(
        id,
        title=title,
        version=version,
        proposed=proposed,
        reason=reason,
        on=on,
        exception=exception,
    )
    context.obj.show(new, text.print_methodology)
    warn(new.warnings)


@group.command()
def propose(
    context: Context,
    methodology: MethodologyId,
    version: Version,
    reason: Reason,
    material: Annotated[
        bool, flag("--material/--not-material", "Material means re-rating within six months.")
    ],
    parameters: Annotated[
        str | None, option("The parameters that change, as JSON or YAML.", "FILE")
    ] = None,
    corrects_error: Annotated[
        bool, flag("--corrects-error", "It corrects a reported one.")
    ] = False,
    on: On = None,
    exception: ExceptionReason = None,
) -> None:
    """Propose a new version. `ratingbook impact` then shows what it would do.

    Example: ratingbook methodology propose acra-issue 2027 --material
      --parameters changes.yaml --reason "Recoveries have fallen."
    """
    new = context.obj.book.methodologies.propose(
        methodology,
        version,
        reason=reason,
        material=material,
        parameters=mapping_in(parameters),
        corrects_error=corrects_error,
        on=on,
        exception=exception,
    )
    context.obj.show(new, text.print_version)
    warn(new.warnings)


@group.command()
def comment(
    context: Context,
    methodology: MethodologyId,
    version: Version,
    author: Annotated[str, option("Who sent it.", "NAME")],
    said: Annotated[str, option("What they said.", "TEXT", "--text")],
    confidential: Annotated[bool, flag("--confidential", "Keep it out of public notices.")] = False,
    on: On = None,
    exception: ExceptionReason = None,
) -> None:
    """Record a comment that a proposal's consultation received.

    Example: ratingbook methodology comment acra-issue 2027
      --author "Example Fund" --text "We agree."
    """
    done = context.obj.book.methodologies.comment(
        methodology,
        version,
        author=author,
        text=said,
        confidential=confidential,
        on=on,
        exception=exception,
    )
    context.obj.show(done, text.print_version)
    warn(done.warnings)


@group.command()
def adopt(
    context: Context,
    methodology: MethodologyId,
    version: Version,
    reason: Remark = None,
    on: On = None,
    exception: ExceptionReason = None,
) -> None:
    """Bring a proposal into force. A material one puts its ratings under observation.

    Example: ratingbook methodology adopt acra-issue 2027
    """
    done = context.obj.book.methodologies.adopt(
        methodology, version, reason=reason, on=on, exception=exception
    )
    context.obj.show(done, text.print_version)
    warn(done.warnings)


@group.command()
def abandon(
    context: Context,
    methodology: MethodologyId,
    version: Version,
    reason: Reason,
    on: On = None,
    exception: ExceptionReason = None,
) -> None:
    """Give up a proposal.

    Example: ratingbook methodology abandon acra-issue 2027 --reason "Too little evidence."
    """
    done = context.obj.book.methodologies.abandon(
        methodology, version, reason=reason, on=on, exception=exception
    )
    context.obj.show(done, text.print_version)
    warn(done.warnings)


@group.command()
def parameters(
    context: Context,
    methodology: MethodologyId,
    version: Annotated[str | None, argument("By default, the one in force.", "VERSION")] = None,
    as_of: AsOf = None,
    known_at: KnownAt = None,
) -> None:
    """Print a version's parameters as YAML, to edit and give to `propose --parameters`.

    Example: ratingbook methodology parameters acra-issue > changes.yaml
    """
    found = context.obj.book.methodologies.parameters(
        methodology, version, as_of=as_of, known_at=known_at
    )
    context.obj.show(found, as_yaml(found).rstrip())


@group.command()
def compare(
    context: Context,
    methodology: MethodologyId,
    before: Annotated[str, argument("One version.", "BEFORE")],
    after: Annotated[str, argument("Another, even a proposal.", "AFTER")],
    known_at: KnownAt = None,
) -> None:
    """List each parameter that differs between two versions.

    Example: ratingbook methodology compare acra-issue published 2027
    """
    found = context.obj.book.methodologies.compare(methodology, before, after, known_at=known_at)
    context.obj.show(
        {"items": found, "next": None},
        lambda _: table(found, text.DIFFERENCE_COLUMNS, empty="Their parameters are the same."),
    )


@group.command()
def review(
    context: Context,
    methodology: MethodologyId,
    reason: Reason,
    on: On = None,
    exception: ExceptionReason = None,
) -> None:
    """Record a review of the methodology itself, with its conclusion as the reason.

    Example: ratingbook methodology review acra-issue --reason "No change is needed."
    """
    done = context.obj.book.methodologies.review(
        methodology, reason=reason, on=on, exception=exception
    )
    context.obj.show(done, text.print_methodology)
    warn(done.warnings)


@group.command()
def request_review(
    context: Context,
    methodology: MethodologyId,
    ground: Annotated[ReviewGround, option("What calls for it.")],
    reason: Reason,
    on: On = None,
    exception: ExceptionReason = None,
) -> None:
    """Make a methodology's review due at once.

    Example: ratingbook methodology request-review acra-issue
      --ground monitoring_finding --reason "Defaults exceed the expected rate."
    """
    done = context.obj.book.methodologies.request_review(
        methodology, ground=ground, reason=reason, on=on, exception=exception
    )
    context.obj.show(done, text.print_methodology)
    warn(done.warnings)


@group.command()
def report_error(
    context: Context,
    methodology: MethodologyId,
    reason: Reason,
    ratings: Annotated[
        list[str] | None, option("An affected rating. Repeat it for several.", "RATING", "--rating")
    ] = None,
    on: On = None,
    exception: ExceptionReason = None,
) -> None:
    """Report an error in a methodology. Its review and its notices fall due at once.

    Example: ratingbook methodology report-error acra-issue --rating northbank-2030
      --reason "Table 2 was misapplied."
    """
    done = context.obj.book.methodologies.report_error(
        methodology, reason=reason, ratings=ratings or (), on=on, exception=exception
    )
    context.obj.show(done, text.print_methodology)
    warn(done.warnings)


@group.command()
def notice_sent(
    context: Context,
    methodology: MethodologyId,
    notice: Annotated[str, argument("Its id, as `methodology show` lists it.", "NOTICE")],
    reason: Remark = None,
    on: On = None,
    exception: ExceptionReason = None,
) -> None:
    """Record that a notice went out, so that it is no longer due.

    Example: ratingbook methodology notice-sent acra-issue 1-regulator --reason "Letter 14/26."
    """
    sent = context.obj.book.methodologies.record_notice_sent(
        methodology, notice, reason=reason, on=on, exception=exception
    )
    context.obj.show(sent, f"Recorded {sent.id} as sent on {sent.sent_on}.")
    warn(sent.warnings)
