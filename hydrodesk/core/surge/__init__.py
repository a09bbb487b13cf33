"""Surge, by the method of characteristics."""
