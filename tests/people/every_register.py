"""Entries that give every page of administration and independence something to show."""


def fill_the_registers(book, admin):
    """The admin becomes compliance too. Returns addresses that no first link would lead to."""
    book.users.change(admin, roles=["admin", "compliance"])
    book.users.add("leaver-1", role="analyst")
    book.users.add("linked-1", role="analyst")
    book.users.link_identity("linked-1", issuer="https://id.example", subject="s-1")
    for name in ("sending", "paused"):  # nothing delivers to them
        book.notifications.webhooks.add(name, f"https://{name}.example/in")
    book.notifications.webhooks.pause("paused")

    rated = (each for each in book.ratings.list(status="active").items if not each.issuer)
    entity, registers = next(rated).subject, book.independence
    book.policy.set(reason="For its pages.", regimes=book.policy.get().regimes or ["us"])
    registers.involvements.record("leaver-1", entity, "lead", since="2024-01-01")
    registers.conflicts.declare(entity, "employment", user="leaver-1")
    registers.departures.record("leaver-1", left_on=book.today(), entities=[entity])
    return ["/admin/user?name=leaver-1", "/admin/user?name=linked-1"]
