"""Setting a report as a PDF."""
