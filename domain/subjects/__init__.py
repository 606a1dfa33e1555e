"""Who and what is rated."""
