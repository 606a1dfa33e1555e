"""Every command, and the module that holds it, so that the overview imports none of them.

A module has an `app`, a `typer.Typer` with its commands and groups under the names given here.
"""

from typing import NamedTuple


class Entry(NamedTuple):
    module: str
    summary: str


SECTIONS: dict[str, dict[str, Entry]] = {
    "Start": {
        "demo": Entry("demo", "Make an invented agency's book to try things on."),
        "import": Entry("importing", "Load a rating history from a file."),
        "serve": Entry("serving", "Run the HTTP API, the console and the scheduler."),
    },
    "Look": {
        "ratings": Entry("ratings", "List the ratings, today or on any date."),
        "show": Entry("ratings", "Show a rating, its deadlines and what can be done to it."),
        "history": Entry("ratings", "List a rating's actions and corrections."),
        "explain": Entry("ratings", "Show the stored reasoning of a decision."),
        "dependents": Entry("ratings", "List what rests on a rating, and draft the follow-up."),
        "due": Entry("deadlines", "List what is overdue or falls due soon."),
    },
    "Register": {
        "entity": Entry("subjects", "Register who is rated."),
        "issue": Entry("subjects", "Register a debt instrument."),
        "subject": Entry("subjects", "List, show and correct entities and issues."),
    },
    "Act": {
        "assign": Entry("actions", "Give a rating, an expected rating or an estimate."),
        "finalize": Entry("actions", "Make an expected rating final."),
        "revise": Entry("actions", "Upgrade or downgrade."),
        "affirm": Entry("actions", "Review, and keep the grade."),
        "outlook": Entry("actions", "Change the outlook alone."),
        "watch": Entry("actions", "Place on watch, or change the watch."),
        "default": Entry("actions", "Record a default."),
        "withdraw": Entry("actions", "End a rating."),
        "assess": Entry("actions", "Say whether a methodology change calls for a review."),
        "batch": Entry("actions", "Record a file of actions, all or none."),
        "reassign": Entry("actions", "Change which analyst answers for ratings."),
    },
    "Decide in committee": {
        "case": Entry("cases", "Take a decision from its draft, by a vote, to publication."),
        "release": Entry("releases", "Read and preview the releases of cases."),
        "policy": Entry("policy", "Show or set how the agency decides."),
        "sovereign-calendar": Entry("policy", "Show or set a year's dates for sovereigns."),
    },
    "Calculate": {
        "calc": Entry("calculations", "Run a methodology on a file of inputs."),
        "indicate": Entry("calculations", "Calculate as a decision would, and record nothing."),
        "sensitivity": Entry("calculations", "Find the single inputs that would change a grade."),
        "trial": Entry("calculations", "Show the grades still possible with inputs missing."),
        "peers": Entry("calculations", "Compare the stored inputs and scores of ratings."),
        "prefill": Entry("inputs", "Fill in inputs from IMF and World Bank downloads."),
        "workbook": Entry("inputs", "Write an Excel workbook of inputs to fill in."),
        "template": Entry("calculations", "Print a commented input file to start from."),
        "schema": Entry("calculations", "Print the JSON Schema of a methodology's inputs."),
    },
    "Govern methodologies": {
        "methodology": Entry("methodologies", "Versions, reviews, errors and notices."),
        "impact": Entry("impact", "Show which ratings a proposed version would move."),
        "rerating": Entry("impact", "Show how far the re-rating after a change has got."),
        "deviations": Entry("impact", "List the grades given outside a calculator's range."),
    },
    "Keep independent": {
        "conflict": Entry("independence", "Declare conflicts of interest, and record findings."),
        "involvement": Entry("independence", "Record service from before this book."),
        "rotation": Entry("independence", "Show who has served how long, and who rotates next."),
        "departure": Entry("independence", "Record leavers, and look back at their work."),
    },
    "Prove and report": {
        "correct": Entry("record", "Void, change or replace an action, by appending."),
        "correct-clock": Entry("record", "Go on after a write under a clock that was fast."),
        "imports": Entry("importing", "List imports' findings, and accept restated rows."),
        "verify": Entry("record", "Check that the record was not tampered with."),
        "checkpoint": Entry("record", "Print a digest to keep elsewhere."),
        "signed-checkpoint": Entry(
            "signed_checkpoints", "Sign checkpoints, and check against them."
        ),
        "report": Entry("reports", "Reports for compliance and the public."),
        "export": Entry("reports", "Write the rating histories to a file."),
        "site": Entry("site", "Write the public site, as static pages."),
    },
    "Notify": {
        "webhook": Entry("notifications", "Send rating events to other systems."),
        "digest": Entry("notifications", "The daily e-mail of what is due."),
        "deliver": Entry("notifications", "Send what is waiting to go out."),
        "feed": Entry("notifications", "Read the book's events in order."),
        "calendar": Entry("notifications", "Write the deadlines as a calendar."),
    },
    "Run": {
        "sweep": Entry("deadlines", "Record expiries and flag what is overdue."),
        "scheduler": Entry("serving", "Run the scheduler on its own."),
        "user": Entry("users", "Users, roles and tokens."),
        "agency": Entry("agency", "Show or set the agency's name."),
        "scale": Entry("agency", "List and add rating scales."),
        "backup": Entry("backups", "Copy the book."),
        "restore": Entry("backups", "Make a book from a backup."),
        "rebuild": Entry("record", "Recreate the read models from the events."),
    },
}

COMMANDS = {name: entry for section in SECTIONS.values() for name, entry in section.items()}
