"""Acting on ratings, and asking what a rating was and why."""
