"""File formats: rating histories in, XBRL and spreadsheets out, and JSON or YAML documents."""
