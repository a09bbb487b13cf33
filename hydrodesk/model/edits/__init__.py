"""Edits: functions from design to design."""
