"""What a methodology change would do, and how the re-rating that follows it is going."""
