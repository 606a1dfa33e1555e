"""Forms that a user has started and not yet recorded."""
