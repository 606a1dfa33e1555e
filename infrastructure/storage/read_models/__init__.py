"""Derives the tables that queries read from the events."""
