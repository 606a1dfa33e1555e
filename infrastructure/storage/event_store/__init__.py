"""The record itself: events, and the hash chain that links them."""
