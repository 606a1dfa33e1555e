"""The pages. Each parses a request, calls the application API and shows the result."""
