"""Project files: one SQLite database for each design."""
