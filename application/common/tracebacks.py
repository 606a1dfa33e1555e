"""Logging a failure in confidential work."""

from traceback import format_tb


def without_text(error: BaseException) -> str:
    """Where it was raised, and its kind. Its message could name a case, an issuer or a grade."""
    return "".join([*format_tb(error.__traceback__), type(error).__name__])
