"""Running a calculator without recording anything."""
