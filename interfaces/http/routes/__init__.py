"""The routes, a module for each capability."""
