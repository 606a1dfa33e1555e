"""Forms that are generated from JSON Schemas: for actions, and for calculator inputs."""
