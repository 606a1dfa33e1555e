"""Loading an agency's history. It is fact: the rules do not refuse it, they report on it."""
