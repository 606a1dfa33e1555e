"""Aggregates, events, scales, deadlines and methodologies. No I/O and no clock."""
