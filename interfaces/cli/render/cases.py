"""Cases, for people."""

from datetime import datetime
from typing import TYPE_CHECKING

from ratingbook.domain.time_zones import whole_second
from ratingbook.interfaces.cli.render.output import paragraph, say
from ratingbook.interfaces.cli.render.tables import Column, facts, heading, table, text_of

if TYPE_CHECKING:
    from ratingbook.application.committee import views as v
    from ratingbook.domain.committee.insiders import Insider
    from ratingbook.domain.committee.published import InputChange

COLUMNS: list[Column["v.CaseSummary"]] = [
    Column("Case", lambda case: case.id),
    Column("Status", lambda case: case.status),
    Column("Lead", lambda case: case.lead),
    Column("Title", lambda case: case.title, prose=True),
    Column("Waits for", lambda case: " ".join(wait.text for wait in case.waiting_for), prose=True),
]
INSIDER_COLUMNS: list[Column["Insider"]] = [
    Column("Name", lambda each: each.name),
    Column("Why", lambda each: each.reason),
    Column("Of", lambda each: each.entity),
    Column("Since", lambda each: each.since),
    Column("Until", lambda each: each.until),
]
_HISTORY_COLUMNS: list[Column["v.CaseHistoryItem"]] = [
    Column("When", lambda item: item.at),
    Column("Round", lambda item: item.round or None),
    Column("Step", lambda item: item.step),
    Column("By", lambda item: item.actor),
    Column("What", lambda item: [*_details(item), item.reason], prose=True),
]
_INPUT_COLUMNS: list[Column["InputChange"]] = [
    Column("Changed input", lambda change: change.path),
    Column("Before", lambda change: change.before),
    Column("Now", lambda change: change.after),
    Column("Group and weight", lambda change: change.weight, prose=True),
]


def print_case(case: "v.CaseView") -> None:
    facts(
        {
            "Case": case.id,
            "Title": case.title,
            "Status": case.status + (f", round {case.round}" if case.round else ""),
            "Actions": len(case.items) or None,
            "Entities": case.entities,
            "Lead": case.lead,
            "Team": case.team,
            "Chair": case.chair,
            "Members": case.members,
            "Votes": [f"{each.member} {each.vote}" for each in case.votes],
            "Earliest publication": _from(case.earliest_publication),
            "Published": case.published_at,
            "Waits for": "\n".join(wait.text for wait in case.waiting_for),
            "To approve, give": case.close_needs,
            "Your steps": [step.replace("_", "-") for step in case.steps],
        }
    )


def print_case_in_full(case: "v.CaseView") -> None:
    print_case(case)
    if case.history:
        heading("History")
        table(case.history, _HISTORY_COLUMNS)


def print_paper(paper: "v.Paper") -> None:
    state = f"Round {paper.round}" if paper.basis == "frozen" else "A draft, tried on today's book"
    facts({"Case": paper.case, "Title": paper.title, "State": state})
    if paper.refusal:
        _print_obstacle(paper.refusal)
    for item in paper.items:
        action, after = item.preview, item.preview.after
        result = action.basis.calculation if action.basis else None
        heading(f"{item.number}. {action.subject_name}")
        facts(
            {
                "Rating": action.rating,
                "Action": item.summary,
                "Notches": f"{action.notches:+}" if action.notches else None,
                "Rationale": after.rationale,
                "Methodology": after.methodology
                and f"{after.methodology}, version {after.methodology_version}",
                "Indicated": result and result.indicated,
                "Range": result and _range(result.best, result.worst),
                "Deviation": after.deviation,
                "Warnings": "\n".join(action.warnings),
                "Exception's reason": after.exception,
                "Left to follow": action.follow_ups,
                "History": "\n".join(f"{h.on} {h.action} {h.symbol or ''}" for h in item.history),
            }
        )
        table(item.changed_inputs, _INPUT_COLUMNS)


def print_readiness(readiness: "v.Readiness") -> None:
    facts(
        {
            "Can go out from": _from(readiness.publishable_from),
            "Because": "\n".join(readiness.why),
            "Next calendar date from": _from(readiness.next_calendar_window),
        }
    )
    for obstacle in readiness.obstacles:
        _print_obstacle(obstacle)
    if not readiness.obstacles:
        say("No rule stands in its way.")


def _range(best: str | None, worst: str | None) -> str | None:
    return best if best == worst else f"{best} to {worst}"


def _from(instant: datetime | None) -> datetime | None:
    return instant and whole_second(instant)


def _print_obstacle(obstacle: "v.Obstacle") -> None:
    say()
    paragraph(f"{obstacle.problem}\n{obstacle.remedy}")
    if obstacle.rule:
        paragraph(f"Rule {obstacle.rule}, {obstacle.source}.")


def _details(item: "v.CaseHistoryItem") -> list[str]:
    shown = {key: text_of(value) for key, value in item.details.items()}
    return [f"{key.replace('_', ' ')}: {text}" for key, text in shown.items()]
