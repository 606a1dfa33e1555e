"""The typed API: one method per use case or query, and the ports that they need."""
