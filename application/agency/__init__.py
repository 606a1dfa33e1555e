"""The agency's name and its scales."""
