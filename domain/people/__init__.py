"""The people who use the book."""
