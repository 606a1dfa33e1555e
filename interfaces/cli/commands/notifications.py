"""The `webhook` and `digest` groups, `deliver`, `feed` and `calendar`."""

from functools import partial
from typing import TYPE_CHECKING, Annotated

import typer

from ratingbook.interfaces.cli.invocation import Context
from ratingbook.interfaces.cli.options import (
    AsOf,
    Everything,
    KnownAt,
    OnlyAnalyst,
    OnlyKind,
    OnlyOverdue,
    OnlySubject,
    argument,
    option,
)
from ratingbook.interfaces.cli.render.output import counted, note
from ratingbook.interfaces.cli.render.tables import Column, text_of

if TYPE_CHECKING:
    from ratingbook.application.notifications import views

app = typer.Typer()
webhook = typer.Typer(help="Send rating events to other systems.")
digest = typer.Typer(help="The daily e-mail of what is due.")
app.add_typer(webhook, name="webhook")
app.add_typer(digest, name="digest")

WebhookName = Annotated[str, argument("The webhook's name, such as website.", "NAME")]
After = Annotated[int | None, option("Start past this position of the feed.", "POSITION")]


def _trouble(health: "views.Health") -> str | None:
    if not health.failures:
        return None
    retry = f" Next try: {text_of(health.retry_at)}." if health.retry_at else ""
    return f"{counted(health.failures, 'failure')}. {health.last_error}{retry}"


_WEBHOOKS: list[Column["views.WebhookView"]] = [
    Column("Name", lambda hook: hook.name),
    Column("State", lambda hook: "paused" if hook.paused else "failing" if hook.failures else "on"),
    Column("Position", lambda hook: hook.position, right=True),
    Column("Behind", lambda hook: hook.behind, right=True),
    Column("URL", lambda hook: hook.url),
    Column("Trouble", _trouble, prose=True),
]
_RECIPIENTS: list[Column["views.RecipientView"]] = [
    Column("User", lambda each: each.user),
    Column("E-mail", lambda each: each.email),
    Column("Digest", lambda each: "on" if each.enabled else "off: no mail server is set"),
    Column("Last sent", lambda each: each.delivered_at),
    Column("Trouble", _trouble, prose=True),
]
_FEED: list[Column["views.FeedItem"]] = [
    Column("Position", lambda item: item.position),
    Column("On", lambda item: item.on),
    Column("Event", lambda item: item.type),
    Column("About", lambda item: item.about),
    Column("Rating", lambda item: item.rating and item.rating.symbol),
    Column("By", lambda item: item.actor),
]


@webhook.command("add")
def add_webhook(
    context: Context,
    name: WebhookName,
    url: Annotated[str, argument("Where to post each event.", "URL")],
    after: After = None,
) -> None:
    """Send new rating events to a URL. Prints the signing secret, once.

    Example: ratingbook webhook add website https://ratings.example/hooks/book
    """
    _show_secret(context, context.obj.book.notifications.webhooks.add(name, url, after=after))


@webhook.command("list")
def list_webhooks(context: Context) -> None:
    """List the webhooks, with how far each has got and its last failure.

    Example: ratingbook webhook list
    """
    fetch = context.obj.book.notifications.webhooks.list
    context.obj.show_list(fetch, _WEBHOOKS, empty="There are no webhooks.")


@webhook.command()
def pause(context: Context, name: WebhookName) -> None:
    """Send nothing for now. Nothing is lost.

    Example: ratingbook webhook pause website
    """
    hook = context.obj.book.notifications.webhooks.pause(name)
    context.obj.show(hook, f"Paused {hook.name} at position {hook.position}.")


@webhook.command()
def resume(context: Context, name: WebhookName) -> None:
    """End a pause, or the wait after a failure.

    Example: ratingbook webhook resume website
    """
    hook = context.obj.book.notifications.webhooks.resume(name)
    context.obj.show(hook, f"Resumed {hook.name}, {counted(hook.behind, 'event')} behind.")


@webhook.command()
def rotate(context: Context, name: WebhookName) -> None:
    """Replace the signing secret. Prints the new one, once.

    Example: ratingbook webhook rotate website
    """
    _show_secret(context, context.obj.book.notifications.webhooks.rotate(name))


@webhook.command()
def remove(context: Context, name: WebhookName) -> None:
    """Remove a webhook, with its secret and its position.

    Example: ratingbook webhook remove website
    """
    hook = context.obj.book.notifications.webhooks.remove(name)
    context.obj.show(hook, f"Removed {hook.name}, which had got to position {hook.position}.")


def _show_secret(context: Context, hook: "views.WebhookSecret") -> None:
    context.obj.show(hook, f"The secret of {hook.name}, which is not shown again:\n{hook.secret}")


@digest.command()
def preview(context: Context, user: Annotated[str, argument("A user's name.", "USER")]) -> None:
    """Show what a user would be sent now, and send nothing.

    Example: ratingbook digest preview compliance-1
    """
    found = context.obj.book.notifications.digests.preview(user)
    to = found.email or "nobody, since the user has no e-mail address"
    context.obj.show(found, f"To: {to}\nSubject: {found.subject}\n\n{found.text.rstrip()}")


@digest.command("list")
def list_digests(context: Context) -> None:
    """List who gets the digest, and how the last one fared.

    Example: ratingbook digest list
    """
    fetch = context.obj.book.notifications.digests.list
    context.obj.show_list(fetch, _RECIPIENTS, empty="No user has an e-mail address.")


@app.command()
def deliver(context: Context) -> None:
    """Send the digests, webhook messages and checkpoints that are waiting, as from cron.

    Example: ratingbook deliver
    """
    done = context.obj.book.notifications.deliver()
    sent = f"{counted(done.messages, 'webhook message')} and {counted(done.digests, 'digest')}"
    signed = f" Sent {counted(done.checkpoints, 'signed checkpoint')}." if done.checkpoints else ""
    context.obj.show(done, f"Sent {sent}.{signed}")
    for each in done.failures:
        retry = f"Next try: {text_of(each.retry_at)}." if each.retry_at else "It is not retried."
        note(f"Error: {each.channel} {each.name}: {each.error} {retry}")
    if done.failures:
        raise typer.Exit(1)


@app.command()
def feed(context: Context, after: After = None, everything: Everything = False) -> None:
    """List the book's events in the order that they were recorded.

    Example: ratingbook feed --after 10
    """
    fetch = partial(context.obj.book.notifications.feed, after=after or 0)
    context.obj.show_list(fetch, _FEED, empty="There are no such events.", everything=everything)


@app.command()
def calendar(
    context: Context,
    file: Annotated[str, argument("The file to write, such as deadlines.ics.", "FILE")],
    as_of: AsOf = None,
    within: Annotated[int | None, option("How far ahead to look; 366 by default.", "DAYS")] = None,
    overdue: OnlyOverdue = False,
    kind: OnlyKind = None,
    subject: OnlySubject = None,
    analyst: OnlyAnalyst = None,
    known_at: KnownAt = None,
) -> None:
    """Write what `due` lists as an iCalendar file.

    Example: ratingbook calendar deadlines.ics --analyst analyst-1
    """
    from ratingbook.infrastructure.files.output import atomic_output

    content = context.obj.book.notifications.calendar(
        as_of=as_of,
        known_at=known_at,
        within=within,
        overdue=overdue,
        kind=kind,
        subject=subject,
        analyst=analyst,
    )
    with atomic_output(file) as out:
        out.write(content)
    context.obj.show({"file": file}, f"Wrote {file}.")
