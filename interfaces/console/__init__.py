"""The web console: pages for analysts, methodologists and compliance."""
