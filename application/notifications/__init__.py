"""What leaves the book by itself: webhooks, the daily digest, the feed and the calendar."""
