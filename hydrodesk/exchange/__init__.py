"""Other people's files: JSON, and tables from spreadsheets."""
