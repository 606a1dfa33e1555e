"""The SQL behind each of the application's query ports."""
