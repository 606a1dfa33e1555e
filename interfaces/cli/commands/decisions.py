"""The actions that settle a grade, and so run the calculator of the rating's methodology."""

from typing import TYPE_CHECKING, Annotated

import typer

from ratingbook.domain.vocabulary import Currency, Outlook
from ratingbook.interfaces.cli.action_options import Approver, Inputs, IssuerPaid, Solicited, shared
from ratingbook.interfaces.cli.documents import mapping_in
from ratingbook.interfaces.cli.invocation import Context
from ratingbook.interfaces.cli.options import (
    ExpectedVersion,
    IdempotencyKey,
    On,
    RatingName,
    Rationale,
    SubjectName,
    argument,
    flag,
    option,
)
from ratingbook.interfaces.cli.render.ratings import print_rating

if TYPE_CHECKING:
    from ratingbook.application.ratings.actions import DecisionOptions

app = typer.Typer()

Grade = Annotated[str, argument("Quote one with brackets: 'BBB+(RU)'.", "GRADE")]
Methodology = Annotated[str | None, option("By default, the one that it is under.", "ID")]
Deviation = Annotated[str | None, option("The reason for a grade outside the range.", "TEXT")]
NewOutlook = Annotated[Outlook | None, option("An entity's outlook.")]
Sca = Annotated[str | None, option("An entity's standalone assessment, such as bbb+.", "GRADE")]


def _decided(context: Context) -> "DecisionOptions":
    return {
        **shared(context),
        "methodology": context.params["methodology"],
        "inputs": mapping_in(context.params["inputs"]),
        "deviation": context.params["deviation"],
    }


@app.command()
def assign(
    context: Context,
    subject: SubjectName,
    grade: Grade,
    rationale: Rationale,
    outlook: NewOutlook = None,
    sca: Sca = None,
    expected: Annotated[bool, flag("--expected", "An issue's e rating, for 180 days.")] = False,
    estimate: Annotated[bool, flag("--estimate", "A credit estimate: not published.")] = False,
    scale: Annotated[str | None, option("By default, the methodology's or grade's.", "ID")] = None,
    currency: Annotated[Currency | None, option("By default, foreign.")] = None,
    debt_class: Annotated[str | None, option("For several ratings on one scale.", "NAME")] = None,
    methodology: Methodology = None,
    inputs: Inputs = None,
    deviation: Deviation = None,
    on: On = None,
    approver: Approver = None,
    solicited: Solicited = None,
    issuer_paid: IssuerPaid = None,
    expected_version: ExpectedVersion = None,
    idempotency_key: IdempotencyKey = None,
) -> None:
    """Give a first rating, or a new one after a withdrawal.

    Example: ratingbook assign northbank 'A(RU)' --outlook stable --sca a
      --rationale "Strong capital."
    """
    rating = context.obj.book.actions.assign(
        subject,
        grade,
        rationale=rationale,
        outlook=outlook,
        sca=sca,
        expected=expected,
        estimate=estimate,
        scale=scale,
        currency=currency,
        debt_class=debt_class,
        **_decided(context),
    )
    context.obj.show(rating, print_rating)


@app.command()
def finalize(
    context: Context,
    rating: RatingName,
    documents: Annotated[
        list[str], option("A registered issuance document. Repeat it for several.", "TEXT")
    ],
    rationale: Rationale,
    grade: Annotated[str | None, option("By default, the expected grade.", "SYMBOL")] = None,
    methodology: Methodology = None,
    inputs: Inputs = None,
    deviation: Deviation = None,
    on: On = None,
    approver: Approver = None,
    solicited: Solicited = None,
    issuer_paid: IssuerPaid = None,
    expected_version: ExpectedVersion = None,
    idempotency_key: IdempotencyKey = None,
) -> None:
    """Make an expected rating final, on the registered issuance documents.

    Example: ratingbook finalize northbank-2030 --documents "Prospectus 4B02-01"
      --rationale "The terms are as expected."
    """
    done = context.obj.book.actions.finalize(
        rating, documents=documents, grade=grade, rationale=rationale, **_decided(context)
    )
    context.obj.show(done, print_rating)


@app.command()
def revise(
    context: Context,
    rating: RatingName,
    grade: Grade,
    rationale: Rationale,
    outlook: NewOutlook = None,
    sca: Sca = None,
    methodology: Methodology = None,
    inputs: Inputs = None,
    deviation: Deviation = None,
    on: On = None,
    approver: Approver = None,
    solicited: Solicited = None,
    issuer_paid: IssuerPaid = None,
    expected_version: ExpectedVersion = None,
    idempotency_key: IdempotencyKey = None,
) -> None:
    """Upgrade or downgrade. The outlook stays unless one is given.

    Example: ratingbook revise northbank 'A-(RU)' --rationale "Loan losses rose."
    """
    done = context.obj.book.actions.revise(
        rating, grade, rationale=rationale, outlook=outlook, sca=sca, **_decided(context)
    )
    context.obj.show(done, print_rating)


@app.command()
def affirm(
    context: Context,
    rating: RatingName,
    rationale: Rationale,
    outlook: NewOutlook = None,
    sca: Sca = None,
    methodology: Methodology = None,
    inputs: Inputs = None,
    deviation: Deviation = None,
    on: On = None,
    approver: Approver = None,
    solicited: Solicited = None,
    issuer_paid: IssuerPaid = None,
    expected_version: ExpectedVersion = None,
    idempotency_key: IdempotencyKey = None,
) -> None:
    """Review a rating, and keep its grade.

    Example: ratingbook affirm northbank --rationale "Annual review."
    """
    done = context.obj.book.actions.affirm(
        rating, rationale=rationale, outlook=outlook, sca=sca, **_decided(context)
    )
    context.obj.show(done, print_rating)
