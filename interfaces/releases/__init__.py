"""A release as a page."""
