"""The drawing and its editor."""
