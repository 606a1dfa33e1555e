"""The entities and issues that can be rated."""
