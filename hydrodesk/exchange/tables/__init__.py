"""Tables as people keep them: CSV, TSV, XLSX and the clipboard."""
