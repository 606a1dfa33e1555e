"""Methodologies, their versions and their notices, in words."""

import json
from typing import TYPE_CHECKING

from ratingbook.interfaces.cli.render.output import paragraph
from ratingbook.interfaces.cli.render.tables import Column, facts, heading, table

if TYPE_CHECKING:
    from ratingbook.application.methodologies.views import (
        GovernanceEntry,
        MethodologyView,
        NoticeView,
        VersionView,
    )
    from ratingbook.domain.governance.parameters import Difference


def _status(version: "VersionView") -> str:
    return "in force" if version.in_force else version.status


def _value(value: object) -> str:
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def _about(notice: "NoticeView") -> str:
    if not (notice.impact and notice.impact.examined):
        return notice.about
    counts = ", ".join(f"{count:,} {what}" for what, count in notice.impact.outcomes.items())
    return f"{notice.about}; public ratings: {counts}"


def _why(entry: "GovernanceEntry") -> str:
    reason = entry.exception and f"Reason: {entry.exception}"
    said = [entry.rationale, *(each.warning for each in entry.exceptions), reason]
    return " ".join(filter(None, said))


METHODOLOGY_COLUMNS: list[Column["MethodologyView"]] = [
    Column("Methodology", lambda each: each.id),
    Column("Version", lambda each: each.version),
    Column("Review due", lambda each: each.review_due),
    Column("Title", lambda each: each.title, prose=True),
]
DIFFERENCE_COLUMNS: list[Column["Difference"]] = [
    Column("Parameter", lambda each: each.path),
    Column("Before", lambda each: _value(each.before), prose=True),
    Column("After", lambda each: _value(each.after), prose=True),
]
_VERSION_COLUMNS: list[Column["VersionView"]] = [
    Column("Version", lambda each: each.version),
    Column("Status", _status),
    Column("Since", lambda each: each.abandoned_on or each.adopted_on or each.proposed_on),
    Column("Material", lambda each: each.material),
    Column("Reason", lambda each: each.reason, prose=True),
]
_NOTICE_COLUMNS: list[Column["NoticeView"]] = [
    Column("Notice", lambda each: each.id),
    Column("Due", lambda each: each.due_on),
    Column("Sent", lambda each: each.sent_on or "not yet"),
    Column("About", _about, prose=True),
]
_HISTORY_COLUMNS: list[Column["GovernanceEntry"]] = [
    Column("On", lambda each: each.on),
    Column("What", lambda each: each.what),
    Column("By", lambda each: each.actor),
    Column("Why", _why, prose=True),
]


def print_methodology(found: "MethodologyView") -> None:
    facts(
        {
            "Methodology": found.id,
            "Title": found.title,
            "Calculator": found.has_calculator,
            "Scale": found.scale,
            "In force": found.version,
            "Review due": found.review_due,
            "Because": found.review_reason,
        }
    )
    heading("Versions")
    table(found.versions, _VERSION_COLUMNS)
    if found.notices:
        heading("Notices")
        table(found.notices, _NOTICE_COLUMNS)
    if found.history:
        heading("History")
        table(found.history, _HISTORY_COLUMNS)


def print_version(version: "VersionView") -> None:
    facts(
        {
            "Methodology": version.methodology,
            "Version": version.version,
            "Status": _status(version),
            "Material": version.material,
            "Reason": version.reason,
            "Changes": [*(version.changes or ())],
            "Proposed": version.proposed_on,
            "Consultation ends": version.consultation_ends,
            "Adopted": version.adopted_on,
            "Abandoned": version.abandoned_on,
            "Ratings observed": getattr(version, "under_observation", None),
        }
    )
    if version.comments:
        heading("Comments")
        for comment in version.comments:
            author = f"{comment.author} (confidential)" if comment.confidential else comment.author
            paragraph(f"{author}: {comment.text}", f"{comment.on}  ")
