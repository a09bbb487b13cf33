"""The worksheets' window, and “How was this found?”. Both are loaded when first asked for."""
