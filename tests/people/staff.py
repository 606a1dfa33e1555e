"""An agency's people, each with the book as they see it."""

ANALYSTS = [f"analyst-{number}" for number in range(1, 5)]


class Staff:
    def __init__(self, book):
        self.book = book
        self.analyst, self.colleague, *_ = [self._add(name, "analyst") for name in ANALYSTS]
        self.compliance = self._add("compliance-1", "compliance")
        self.admin = self._add("admin-1", "admin")

    def _add(self, name, role):
        self.book.users.add_without_token(name, roles=[role], title=role.capitalize())
        return self.book.acting_as(name, role)
