"""The steady state of a network."""
