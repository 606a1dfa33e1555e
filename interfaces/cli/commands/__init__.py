"""The commands, a module for each capability."""
