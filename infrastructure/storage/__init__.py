"""The book in SQLite or PostgreSQL: events, their hash chain, and the read models."""
