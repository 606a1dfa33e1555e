"""Reports for compliance and for the regulator."""
