"""Cases for the tests that visit every page, since an admin sees none but their own."""

from tests.committee.given import revise


def open_cases(book, lead, text="Invented text"):
    """A draft and an approved case, led by that admin. Every text in them is `text`."""
    voters = [f"voter-{number} {text}"[:80] for number in range(3)]
    for name in voters:
        book.users.add(name, role="analyst", title=text)
    book.users.change(lead, title=text)
    book.subjects.register_entity("in-a-case", name=text, kind="bank")
    book.actions.assign("in-a-case", "A(RU)", rationale=text, solicited=True)
    cases = book.acting_as(lead, "admin").cases
    action = revise("in-a-case", rationale=text, exception=text)
    disclosure = dict.fromkeys(("sources", "information_quality", "sensitivity"), text)
    approved = cases.open(text, [action], disclosure=disclosure).id
    cases.submit(approved, chair=voters[0], members=voters)
    for name in voters:
        book.acting_as(name, "analyst").cases.vote(approved, "for", reason=text)
    book.acting_as(voters[0], "analyst").cases.close(approved, minutes=text)
    cases.notify(approved, "in-a-case", grounds=text, recipients=[text])
    cases.open(text, [action], team=voters[:1])
