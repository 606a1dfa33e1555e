"""A release as labelled facts, which the page prints too, and as plain text."""

from collections.abc import Iterator, Sequence

from ratingbook.domain.committee.published import (
    CorrectionNotice,
    InputChange,
    ReleasedAction,
    ReleaseDocument,
)

_YES_OR_NO = {True: "Yes", False: "No", None: None}


def facts_of_release(release: ReleaseDocument) -> list[tuple[str, str]]:
    at = release.published_at
    return _given(
        {
            "Agency": release.agency,
            "Published": f"{at:%Y-%m-%d %H:%M} UTC" if at else "Not yet: this is a draft",
            "Lead analyst": release.lead,
            "Committee chair": release.chair,
            "Members": "; ".join(map(str, release.members)),
        }
    )


def facts_of_action(action: ReleasedAction) -> list[tuple[str, str]]:
    a, is_issue = action, action.entity != action.subject
    or_earlier = "" if a.first_released_is_exact else " or earlier"
    currency = "national currency" if a.currency == "national" else None
    return _given(
        {
            "Rationale": a.rationale,
            "Issuer": a.entity_name if is_issue else None,
            "ISIN" if is_issue else "LEI": a.identifier,
            "Identifier": a.subject if is_issue and not a.identifier else None,
            "Scale": ", ".join(filter(None, (a.scale_name, currency, a.debt_class))),
            "Meaning of the grade": a.meaning,
            "Outlook horizon": a.outlook_horizon,
            "Reason for the watch": a.watch_reason if a.watch_reason != a.rationale else None,
            "Decision on the watch by": a.decision_by,
            "Methodology": a.methodology
            and f"{a.methodology_title}, version {a.methodology_version}",
            "Deviation from the methodology": a.deviation,
            "First released": f"{a.first_released}{or_earlier}",
            "Last updated": a.last_updated,
            "Solicited": _YES_OR_NO[a.solicited],
            "Newly issued": _YES_OR_NO[a.new_instrument],
            "Rated for the first time": _YES_OR_NO[a.first_rating],
        }
    )


def release_as_text(release: ReleaseDocument, notices: Sequence[CorrectionNotice] = ()) -> str:
    return "\n\n".join(_blocks(release, notices)) + "\n"


def _blocks(release: ReleaseDocument, notices: Sequence[CorrectionNotice]) -> Iterator[str]:
    yield release.title
    yield _lines(facts_of_release(release))
    for notice in notices:
        yield f"Correction of {notice.on}: {notice.text} Reason: {notice.reason}"
    for action in release.actions:
        heading = [f"{action.subject_name}: {action.summary}", action.unsolicited]
        changes = [("Changed input", _change(each)) for each in action.changed_inputs]
        yield "\n".join([*filter(None, heading), _lines(facts_of_action(action) + changes)])
    for section in (*release.sections, *release.form):
        number = f"{section.number}. " if section.number else ""
        yield "\n".join([number + section.heading, *section.paragraphs])
    if signed := release.attestation:
        yield f"Attestation\n{signed.text}\n{signed.by}, {signed.at:%Y-%m-%d %H:%M} UTC"


def _change(change: InputChange) -> str:
    weight = f" ({change.weight})" if change.weight else ""
    return f"{change.path}: {change.before or 'none'} to {change.after or 'none'}{weight}"


def _lines(facts: Sequence[tuple[str, str]]) -> str:
    return "\n".join(f"{label}: {value}" for label, value in facts)


def _given(facts: dict[str, object]) -> list[tuple[str, str]]:
    return [(label, str(value)) for label, value in facts.items() if value]
