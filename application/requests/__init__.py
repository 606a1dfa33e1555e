"""Requests that are safe to send again."""
