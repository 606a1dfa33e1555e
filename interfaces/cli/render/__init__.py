"""Prints results for people and as JSON."""
