"""Arguments and options that several commands share."""

from typing import Annotated, Any

import typer

from ratingbook.domain.vocabulary import DeadlineKind


def option(help: str, metavar: str | None = None, *names: str) -> Any:
    check = _readable_time if metavar in ("DATE", "TIME") else None
    return typer.Option(*names, help=help, metavar=metavar, show_default=False, callback=check)


def _readable_time(parameter: typer.CallbackParam, text: str | None) -> str | None:
    """A date stays text for the application. One that it could not read is wrong usage."""
    if text:
        from pydantic import TypeAdapter, ValidationError

        from ratingbook.domain.values import Day, Instant, Value, invalid

        try:
            TypeAdapter(Day if parameter.metavar == "DATE" else Instant).validate_python(text)
        except ValidationError as error:
            message = invalid(error.errors(), Value, "").faults[0].message
            raise typer.BadParameter(f"{text} {message}.") from None
    return text


def flag(name: str, help: str) -> Any:
    """`--name` for a `bool`, or `--name/--opposite` for a `bool | None`."""
    return typer.Option(name, help=help, show_default=False)


def argument(help: str, metavar: str) -> Any:
    return typer.Argument(help=help, metavar=metavar, show_default=False)


RatingName = Annotated[str, argument("A rating's id, or its subject's id, LEI or ISIN.", "RATING")]
SubjectName = Annotated[str, argument("An entity's or an issue's id, LEI or ISIN.", "SUBJECT")]
MethodologyId = Annotated[str, argument("Such as acra-issue.", "METHODOLOGY")]

AsOf = Annotated[str | None, option("As in effect at the end of this day.", "DATE")]
KnownAt = Annotated[str | None, option("As the book held it at this time or date.", "TIME")]
On = Annotated[str | None, option("When it takes effect; today by default.", "DATE")]
Everything = Annotated[bool, flag("--all", "Show every row, not only the first page.")]

# The filters of `due` and `calendar`.
OnlyOverdue = Annotated[bool, flag("--overdue", "Only what is overdue.")]
OnlyKind = Annotated[DeadlineKind | None, option("Only deadlines of this kind.")]
OnlySubject = Annotated[str | None, option("Only this subject's ratings.", "SUBJECT")]
OnlyAnalyst = Annotated[str | None, option("Only what this user answers for.", "NAME")]

Rationale = Annotated[str, option("Why. It stays on the record.", "TEXT")]
Reason = Annotated[str, option("Why. It stays on the record.", "TEXT")]
ExceptionReason = Annotated[str | None, option("The reason for any exception.", "TEXT")]
ExpectedVersion = Annotated[
    int | None, option("The rating's version as last seen. Refused if it has moved on.", "N")
]
IdempotencyKey = Annotated[
    str | None, option("Sent again with the same key, it happens only once.", "KEY")
]
