"""The command line, the HTTP API, the console, and the function that wires a book together."""
