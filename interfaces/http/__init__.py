"""The HTTP API. A route parses, calls one method of the book, and returns the result."""
