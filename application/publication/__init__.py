"""What may leave the book, and the forms in which it leaves."""
