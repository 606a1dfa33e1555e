"""The command line. Each command parses, calls one method of the application API, and prints."""

from ratingbook.interfaces.cli.running import main

__all__ = ["main"]
