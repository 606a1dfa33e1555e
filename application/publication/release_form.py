"""The information disclosure form of 17 CFR 240.17g-7(a)(1), in the rule's own order."""

from collections.abc import Callable, Iterable, Iterator, Sequence

from ratingbook.domain.committee.policy import PolicyTerms
from ratingbook.domain.committee.published import ReleasedAction, Section
from ratingbook.domain.committee.requests import Disclosure


def disclosure_form(
    actions: Sequence[ReleasedAction],
    given: Disclosure,
    conflicts: Sequence[str],
    policy: PolicyTerms,
) -> Iterator[Section]:
    """Items 1 to 14 are paragraphs (a)(1)(ii)(A) to (N), and item 15 is paragraph (a)(2)."""
    text = policy.text
    items: dict[str, Iterable[str | None]] = {
        "Symbol, and the obligor or security": map(_identity, actions),
        "Version of the methodology": grouped(actions, _methodology),
        "Main assumptions and principles": [text("assumptions")],
        "Potential limitations": [text("limitations")],
        "Uncertainty": [given.information_quality, text("data_reliability")],
        "Third-party due diligence": [given.due_diligence or text("due_diligence")],
        "Servicer or remittance reports": [text("servicer_reports")],
        "Types of data relied on": [given.sources],
        "Overall quality of information": [given.information_quality],
        "Conflicts of interest": [*grouped(actions, lambda a: _payment(a, given)), *conflicts],
        "Potential volatility": [given.sensitivity, text("volatility")],
        "Historical performance, probability of default and loss": [text("performance")],
        "Sensitivity to assumptions": [given.sensitivity],
        "Representations, warranties and enforcement mechanisms": [text("representations")],
        "Third-party due diligence certifications": [text("certifications")],
    }
    paragraphs = [*(f"(a)(1)(ii)({letter})" for letter in "ABCDEFGHIJKLMN"), "(a)(2)"]
    for number, (paragraph, title) in enumerate(zip(paragraphs, items, strict=True), 1):
        yield Section(
            number=number,
            key=paragraph,
            heading=f"{title}, as required by paragraph {paragraph} of Rule 17g-7",
            paragraphs=tuple(filter(None, items[title])) or ("Not applicable.",),
        )


def grouped(actions: Sequence[ReleasedAction], say: Callable[[ReleasedAction], str]) -> list[str]:
    """Each statement once. If they differ, each begins with the subjects that it is about."""
    subjects: dict[str, dict[str, None]] = {}
    for action in actions:
        subjects.setdefault(say(action), {})[action.subject_name] = None
    if len(subjects) == 1:
        return [*subjects]
    return [f"{', '.join(names)}: {statement}" for statement, names in subjects.items()]


def _identity(action: ReleasedAction) -> str:
    is_issue = action.entity != action.subject
    identifier = action.identifier or (is_issue and action.subject)
    code = f" ({identifier})" if identifier else ""
    issuer = f", an issue of {action.entity_name}" if is_issue else ""
    return (
        f"{action.subject_name}{code}{issuer}, on the {action.scale_name} scale. {action.summary}"
    )


def _methodology(action: ReleasedAction) -> str:
    if action.methodology is None:
        return "No methodology is on record for this rating."
    return f"{action.methodology_title}, version {action.methodology_version}."


def _payment(action: ReleasedAction, given: Disclosure) -> str:
    if action.issuer_paid is None:
        return "Who paid for this rating is not stated."
    if action.issuer_paid:
        payer = "the obligor, or the issuer, underwriter, depositor or sponsor of the security"
    elif given.paid_by:
        payer = "a person other than the obligor, issuer, underwriter, depositor or sponsor: "
        payer += given.paid_by.rstrip(".")
    else:
        return "The agency was not paid to determine this rating."
    paid = f"The agency was paid to determine this rating by {payer}."
    if given.other_services:
        return f"{paid} That person also paid it for other services in the last fiscal year."
    return paid
